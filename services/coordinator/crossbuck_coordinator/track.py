"""One track: why it needs the road shut, and the most that its signals may show."""

import math

from crossbuck.logic import Inputs, Now
from crossbuck.messages import (
    Aspect,
    DetectorState,
    Island,
    Occupancy,
    TrackState,
    TrainWarningState,
)
from crossbuck.reasons import Reason, Why
from crossbuck.site import layout
from crossbuck.site.fields import SIDES
from crossbuck.site.model import Site
from crossbuck_coordinator.approach import Watch
from crossbuck_coordinator.counts import Counts, Seen
from crossbuck_coordinator.memory import TrackMemory

UNTRUSTED = {
    "in-doubt": Why.IN_DOUBT,
    "disturbed": Why.DISTURBED,
    "awaiting-sweep": Why.AWAITING_SWEEP,
}


class Track:
    def __init__(self, site: Site, number: int, memory: TrackMemory) -> None:
        self.site = site
        self.label = f"track {number}"
        self.counts = Counts(site, number, memory)
        self.watches = [
            Watch(site, layout.approach(site, number, side), side in memory.suspect)
            for side in SIDES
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
        suspect = tuple(watch.way.side for watch in self.watches if watch.is_suspect)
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
        return any(watch.due for watch in self.watches)

    def follow(self, now: Now, inputs: Inputs) -> None:
        self.isolated = not now.reached(self.isolated_until_s)
        self.signal_slipped = self.isolated and (self.signal_slipped or self._has_slipped(inputs))
        self._listen(inputs)
        prompt, self._was_counted = self._was_counted, not self.blind
        if self.blind:
            return
        counts = self.counts
        suspected = [name for w in self.watches if w.is_suspect for name in w.way.sensors]
        counts.follow(now, self.seen, suspected)
        sensors = {name: seen.sensor for name, seen in self.seen.items()}
        west, east = counts.sections[: counts.island_index], counts.sections[counts.island_index :]
        for watch, holding in zip(self.watches, (west, east[:0:-1]), strict=True):
            if counts.status in ("disturbed", "awaiting-sweep"):
                watch.forget()
                continue
            watch.count(now, sensors, holding, prompt)
            if watch.misled_at:
                counts.doubt([watch.misled_at], suspected)
            if watch.way.sensors[0] in counts.doubted:
                watch.suspect()

    def _has_slipped(self, inputs: Inputs) -> bool:
        return any(
            name in station.meant
            for watch in self.watches
            for name, signal in watch.way.signals.items()
            if signal.type == "home"
            and (station := inputs.state_of(signal.station, TrainWarningState))
        )

    def _listen(self, inputs: Inputs) -> None:
        self.seen, self.blind = {}, []
        for name in self.counts.names:
            station = self.site.sensors[name].station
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
        for watch in self.watches:
            if watch.due or watch.is_awaited:
                why = Why.APPROACH_LOCKED if watch.withdrawn else Why.TRAIN_COMING
                reasons.append(Reason(why, f"{self.label} from the {watch.way.side}"))
            strike_in = watch.way.sensors[0]
            if watch.sections and self.seen[strike_in].sensor.unsure:
                reasons.append(Reason(Why.SENSOR_UNSURE, strike_in))
        return reasons

    def _distrust(self) -> list[Reason]:
        if self.counts.status in UNTRUSTED:
            return [Reason(UNTRUSTED[self.counts.status], self.label)]
        return [] if self.counts.add_up else [Reason(Why.COUNTS_DISAGREE, self.label)]

    def aspect(self, watch: Watch, is_asked: bool) -> tuple[Aspect, Reason | None]:
        """`is_asked` is a lever frame's word that it has locked a route from this home."""
        home = watch.way.home
        aspect, reason = self._aspect(watch, is_asked)
        is_ready = aspect != "stop" or reason == Reason(Why.NO_TRAIN)
        if is_ready and home and home.lever is not None and not is_asked:
            return "stop", Reason(Why.LEVER_NORMAL, str(home.lever))
        return aspect, reason

    def _aspect(self, watch: Watch, is_asked: bool) -> tuple[Aspect, Reason | None]:
        if self.isolated:
            return "stop", Reason(Why.ISOLATED, self.label)
        if self.blind:
            return "stop", self.blind[0]
        if not self.is_trusted:
            return "caution" if self.counts.status in UNTRUSTED else "stop", self._distrust()[0]
        if watch.wants_signal(self.island == "occupied"):
            return "proceed", None
        if watch.withdrawn:
            return "stop", Reason(Why.APPROACH_LOCKED, self.label)
        if is_asked and self.island == "clear":
            return "proceed", None
        return "stop", Reason(Why.NO_TRAIN)

    def alarms(self) -> list[Reason]:
        alarms = [Reason(Why.ISOLATED, self.label)] if self.isolated else []
        if any(watch.has_phantom for watch in self.watches):
            alarms.append(Reason(Why.PHANTOM, self.label))
        return alarms

    def state(self) -> TrackState:
        west, east = ([s.inbound > 0 for s in watch.sections] for watch in self.watches)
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
