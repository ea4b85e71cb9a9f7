"""Train warning: the signals that drivers see, and the train stop for those who do not."""

import crossbuck_compat  # noqa: F401
