"""The camera: is the danger zone clear?"""

import crossbuck_compat  # noqa: F401
