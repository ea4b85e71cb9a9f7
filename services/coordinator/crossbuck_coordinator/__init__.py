"""The coordinator: where trains are, and who may move."""

import crossbuck_compat  # noqa: F401
