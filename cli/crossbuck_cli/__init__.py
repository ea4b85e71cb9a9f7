"""The `crossbuck` command."""

import crossbuck_compat  # noqa: F401
