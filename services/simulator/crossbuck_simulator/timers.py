"""The judge's stopwatches. They say when one will next run out, so the world never jumps past."""

import math
from collections.abc import Hashable


class Timers:
    def __init__(self) -> None:
        self.now_s = 0.0
        self.next_s = math.inf
        self._since_s: dict[Hashable, float] = {}

    def begin(self, now_s: float) -> None:
        """A new look at the world."""
        self.now_s, self.next_s = now_s, math.inf

    def passed(self, at_s: float) -> bool:
        if self.now_s <= at_s < self.next_s:
            self.next_s = at_s
        return self.now_s > at_s

    def held(self, key: Hashable, condition: object, for_s: float) -> bool:
        """The condition has held for longer than this, with no break."""
        return self.passed(self.since_s(key, condition) + for_s)

    def since_s(self, key: Hashable, condition: object) -> float:
        if condition:
            return self._since_s.setdefault(key, self.now_s)
        self._since_s.pop(key, None)
        return math.inf
