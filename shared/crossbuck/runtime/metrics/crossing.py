"""Warning times, closures and arm travel, timed from the barrier's and coordinator's messages."""

import math
from collections.abc import Iterator

from crossbuck.runtime.metrics.families import Sample
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.vital.messages import ArmPosition, BarrierState, CoordinatorState, State
from crossbuck.vital.names import BARRIER, COORDINATOR

TRAVELS: dict[tuple[str, ...], str] = {
    ("up", "lowering", "down"): "down",
    ("down", "raising", "up"): "up",
}


class Travel:
    """Times one pair of arms."""

    def __init__(self) -> None:
        self.took_s = {"down": math.nan, "up": math.nan}
        self.positions: tuple[str, ...] = ()
        self._since_s = 0.0

    def see(self, now_s: float, position: ArmPosition) -> None:
        if self.positions[-1:] != (position,):
            self.positions = (*self.positions[-2:], position)
            if direction := TRAVELS.get(self.positions):
                self.took_s[direction] = round(now_s - self._since_s, 2)
            self._since_s = now_s


class CrossingTimes:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._lease_s = links.lease_s(site, BARRIER, COORDINATOR)
        self._arms = {"entry": site.barrier.entry, "exit": site.barrier.exit}
        self._travels = {name: Travel() for name, arms in self._arms.items() if arms}
        self._barrier_s = -math.inf
        self._closed_since_s: float | None = None
        self._saw_it_open = False
        """Since the barrier was last silent, so that the start of any closure is known."""
        self._may_be_a_new_train = False
        self._warning_s = math.nan
        self._closed_s = 0.0
        self._trains = self._short = self._closures = 0

    def see(self, now_s: float, state: State) -> None:
        if isinstance(state, BarrierState):
            self._see_barrier(now_s, state)
        elif isinstance(state, CoordinatorState):
            if state.island == "occupied" and self._may_be_a_new_train:
                self._count_train(now_s)
            # A train is on an island sensor, which reads as unknown, before it is counted.
            if state.island != "unknown":
                self._may_be_a_new_train = state.island == "clear"

    def _see_barrier(self, now_s: float, barrier: BarrierState) -> None:
        if now_s - self._barrier_s > self._lease_s:
            self._saw_it_open = False
            for travel in self._travels.values():
                travel.positions = ()
        self._barrier_s = now_s
        for name, travel in self._travels.items():
            travel.see(now_s, getattr(barrier, name) or "between")
        if barrier.phase == "open":
            self._closed_s += self._closure_s(now_s)
            self._closed_since_s, self._saw_it_open = None, True
        elif self._closed_since_s is None:
            self._closed_since_s = now_s
            self._closures += 1

    def _count_train(self, now_s: float) -> None:
        self._trains += 1
        is_known = self._saw_it_open and now_s - self._barrier_s <= self._lease_s
        self._warning_s = round(self._closure_s(now_s), 2) if is_known else math.nan
        self._short += self._warning_s < self._site.timing.warning_s

    def _closure_s(self, now_s: float) -> float:
        return 0 if self._closed_since_s is None else now_s - self._closed_since_s

    def samples(self, now_s: float) -> Iterator[Sample]:
        site, timing = {"site": self._site.name}, self._site.timing
        values = {
            "trains_total": self._trains,
            "warning_seconds": self._warning_s,
            "warning_minimum_seconds": timing.warning_s,
            "short_warnings_total": self._short,
            "closures_total": self._closures,
            "road_closed_seconds_total": round(self._closed_s + self._closure_s(now_s), 2),
            "closure_seconds": round(self._closure_s(now_s), 2),
            "closure_limit_seconds": timing.shut_alarm_s,
        }
        yield from (Sample(name, site, value) for name, value in values.items())
        for name, arms in self._arms.items():
            for direction, planned_s in (
                (("down", arms.lower_s), ("up", arms.raise_s)) if arms else ()
            ):
                labels = site | {"arms": name, "direction": direction}
                yield Sample("arm_travel_seconds", labels, self._travels[name].took_s[direction])
                yield Sample("arm_planned_seconds", labels, planned_s)
