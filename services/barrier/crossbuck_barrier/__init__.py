"""The barrier: road lights, bell and arms, and proof of what they really do."""

import crossbuck_compat  # noqa: F401
