"""The detector: sensors in; counts, direction and speed out."""

import crossbuck_compat  # noqa: F401
