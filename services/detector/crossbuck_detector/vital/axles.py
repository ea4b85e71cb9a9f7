"""Counting wheels, or markers, as they pass two overlapping heads.

An eastbound wheel covers the west head, then both, then the east head, then neither. Only that
whole sequence counts, so a wheel that rocks on the sensor or rolls back counts for nothing.
A stuck head makes a wheel look the same. The next wheel makes up for one, but a train has only one
marker at its front, so there any such sequence is doubted. So is a change of direction that comes
sooner than a train could make it, as it does if the heads' wires are crossed under one.
"""

import math
from typing import NamedTuple

from crossbuck.vital.logic import Now
from crossbuck.vital.motion import LinePlan
from crossbuck.vital.names import Side
from crossbuck_detector.vital.heads import Debounced, Head

LONE_EDGES = 4
"""This many edges in a row from one head are two wheels that the other head did not see."""
HARDEST_BRAKES = 3
"""As a multiple of the line's figure."""
LONGEST_AXLE_GAP_M = 24


class AxlePlan(NamedTuple):
    name: str
    pins: tuple[str, ...]
    spacing_m: float
    debounce_s: float
    standing_s: float
    has_one_chance: bool
    outwards: Side
    line: LinePlan | None

    def counter(self) -> "AxleCount":
        return AxleCount(self)


class AxleCount(Debounced):
    def __init__(self, plan: AxlePlan) -> None:
        super().__init__(2, plan.debounce_s)
        self.plan = plan
        self._last_count: tuple[Side, float] = plan.outwards, -math.inf
        self.came_from: Side | None = None
        self.passing_m_s: float | None = None

    def change(self, head: Head) -> None:
        self.doubts += self.edges_in_a_row >= LONE_EDGES and not head.covered
        other = self.heads[head is self.heads[0]]
        if head.covered and not other.covered:
            self.came_from, self.passing_m_s = head.side, None
        elif head.covered:
            self._time(other, head)
        elif not other.covered and self.came_from == other.side:
            self.passed[head.side] += 1
            self.doubts += self._turns_too_soon(head)
            self.speed_m_s, self._last_count = self.passing_m_s, (head.side, head.last_edge_s)
        elif not other.covered and self.came_from:
            self.doubts += self.plan.has_one_chance

    def _turns_too_soon(self, head: Head) -> bool:
        (heading, counted_s), line = self._last_count, self.plan.line
        if heading == head.side or not (line and self.speed_m_s):
            return False
        after_s = head.last_edge_s - counted_s
        came_m_s, goes_m_s = (
            min(line.speed_m_s, v or 0) for v in (self.speed_m_s, self.passing_m_s)
        )
        turning_s = (
            came_m_s / line.braking_m_s2 / HARDEST_BRAKES + goes_m_s / line.acceleration_m_s2 / 2
        )
        # Another train may come in soon after one has gone out.
        is_near = after_s * self.speed_m_s < LONGEST_AXLE_GAP_M
        return (head.side == self.plan.outwards or is_near) and after_s < turning_s

    def _time(self, first: Head, second: Head) -> None:
        # The shortest reading of the bounces, so that the speed is never too low.
        took_s = second.first_edge_s - first.last_edge_s
        clean = took_s > 0 and self.edges_in_a_row == 1 and first.side == self.came_from
        self.passing_m_s = self.plan.spacing_m / took_s if clean else None

    def lose_track(self) -> None:
        self.came_from = None
        self.doubts += 1

    def idle(self, now: Now) -> None:
        self.unsure = self.occupied and now.reached(self.changed_s + self.plan.standing_s)
