"""The faults that cannot be survived: what each can explain, and what would remove it.

docs/safety.md lists the same. An entry only names suspects, and `excuses.py` tries them.
"""

from crossbuck_simulator.unsurvivable import cab, frame, road, trains
from crossbuck_simulator.unsurvivable.entries import ENTRIES, Breach, suspects

__all__ = ["ENTRIES", "Breach", "cab", "frame", "road", "suspects", "trains"]
