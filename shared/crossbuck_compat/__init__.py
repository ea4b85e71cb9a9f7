"""Keeps every released name importable from its old place, with its old arguments.

`table.py` says where each has gone. One whose arguments have changed leads to an adapter here.
Each package imports this first, and no other living code knows of it.
"""

import sys

from crossbuck_compat.finder import Finder

sys.meta_path.insert(0, Finder())
