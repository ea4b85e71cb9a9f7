"""Trains that move cell by cell and obey their signal, and the ends that each sensor counts."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from crossbuck.vital.names import opposite
from evidence.search.bounds import Bounds, Plan
from evidence.search.sites import CELL_M, TICK_S


class Train(NamedTuple):
    plan: Plan
    front_m: int
    """Along its way. The middle of the road is 0."""
    leeway: int = 0
    """For how many ticks it may yet pass the signal, having seen it clear too late to stop."""
    backing: bool = False


class Count(NamedTuple):
    east: int = 0
    west: int = 0


class Traffic(NamedTuple):
    trains: tuple[Train, ...]
    """Those that have not left, the foremost first."""
    counts: tuple[Count, ...]
    """In the order of the site's sensors."""


class Railway:
    def __init__(self, bounds: Bounds) -> None:
        site = bounds.site
        self._bounds = bounds
        self._sensors_m = [sensor.at_m for sensor in site.sensors.values()]
        self._edge_m = int(site.road_width_m / 2)
        self._island_m = min(abs(at_m) for at_m in self._sensors_m)
        # Cells are laid out from the road's edge, so that a train arrives exactly on a tick.
        cells = math.ceil((-min(self._sensors_m) - self._edge_m) / CELL_M)
        self._outside_m = -self._edge_m - cells * CELL_M
        self._home_m = min((-s.distance_m for s in site.signals.values()), default=-math.inf)
        self._stopping_ticks = math.ceil(site.line.speed_m_s / site.line.braking_m_s2 / TICK_S)

    def start(self) -> Traffic:
        trains = tuple(Train(plan, self._outside_m) for plan in self._bounds.trains)
        return Traffic(trains, (Count(),) * len(self._sensors_m))

    def is_on_road(self, train: Train) -> bool:
        return self._is_within(train, self._edge_m)

    def is_on_island(self, train: Train) -> bool:
        return self._is_within(train, self._island_m)

    def _is_within(self, train: Train, reach_m: float) -> bool:
        return train.front_m >= -reach_m and train.front_m - train.plan.length_m < reach_m

    def least_time_to_road_s(self, train: Train) -> float:
        """Endless for a train that has crossed, or that the signal can still stop."""
        if self.is_on_road(train):
            return 0
        held = train.front_m + train.leeway * CELL_M < self._home_m
        if held or train.backing or train.front_m > 0:
            return math.inf
        return (-self._edge_m - train.front_m) / CELL_M * TICK_S

    def moves(self, traffic: Traffic, signal_clear: bool) -> Iterator[Traffic]:
        """All that can follow in a tick. In the first, every train that can move has moved."""
        for trains in self._moves(traffic.trains, None, signal_clear):
            counts = self._counted(traffic, trains)
            yield Traffic(tuple(train for train in trains if not self._has_left(train)), counts)

    def _moves(
        self, trains: tuple[Train, ...], ahead: Train | None, signal_clear: bool
    ) -> Iterator[tuple[Train, ...]]:
        if not trains:
            yield ()
            return
        hindmost = all(train.front_m == self._outside_m for train in trains[1:])
        for train in self._choices(trains[0], ahead, hindmost, signal_clear):
            for rest in self._moves(trains[1:], train, signal_clear):
                yield (train, *rest)

    def _choices(
        self, train: Train, ahead: Train | None, hindmost: bool, signal_clear: bool
    ) -> Iterator[Train]:
        front_m = train.front_m
        if train.backing:
            yield from (train._replace(front_m=front_m - CELL_M), train)
            return
        braking_m = self._bounds.site.line.braking_distance_m
        too_near = 0 < self._home_m - front_m <= braking_m + CELL_M
        leeway = self._stopping_ticks if signal_clear and too_near else max(0, train.leeway - 1)
        onward_m = front_m + CELL_M
        stopped = front_m < self._home_m < onward_m and not (signal_clear or train.leeway)
        if not stopped and self._has_room(train, ahead):
            yield Train(train.plan, onward_m, leeway if onward_m < self._home_m else 0)
        yield Train(train.plan, front_m, leeway)
        if self._bounds.backing and hindmost and self._outside_m < front_m < -self._edge_m:
            yield Train(train.plan, front_m, backing=True)

    def _has_room(self, train: Train, ahead: Train | None) -> bool:
        if ahead is None:
            return True
        following = ahead.plan.side == train.plan.side and not ahead.backing
        return following and train.front_m + CELL_M < ahead.front_m - ahead.plan.length_m

    def _has_left(self, train: Train) -> bool:
        if train.backing:
            return train.front_m == self._outside_m
        return train.front_m - train.plan.length_m > max(self._sensors_m)

    def _counted(self, before: Traffic, trains: tuple[Train, ...]) -> tuple[Count, ...]:
        counts = []
        for at_m, count in zip(self._sensors_m, before.counts, strict=True):
            passed = count._asdict()
            for was, now in zip(before.trains, trains, strict=True):
                side = now.plan.side
                along_m = at_m if side == "west" else -at_m
                ends = _ends_past(now, along_m) - _ends_past(was, along_m)
                passed[opposite(side) if ends > 0 else side] += abs(ends)
            counts.append(Count(**passed))
        return tuple(counts)


def _ends_past(train: Train, along_m: float) -> int:
    return (train.front_m > along_m) + (train.front_m - train.plan.length_m > along_m)
