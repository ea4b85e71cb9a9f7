"""Road vehicles. They arrive at random, wait for red lights and arms, and take time to cross."""

import math
import random
from collections import deque

HEADWAY_S = 2
LONGEST_QUEUE = 1000
CROSSING_S = (2, 3, 3, 4, 4, 5, 12)
"""Cars, a lorry and a tractor."""


class Traffic:
    def __init__(self, per_min: float, chance: random.Random) -> None:
        self._per_s = per_min / 60
        self._chance = chance
        self._arrives_s = math.inf
        self._queue: deque[float] = deque(maxlen=LONGEST_QUEUE)
        self._next_goes_s = self._clear_s = -math.inf
        self.on_crossing = False
        self.crossed = 0
        self.waited_s = 0.0

    def start(self, now_s: float) -> None:
        if self._per_s:
            self._arrives_s = now_s + self._chance.expovariate(self._per_s)

    def steady_until_s(self, now_s: float, may_enter: bool) -> float:
        enters_s = self._next_goes_s if self._queue else self._arrives_s
        leaves_s = self._clear_s if self._clear_s > now_s else math.inf
        return min(enters_s if may_enter else math.inf, leaves_s)

    def run(self, now_s: float, may_enter: bool, may_leave: bool) -> None:
        while self._arrives_s <= now_s:
            self._queue.append(self._arrives_s)
            self._arrives_s += self._chance.expovariate(self._per_s)
        if self._queue and may_enter and now_s >= self._next_goes_s:
            self.crossed += 1
            self.waited_s += now_s - self._queue.popleft()
            self._next_goes_s = now_s + HEADWAY_S
            self._clear_s = max(self._clear_s, now_s + self._chance.choice(CROSSING_S))
        self.on_crossing = now_s < self._clear_s or (self.on_crossing and not may_leave)
