"""One track: why it needs the road shut, and the most that its signals may show."""

import math

from crossbuck.vital.logic import Inputs, Now
from crossbuck.vital.messages import (
    Aspect,
    DetectorState,
    Island,
    Occupancy,
    TrackState,
    TrainWarningState,
)
from crossbuck.vital.reasons import Reason, Why
from crossbuck_coordinator.vital.approach import Approach
from crossbuck_coordinator.vital.counts import Counts, Seen
from crossbuck_coordinator.vital.memory import TrackMemory
from crossbuck_coordinator.vital.plan import CoordinatorPlan, TrackPlan

UNTRUSTED = {
    "in-doubt": Why.IN_DOUBT,
    "disturbed": Why.DISTURBED,
    "awaiting-sweep": Why.AWAITING_SWEEP,
}


class Track:
    def __init__(self, plan: CoordinatorPlan, own: TrackPlan, memory: TrackMemory) -> None:
        self.label = f"track {own.number}"
        self.has_signals = bool(plan.signals)
        self.counts = Counts(own, self.has_signals, memory)
        self.approaches = [
            Approach(plan, way, way.side in memory.suspect) for way in own.approaches
        ]
        self.seen: dict[str, Seen] = {}
        self.blind: list[Reason] = []
        """Why it cannot be counted now."""
        self.isolated_until_s = -math.inf
        self.isolated = False
        self.signal_slipped = False
        """A home has shown clear during this isolation, so a train may have passed it."""
        self._was_counted = False

    @property
    def memory(self) -> TrackMemory:
        suspect = tuple(each.way.side for each in self.approaches if each.is_suspect)
        counts = self.counts
        return TrackMemory(status=counts.status, baselines=counts.baselines, suspect=suspect)

    @property
    def is_trusted(self) -> bool:
        return not self.blind and self.counts.status == "in-order" and self.counts.add_up

    @property
    def island(self) -> Island:
        return "unknown" if self.blind else self.counts.island

    @property
    def is_due(self) -> bool:
        return any(approach.due for approach in self.approaches)

    def follow(self, now: Now, inputs: Inputs) -> None:
        self.isolated = not now.reached(self.isolated_until_s)
        self.signal_slipped = self.isolated and (self.signal_slipped or self._has_slipped(inputs))
        self._listen(inputs)
        prompt, self._was_counted = self._was_counted, not self.blind
        if self.blind:
            return
        counts = self.counts
        suspected = [name for a in self.approaches if a.is_suspect for name in a.way.sensors]
        counts.follow(now, self.seen, suspected)
        sensors = {name: seen.sensor for name, seen in self.seen.items()}
        west, east = counts.sections[: counts.island_index], counts.sections[counts.island_index :]
        for approach, holding in zip(self.approaches, (west, east[:0:-1]), strict=True):
            if counts.status in ("disturbed", "awaiting-sweep"):
                approach.forget()
                continue
            approach.count(now, sensors, holding, prompt)
            if approach.misled_at:
                counts.doubt([approach.misled_at], suspected)
            if approach.way.sensors[0] in counts.doubted:
                approach.suspect()

    def _has_slipped(self, inputs: Inputs) -> bool:
        homes = (approach.way.home for approach in self.approaches if approach.way.home)
        heard = ((home.name, inputs.state_of(home.station, TrainWarningState)) for home in homes)
        return any(station and name in station.meant for name, station in heard)

    def _listen(self, inputs: Inputs) -> None:
        self.seen, self.blind = {}, []
        for name, station, _ in self.counts.plan.sensors:
            detector = inputs.state_of(station, DetectorState)
            if detector is None or name not in detector.sensors:
                self.blind.append(Reason(Why.SILENT, station))
            elif detector.sensors[name].failed:
                self.blind.append(Reason(Why.SENSOR_FAILED, name))
            else:
                self.seen[name] = Seen(inputs.peers[station].boot, detector.sensors[name])

    def shut_because(self) -> list[Reason]:
        on_crossing = [Reason(Why.TRAIN_ON_CROSSING, self.label)]
        if self.isolated and not self.signal_slipped:
            return on_crossing if self.island == "occupied" else []
        if not self.is_trusted:
            return self.blind + self._distrust()
        if self.island != "clear":
            return on_crossing
        reasons = []
        for approach in self.approaches:
            if approach.due or approach.is_awaited:
                why = Why.APPROACH_LOCKED if approach.withdrawn else Why.TRAIN_COMING
                reasons.append(Reason(why, f"{self.label} from the {approach.way.side}"))
            strike_in = approach.way.sensors[0]
            if approach.sections and self.seen[strike_in].sensor.unsure:
                reasons.append(Reason(Why.SENSOR_UNSURE, strike_in))
        return reasons

    def _distrust(self) -> list[Reason]:
        if self.counts.status in UNTRUSTED:
            return [Reason(UNTRUSTED[self.counts.status], self.label)]
        return [] if self.counts.add_up else [Reason(Why.COUNTS_DISAGREE, self.label)]

    def aspect(self, approach: Approach, is_asked: bool) -> tuple[Aspect, Reason | None]:
        """`is_asked` is a lever frame's word that it has locked a route from this home."""
        aspect, reason = self._aspect(approach, is_asked)
        is_ready = aspect != "stop" or reason == Reason(Why.NO_TRAIN)
        if is_ready and approach.way.lever is not None and not is_asked:
            return "stop", Reason(Why.LEVER_NORMAL, str(approach.way.lever))
        return aspect, reason

    def _aspect(self, approach: Approach, is_asked: bool) -> tuple[Aspect, Reason | None]:
        if self.isolated:
            return "stop", Reason(Why.ISOLATED, self.label)
        if self.blind:
            return "stop", self.blind[0]
        if not self.is_trusted:
            return "caution" if self.counts.status in UNTRUSTED else "stop", self._distrust()[0]
        if approach.wants_signal(self.island == "occupied"):
            return "proceed", None
        if approach.withdrawn:
            return "stop", Reason(Why.APPROACH_LOCKED, self.label)
        if is_asked and self.island == "clear":
            return "proceed", None
        return "stop", Reason(Why.NO_TRAIN)

    def alarms(self) -> list[Reason]:
        alarms = [Reason(Why.ISOLATED, self.label)] if self.isolated else []
        if any(approach.has_phantom for approach in self.approaches):
            alarms.append(Reason(Why.PHANTOM, self.label))
        return alarms

    def state(self) -> TrackState:
        west, east = ([s.inbound > 0 for s in each.sections] for each in self.approaches)
        sections: list[Occupancy] = [
            "approaching" if inbound else "departing" if holds else "clear"
            for holds, inbound in zip(
                self.counts.sections, [*west, False, *east[::-1]], strict=True
            )
        ]
        sections[self.counts.island_index] = "clear" if self.island == "clear" else "occupied"
        if not self.is_trusted:
            sections = ["unknown"] * len(sections)
        return TrackState(status=self.counts.status, sections=tuple(sections))
