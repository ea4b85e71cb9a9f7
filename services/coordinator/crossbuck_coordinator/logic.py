"""The coordinator: the road may be open only while there is no reason for it to be shut."""

from crossbuck.logic import Inputs, Logic, Now, Step, Stopwatch
from crossbuck.messages import (
    Aspect,
    BarrierState,
    CoordinatorState,
    Island,
    LeverFrameState,
    TrainWarningState,
)
from crossbuck.reasons import Reason, Why
from crossbuck.requests import Action, Order
from crossbuck.site import links
from crossbuck.site.lever_frame import LEVER_FRAME
from crossbuck.site.model import BARRIER, Site
from crossbuck_coordinator import memory, orders
from crossbuck_coordinator.track import Track


class Coordinator(Logic):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        kept = memory.recall(site, stored)
        self.site = site
        self.tracks = {
            n: Track(site, n, kept.tracks.get(n, memory.TrackMemory())) for n in site.tracks
        }
        self.closed_by_hand = kept.closed_by_hand
        self.local_control = kept.local_control
        self._may_be_closed, self._may_be_local = kept.may_be_closed, kept.may_be_local
        self.road_may_open = False
        self._outputs = [BARRIER, *links.home_stations(site), *site.stations_in("lever-frame")]
        self._advisers = links.advisers(site)
        self._needs: list[Reason] = []
        """Why the road must be shut, whatever an operator says."""
        self._a_train_has_crossed = False
        self._clear = Stopwatch()
        self._shut = Stopwatch()

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now = Now(now_s)
        timing = self.site.timing
        silent = [Reason(Why.SILENT, name) for name in self._outputs if name not in inputs.peers]
        cleared = self._cleared_signals(inputs)
        self._follow_trains(now, inputs, silent, cleared)

        needs = silent + [reason for t in self.tracks.values() for reason in t.shut_because()]
        frame = inputs.state_of(LEVER_FRAME, LeverFrameState)
        needs += [Reason(Why.ROUTE_LOCKED, route) for route in frame.holds_road] if frame else []
        needs = needs or [Reason(Why.SIGNAL_NOT_AT_STOP, name) for name in cleared]
        self._needs = list(dict.fromkeys(needs))
        reasons = self._needs + [Reason(Why.CLOSED_BY_HAND)] * self.closed_by_hand
        reasons = reasons or [Reason(Why.MAY_BE_CLOSED)] * self._may_be_closed
        # A closure leaves the delay running, since one that cannot be saved must leave no trace.
        is_clear = self._clear.held(now, not self._needs, timing.clear_delay_s)
        self.road_may_open = is_clear and not reasons
        if not reasons and not self.road_may_open:
            reasons = [Reason(Why.TRAIN_LEAVING)]

        local = [Reason(Why.LOCAL_CONTROL)] * self.local_control
        alarms = [reason for reason in reasons + local if reason.is_alarm]
        alarms += [alarm for track in self.tracks.values() for alarm in track.alarms()]
        if self._shut.held(now, not self.road_may_open, timing.shut_alarm_s) and not alarms:
            alarms.append(Reason(Why.SHUT_TOO_LONG))
        alarms += [Reason(Why.SILENT, name) for name in self._advisers if name not in inputs.peers]
        holds = silent + local + [Reason(Why.MAY_BE_LOCAL)] * self._may_be_local
        aspects, held_because = self._aspects(holds, frame.asks if frame else ())
        state = CoordinatorState(
            road_may_open=self.road_may_open,
            aspects=aspects,
            island=self._island(),
            second_train=self._second_train(),
            tracks={number: track.state() for number, track in self.tracks.items()},
            shut_because=tuple(reasons),
            held_because=held_because,
            alarms=tuple(alarms),
        )
        return Step({}, state, now.next_deadline_s, self._memory().encode())

    def _cleared_signals(self, inputs: Inputs) -> list[str]:
        """The signals that their stations do not report at their most restrictive."""
        cleared = []
        for name, signal in self.site.signals.items():
            station = inputs.state_of(signal.station, TrainWarningState)
            normal = "caution" if signal.type == "distant" else "stop"
            if station is None and signal.station in self._advisers:
                continue
            if station is None or station.aspects.get(name) != normal:
                cleared.append(name)
        return cleared

    def _follow_trains(
        self, now: Now, inputs: Inputs, silent: list[Reason], cleared: list[str]
    ) -> None:
        timing = self.site.timing
        # A road that is shut stays shut unless it could be open for a useful time.
        reopening_s = timing.clear_delay_s + self.site.barrier.entry.raise_s + timing.least_open_s
        early_s = 0 if self.road_may_open else reopening_s
        barrier = inputs.state_of(BARRIER, BarrierState)
        zone_clear = barrier is not None and barrier.zone in (None, "clear")
        for track in self.tracks.values():
            track.follow(now, inputs)
            quiet = not silent and zone_clear and track.island == "clear"
            for watch in track.watches:
                at_stop = not any(name in watch.way.signals for name in cleared)
                watch.decide(now, early_s, self.local_control, may_release=quiet and at_stop)

    def _aspects(
        self, holds: list[Reason], asked: tuple[str, ...]
    ) -> tuple[dict[str, Aspect], dict[str, Reason]]:
        aspects: dict[str, Aspect] = {}
        held_because: dict[str, Reason] = {}
        for track in self.tracks.values():
            for watch in track.watches:
                if watch.way.signals:
                    aspect, reason = track.aspect(watch, watch.way.name in asked)
                    aspects[watch.way.name] = "stop" if holds else aspect
                    if why := holds[0] if holds else reason:
                        held_because[watch.way.name] = why
        return aspects, held_because

    def _island(self) -> Island:
        islands = {track.island for track in self.tracks.values()}
        return (
            "occupied" if "occupied" in islands else "clear" if islands == {"clear"} else "unknown"
        )

    def _second_train(self) -> bool:
        tracks = self.tracks.values()
        crossing = self._island() == "occupied"
        self._a_train_has_crossed = not self.road_may_open and (
            self._a_train_has_crossed or crossing
        )
        busy = sum(t.is_trusted and (t.is_due or t.island == "occupied") for t in tracks)
        return busy > 1 or (busy == 1 and self._a_train_has_crossed and not crossing)

    def _memory(self) -> memory.Memory:
        return memory.Memory(
            tracks={number: track.memory for number, track in self.tracks.items()},
            closed_by_hand=self.closed_by_hand,
            local_control=self.local_control,
            may_be_closed=self._may_be_closed,
            may_be_local=self._may_be_local,
        )

    @property
    def faults(self) -> tuple[Reason, ...]:
        closed = (Reason(Why.MAY_BE_CLOSED),) * self._may_be_closed
        return closed + (Reason(Why.MAY_BE_LOCAL),) * self._may_be_local

    def fall_back(self, saved: bytes | None) -> list[Action]:
        kept = memory.recall(self.site, saved)
        undone: list[Action] = []
        if self.closed_by_hand and not (kept.closed_by_hand or kept.may_be_closed):
            self.closed_by_hand = False
            undone.append("close")
        if self.local_control and not (kept.local_control or kept.may_be_local):
            self.local_control = False
            undone.append("local")
        return undone

    def may_forget(self, saved: bytes | None) -> bool:
        kept = memory.recall(self.site, saved).tracks
        return all(
            kept.get(number, memory.TrackMemory()).stands_in_for(track.memory)
            for number, track in self.tracks.items()
        )

    def obey(self, now_s: float, order: Order) -> str | None:
        match order.action:
            case "close":
                self.closed_by_hand = True
            case "open":
                if self._needs:
                    return self._needs[0].text
                if self.closed_by_hand or self._may_be_closed:
                    self._clear = Stopwatch()
                self.closed_by_hand = self._may_be_closed = False
            case "local":
                if not self.site.signals:
                    return orders.NO_SIGNALS
                self.local_control = True
            case "auto":
                self.local_control = self._may_be_local = False
            case _:
                return self._obey_on_track(now_s, order)
        return None

    def _obey_on_track(self, now_s: float, order: Order) -> str | None:
        if order.track is None and len(self.tracks) > 1:
            return "Say which track."
        track = self.tracks.get(1 if order.track is None else order.track)
        if track is None:
            return f"There is no track {order.track}."
        if order.action == "isolate":
            return orders.isolate(track, now_s, order.for_s)
        return orders.reset(track) if order.action == "reset" else orders.restore(track)
