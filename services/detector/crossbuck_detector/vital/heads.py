"""Debouncing for sensors whose heads are either covered or clear."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from crossbuck.vital.logic import Now
from crossbuck.vital.names import SIDES, Side
from crossbuck_detector.vital.counter import Counter

LONGEST_CHATTER_S = 0.5
"""A head that cannot settle for this long has failed: it could be hiding a train."""


@dataclass
class Head:
    side: Side
    covered: bool
    raw: bool
    first_edge_s: float = -math.inf
    last_edge_s: float = -math.inf
    """With `first_edge_s`, the span of its latest run of bounces."""


class Debounced(Counter):
    def __init__(self, heads: int, debounce_s: float) -> None:
        super().__init__(heads)
        self.debounce_s = debounce_s
        self.heads: list[Head] = []
        self.changed_s = -math.inf
        self.edges_in_a_row = 0
        """From one head, with none from the other."""
        self._last_head: Head | None = None

    def sense(self, at_s: float, values: Sequence[float]) -> None:
        covered = [value != 1 for value in values]
        if not self.heads:
            self.heads = [Head(side, c, c) for side, c in zip(SIDES, covered, strict=False)]
            self.changed_s = at_s
            if any(covered):
                self.lose_track()
        # Heads read at one moment arrive one by one, and must be judged together.
        if all(at_s > head.last_edge_s for head in self.heads):
            self.wait(Now(at_s))
        for head, raw in zip(self.heads, covered, strict=True):
            if raw == head.raw:
                continue
            if at_s - head.last_edge_s >= self.debounce_s:
                head.first_edge_s = at_s
            elif at_s - head.first_edge_s > LONGEST_CHATTER_S:
                self.lapses += 1
                head.first_edge_s = at_s
            head.raw, head.last_edge_s = raw, at_s

    def wait(self, now: Now) -> None:
        changing = [head for head in self.heads if head.raw != head.covered]
        changing.sort(key=lambda head: head.last_edge_s)
        together = len(changing) == 2 and self._at_once(*changing)
        for head in changing:
            # The later of two edges that come together may yet prove to be a spike.
            if not now.reached((changing[-1] if together else head).last_edge_s + self.debounce_s):
                break
            self.idle(Now(head.last_edge_s))
            for settled in changing if together else [head]:
                settled.covered = settled.raw
            self.changed_s = head.last_edge_s
            if together:
                self.lose_track()
                break
            self.edges_in_a_row = self.edges_in_a_row + 1 if head is self._last_head else 1
            self._last_head = head
            self.change(head)
        self.occupied = any(head.covered for head in self.heads)
        self.idle(now)

    def _at_once(self, first: Head, second: Head) -> bool:
        """A train meets the heads in turn, so it never covers or clears both in one instant."""
        return first.raw == second.raw and second.last_edge_s - first.last_edge_s <= self.debounce_s

    @abstractmethod
    def change(self, head: Head) -> None:
        """One head has settled at a new value."""

    @abstractmethod
    def lose_track(self) -> None:
        """The heads have done something whose direction cannot be known."""

    @abstractmethod
    def idle(self, now: Now) -> None:
        """Do whatever has fallen due since the last change."""
