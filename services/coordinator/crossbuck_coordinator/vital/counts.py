"""What is in each section of a track, and whether the counts can be trusted.

A section holds what has passed its west sensor eastwards, less what has passed its east sensor.
Anything that could have lost a wheel disturbs the track, and only a reset and a sweep undo that.
Something uncounted at an inner sensor only puts it in doubt, until the outer ones show it empty.
"""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from crossbuck.vital.logic import Now, Stopwatch
from crossbuck.vital.messages import Island, SensorState, TrackStatus
from crossbuck_coordinator.vital.memory import Baseline, TrackMemory
from crossbuck_coordinator.vital.plan import TrackPlan

LEAST_SWEEP = 2
"""No train has fewer axles, or ends."""


class Seen(NamedTuple):
    boot: int
    sensor: SensorState

    @property
    def baseline(self) -> Baseline:
        s = self.sensor
        return Baseline(boot=self.boot, net=s.east - s.west, lapses=s.lapses, doubts=s.doubts)


class Counts:
    def __init__(self, plan: TrackPlan, has_signals: bool, memory: TrackMemory) -> None:
        self.plan = plan
        self.names = [sensor.name for sensor in plan.sensors]
        self.status: TrackStatus = memory.status
        self.baselines = dict(memory.baselines)
        self.sections = [0] * (len(self.names) - 1)
        self.island_index = len(plan.approaches[0].sections)
        self.island: Island = "unknown"
        self.doubted: list[str] = []
        """Strike-ins that have just seen something that they could not count."""
        self._strike_ins = [sensor.name for sensor in plan.sensors if sensor.is_strike_in]
        self._has_signals = has_signals
        self._negative = Stopwatch()

    @property
    def add_up(self) -> bool:
        return min(self.sections) >= 0

    def reset(self, seen: dict[str, Seen]) -> None:
        self._zero(seen)
        self.status = "awaiting-sweep"

    def follow(self, now: Now, seen: dict[str, Seen], suspected: Collection[str] = ()) -> None:
        """Take every sensor's latest. Something uncounted is on its way to the `suspected`."""
        self.island, self.doubted = "unknown", []
        if self.status == "in-order" and not self.baselines:
            self._zero(seen)
        if self.status == "disturbed" or not all(self._unbroken(n, seen[n]) for n in self.names):
            self.status = "disturbed"
            return
        nets = [
            seen[n].sensor.east - seen[n].sensor.west - self.baselines[n].net for n in self.names
        ]
        self.sections = [west - east for west, east in pairwise(nets)]

        # Two detectors' news of one wheel can arrive in either order, but not a lease apart.
        overdrawn = self._negative.held(now, not self.add_up, self.plan.lease_s)
        is_doubted = self.doubt(self._new_doubts(seen), suspected)
        is_counted_out = self.status == "in-doubt" or abs(nets[0]) >= LEAST_SWEEP
        if overdrawn or self._is_blinded(nets, seen):
            self.status = "disturbed"
        elif not is_doubted and is_counted_out and self._is_empty(seen):
            self.status = "in-order"
        if self.status == "in-order" and self.add_up:
            self.island = self._island(nets, seen)

    def doubt(self, sensors: list[str], suspected: Collection[str]) -> bool:
        """These saw something that no count explains. Say whether that casts doubt on the track."""
        if not sensors:
            return False
        outer = [name for name in sensors if name in self._strike_ins]
        inner = [name for name in sensors if name not in outer]
        self.doubted += outer
        # With no train about, a passing doubt is an animal.
        in_doubt = bool(inner) and any(self.sections)
        # A signal would stop a train that was missed at a strike-in. Without one, nothing would.
        unguarded = bool(outer) and (not self._has_signals or in_doubt or self.status != "in-order")
        # No count will ever show that what came in uncounted has left.
        unguarded |= any(name in suspected for name in inner)
        if unguarded or (in_doubt and self.status == "awaiting-sweep"):
            self.status, self.island = "disturbed", "unknown"
        elif in_doubt:
            self.status, self.island = "in-doubt", "unknown"
        return unguarded or in_doubt

    def _zero(self, seen: dict[str, Seen]) -> None:
        self.baselines = {name: seen[name].baseline for name in self.names}
        self.sections = [0] * len(self.sections)

    def _unbroken(self, name: str, seen: Seen) -> bool:
        baseline = self.baselines.get(name)
        return bool(
            baseline and (baseline.boot, baseline.lapses) == (seen.boot, seen.sensor.lapses)
        )

    def _new_doubts(self, seen: dict[str, Seen]) -> list[str]:
        doubted = [n for n in self.names if seen[n].sensor.doubts != self.baselines[n].doubts]
        for name in doubted:
            doubts = seen[name].sensor.doubts
            self.baselines[name] = self.baselines[name].model_copy(update={"doubts": doubts})
        return doubted

    def _is_blinded(self, nets: list[int], seen: dict[str, Seen]) -> bool:
        """Something stands on an inner sensor, and no counted train explains it."""
        return any(
            seen[name].sensor.unsure
            and name not in self._strike_ins
            and not any(self.sections[max(0, index - 1) : index + 1])
            and not self._straddles(nets[index])
            for index, name in enumerate(self.names)
        )

    def _straddles(self, net: int) -> bool:
        """Only one end of a train has passed this sensor."""
        return self.plan.counts_ends and net % 2 == 1

    def _is_empty(self, seen: dict[str, Seen]) -> bool:
        return not any(self.sections) and not any(seen[n].sensor.occupied for n in self.names)

    def _island(self, nets: list[int], seen: dict[str, Seen]) -> Island:
        ends = self.island_index, self.island_index + 1
        # A train longer than the island has neither end in it.
        if self.sections[self.island_index] or any(self._straddles(nets[end]) for end in ends):
            return "occupied"
        return "unknown" if any(seen[self.names[end]].sensor.occupied for end in ends) else "clear"
