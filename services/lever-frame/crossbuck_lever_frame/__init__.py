"""A signal box's levers, locking and points."""

import crossbuck_compat  # noqa: F401
