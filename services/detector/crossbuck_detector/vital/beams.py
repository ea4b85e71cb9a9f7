"""Counting the ends of trains as they pass a pair of beams.

The front counts when it has broken both beams, and the tail when both have been clear for a
while. The beams are further apart than a gap between cars, so a gap never clears both, even
when the train stops there.

Anything can break a beam, so only a brisk passage right through is beyond doubt.
"""

import math
from typing import NamedTuple

from crossbuck.vital.logic import Now
from crossbuck.vital.names import Side
from crossbuck_detector.vital.counter import ENDS_OF_A_TRAIN
from crossbuck_detector.vital.heads import Debounced, Head

BIRD_S = 0.5
"""Something that breaks one beam for less than this is no train, unless it goes on to the other."""
SHORTEST_VEHICLE_M = 1.2
EDGES_OF_A_GAP = 2
MOTIONLESS_S = 120
"""With no light between cars for longer, the beams may have failed behind the train."""


class Shadow(NamedTuple):
    side: Side
    began_s: float
    lasted_s: float


class BeamPairPlan(NamedTuple):
    name: str
    pins: tuple[str, ...]
    spacing_m: float
    debounce_s: float
    gap_s: float
    standing_s: float
    sole_guard: bool
    """No signal would stop a train that it missed."""
    walking_m_s: float
    """What is no faster than this, at its front or its tail, may be a herd."""

    def counter(self) -> "BeamPair":
        return BeamPair(self)


class SingleBeamPlan(NamedTuple):
    name: str
    pins: tuple[str, ...]
    debounce_s: float
    gap_s: float
    heading: Side

    def counter(self) -> "SingleBeam":
        return SingleBeam(self)


class BeamPair(Debounced):
    def __init__(self, plan: BeamPairPlan) -> None:
        super().__init__(2, plan.debounce_s)
        self.plan = plan
        self.train_across = False
        self.lost = False
        self.broken_s = 0.0
        self.last_cleared: Side = "west"
        self._heading: Side = "west"
        self._tail_m_s: float | None = None
        """Set once both beams have cleared behind a train."""
        self._shadow = Shadow("west", -math.inf, 0)

    def change(self, head: Head) -> None:
        other = self.heads[head is self.heads[0]]
        if self.lost:
            return
        if head.covered and other.covered and not self.train_across:
            self.train_across, self._heading = True, head.side
            self.passed[head.side] += 1
            self.speed_m_s = self._speed_m_s(other, head)
        elif (head.covered and other.covered) or (self.train_across and self._tail_m_s is None):
            self._follow_train(other, head)
        elif head.covered:
            self.broken_s = head.last_edge_s
        else:
            self._weigh(Shadow(head.side, self.broken_s, head.last_edge_s - self.broken_s))

    def _follow_train(self, other: Head, head: Head) -> None:
        # The train has set back, or the other beam is stuck and has joined two trains.
        self.doubts += self.plan.sole_guard and self.edges_in_a_row > EDGES_OF_A_GAP
        self.last_cleared = head.side
        self._tail_m_s = None if head.covered or other.covered else self._speed_m_s(other, head)

    def _speed_m_s(self, first: Head, second: Head) -> float:
        return self.plan.spacing_m / max(1e-3, second.last_edge_s - first.last_edge_s)

    def _weigh(self, shadow: Shadow) -> None:
        """Something has broken one beam alone. A vehicle too short for both does that in turn."""
        last, self._shadow = self._shadow, shadow
        shortest_s = min(last.lasted_s, shadow.lasted_s)
        length_m = self.plan.spacing_m * shortest_s / (shadow.began_s - last.began_s)
        is_vehicle = last.side != shadow.side and length_m >= SHORTEST_VEHICLE_M
        self.doubts += is_vehicle or shadow.lasted_s > BIRD_S

    def _count_tail(self) -> None:
        self.passed[self.last_cleared] += 1
        self.speed_m_s = max(self.speed_m_s or 0, self._tail_m_s or 0)
        # A shadow on the tail of a train that goes on looks just like a train that backs off.
        is_walking = self.speed_m_s <= self.plan.walking_m_s
        self.doubts += self.last_cleared != self._heading or is_walking

    def lose_track(self) -> None:
        self.lost = True
        self.train_across = False
        self.doubts += 1

    def idle(self, now: Now) -> None:
        broken = self.heads[0].covered or self.heads[1].covered if self.heads else False
        busy = self.train_across or self.lost
        if busy and not broken and now.reached(self.changed_s + self.plan.gap_s):
            if self.train_across:
                self._count_tail()
            self.train_across = self.lost = False
            self._tail_m_s = None
        is_under_train = self.train_across and self._tail_m_s is None
        patience_s = MOTIONLESS_S if is_under_train else self.plan.standing_s
        self.unsure = self.lost or (broken and now.reached(self.changed_s + patience_s))
        self.occupied = broken or self.train_across or self.lost


class SingleBeam(Debounced):
    """It cannot tell direction, so it counts a whole train at its first sight of one."""

    def __init__(self, plan: SingleBeamPlan) -> None:
        super().__init__(1, plan.debounce_s)
        self.plan = plan
        self.train_across = False

    def change(self, head: Head) -> None:
        if head.covered and not self.train_across:
            self.train_across = True
            self.passed[self.plan.heading] += ENDS_OF_A_TRAIN

    def lose_track(self) -> None:
        self.train_across = True
        self.doubts += 1

    def idle(self, now: Now) -> None:
        broken = any(head.covered for head in self.heads)
        if self.train_across and not broken and now.reached(self.changed_s + self.plan.gap_s):
            self.train_across = False
        # While it is dark it would miss the next train, and no departing train explains that.
        self.unsure = self.occupied = self.train_across
