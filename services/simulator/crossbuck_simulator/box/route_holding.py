"""What a clear signal promises its driver: that points stay put ahead of him, and the road shut.

A promise lasts for as long as he could still be coming, and then for as long as a train is
between the signal and the place. Track circuits have no say, so a gap between them hides nothing.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck_simulator.box.track import Leg, Path

PAST_M = 1
"""A driver whose front is this far beyond a signal cannot see it."""
LONGEST_STEP_M = 6
"""No train runs further between two looks."""
Subject = int | Literal["road"]
"""The lever of a set of points, or the road."""


@dataclass
class Promise:
    path: Path
    subject: Subject
    at_m: float
    """Where a train leaves the subject behind."""
    until_s: float = math.inf
    is_in_use: bool = False
    was_reached: bool = False

    def follow(self, vehicles: Sequence[Leg]) -> None:
        path = self.path
        way = path.between(path.signal_m + path.sign * PAST_M, self.at_m)
        was_in_use, self.is_in_use = self.is_in_use, _meet(vehicles, way)
        if was_in_use or self.is_in_use:
            beyond = path.between(self.at_m, self.at_m + path.sign * LONGEST_STEP_M)
            self.was_reached |= _meet(vehicles, beyond)

    def stands(self, now_s: float) -> bool:
        return self.is_in_use or (not self.was_reached and now_s <= self.until_s)


def _meet(vehicles: Sequence[Leg], legs: Sequence[Leg]) -> bool:
    return any(vehicle.overlaps(*leg) for vehicle in vehicles for leg in legs)


class Promises:
    def __init__(self, frame: LeverFrame, road_edge_m: float, lasts_s: float) -> None:
        self._frame = frame
        self._road_edge_m = road_edge_m
        self._lasts_s = lasts_s
        self._made: dict[tuple[Path, Subject], Promise] = {}

    def follow(self, now_s: float, signalled: Iterable[Path], vehicles: Sequence[Leg]) -> None:
        """To be called whenever a signal changes, or a vehicle passes anything."""
        self._made = {key: each for key, each in self._made.items() if each.stands(now_s)}
        for promise in self._made.values():
            promise.until_s = min(promise.until_s, now_s + self._lasts_s)
        for path in signalled:
            self._made |= {(path, n): Promise(path, n, at_m) for n, at_m in self._subjects(path)}
        for promise in self._made.values():
            promise.follow(vehicles)

    def of(self, subject: Subject, now_s: float) -> list[Path]:
        return [p.path for p in self._made.values() if p.subject == subject and p.stands(now_s)]

    def _subjects(self, path: Path) -> Iterator[tuple[Subject, float]]:
        for lever in path.lies:
            ends = self._frame.motors(lever).values()
            if along_m := [path.sign * e.at_m for e in ends if path.passes(e.line, e.at_m)]:
                yield lever, path.sign * max(along_m)
        if path.between(0, 0):
            yield "road", path.sign * self._road_edge_m
