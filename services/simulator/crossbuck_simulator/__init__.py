"""The simulator: trains, a road and barriers to run the stations against, and their judge."""

import crossbuck_compat  # noqa: F401
