"""Trains from ground vibration.

A burst is a spell with every head above the threshold. One that lasts `confirm_s` is a train, or
more of the same train if it began less than `gap_s` after the last such burst ended.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from crossbuck.vital.logic import Now
from crossbuck.vital.names import Side
from crossbuck_detector.vital.counter import ENDS_OF_A_TRAIN, Counter


class GeophonePlan(NamedTuple):
    name: str
    pins: tuple[str, ...]
    threshold_mm_s: float
    confirm_s: float
    gap_s: float
    heading: Side

    def counter(self) -> "GeophoneCounter":
        return GeophoneCounter(self)


class GeophoneCounter(Counter):
    """It cannot tell direction or see a tail, so it counts a whole train as soon as it is sure."""

    def __init__(self, plan: GeophonePlan) -> None:
        super().__init__(len(plan.pins))
        self.plan = plan
        self.burst_began_s = math.inf
        self.confirmed = False
        """The burst that is going on now has lasted long enough."""
        self.train_began_s = -math.inf
        self.train_ended_s = -math.inf
        """When the last confirmed burst ended."""

    def sense(self, at_s: float, values: Sequence[float]) -> None:
        # A late reading first settles what fell due before it. Heads read at the same moment
        # arrive one by one, and the mixture of old and new values between them is no burst.
        if at_s > self.burst_began_s:
            self.wait(Now(at_s))
        if min(values) > self.plan.threshold_mm_s:
            self.burst_began_s = min(self.burst_began_s, at_s)
            return
        if self.confirmed:
            self.train_ended_s = at_s
        self.burst_began_s = math.inf
        self.confirmed = False

    def wait(self, now: Now) -> None:
        if self.confirmed:
            return
        gone_s = self.train_ended_s + self.plan.gap_s
        # A burst that began inside the gap may yet prove to be more of the same train.
        if self.occupied and self.burst_began_s >= gone_s and now.reached(gone_s):
            self.occupied = False
        if now.reached(self.burst_began_s + self.plan.confirm_s):
            self.confirmed = True
            if not self.occupied:
                self.occupied = True
                self.train_began_s = self.burst_began_s
                self.passed[self.plan.heading] += ENDS_OF_A_TRAIN
