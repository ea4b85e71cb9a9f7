"""The coordinator: the road may be open only while there is no reason for it to be shut."""

from crossbuck.vital.logic import Inputs, Logic, Now, Step, Stopwatch
from crossbuck.vital.messages import (
    Aspect,
    BarrierState,
    CoordinatorState,
    Island,
    LeverFrameState,
    TrainWarningState,
)
from crossbuck.vital.names import BARRIER, LEVER_FRAME
from crossbuck.vital.reasons import Reason, Why
from crossbuck.vital.requests import Action, Order
from crossbuck_coordinator.vital import memory, orders
from crossbuck_coordinator.vital.plan import CoordinatorPlan
from crossbuck_coordinator.vital.track import Track


class Coordinator(Logic):
    def __init__(self, plan: CoordinatorPlan, stored: bytes | None = None) -> None:
        self.plan = plan
        kept = self._recall(stored)
        self.tracks = {
            own.number: Track(plan, own, kept.tracks.get(own.number, memory.TrackMemory()))
            for own in plan.tracks
        }
        self.closed_by_hand = kept.closed_by_hand
        self.local_control = kept.local_control
        self._may_be_closed, self._may_be_local = kept.may_be_closed, kept.may_be_local
        self.road_may_open = False
        self._needs: list[Reason] = []
        """Why the road must be shut, whatever an operator says."""
        self._a_train_has_crossed = False
        self._clear = Stopwatch()
        self._shut = Stopwatch()

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now, plan = Now(now_s), self.plan
        silent = [Reason(Why.SILENT, name) for name in plan.must_hear if name not in inputs.peers]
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
        is_clear = self._clear.held(now, not self._needs, plan.clear_delay_s)
        self.road_may_open = is_clear and not reasons
        if not reasons and not self.road_may_open:
            reasons = [Reason(Why.TRAIN_LEAVING)]

        local = [Reason(Why.LOCAL_CONTROL)] * self.local_control
        alarms = [reason for reason in reasons + local if reason.is_alarm]
        alarms += [alarm for track in self.tracks.values() for alarm in track.alarms()]
        if self._shut.held(now, not self.road_may_open, plan.shut_alarm_s) and not alarms:
            alarms.append(Reason(Why.SHUT_TOO_LONG))
        alarms += [Reason(Why.SILENT, name) for name in plan.advisers if name not in inputs.peers]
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
        for name, station, at_rest in self.plan.signals:
            heard = inputs.state_of(station, TrainWarningState)
            if heard.aspects.get(name) != at_rest if heard else station not in self.plan.advisers:
                cleared.append(name)
        return cleared

    def _follow_trains(
        self, now: Now, inputs: Inputs, silent: list[Reason], cleared: list[str]
    ) -> None:
        # A road that is shut stays shut unless it could be open for a useful time.
        early_s = 0 if self.road_may_open else self.plan.reopening_s
        barrier = inputs.state_of(BARRIER, BarrierState)
        zone_clear = barrier is not None and barrier.zone in (None, "clear")
        for track in self.tracks.values():
            track.follow(now, inputs)
            quiet = not silent and zone_clear and track.island == "clear"
            for approach in track.approaches:
                at_stop = not any(name in approach.way.signals for name in cleared)
                approach.decide(now, early_s, self.local_control, may_release=quiet and at_stop)

    def _aspects(
        self, holds: list[Reason], asked: tuple[str, ...]
    ) -> tuple[dict[str, Aspect], dict[str, Reason]]:
        aspects: dict[str, Aspect] = {}
        held_because: dict[str, Reason] = {}
        for track in self.tracks.values():
            for approach in track.approaches:
                if approach.way.signals:
                    aspect, reason = track.aspect(approach, approach.way.name in asked)
                    aspects[approach.way.name] = "stop" if holds else aspect
                    if why := holds[0] if holds else reason:
                        held_because[approach.way.name] = why
        return aspects, held_because

    def _island(self) -> Island:
        islands = {track.island for track in self.tracks.values()}
        if "occupied" in islands:
            return "occupied"
        return "clear" if islands == {"clear"} else "unknown"

    def _second_train(self) -> bool:
        tracks = self.tracks.values()
        crossing = self._island() == "occupied"
        self._a_train_has_crossed = not self.road_may_open and (
            self._a_train_has_crossed or crossing
        )
        busy = sum(t.is_trusted and (t.is_due or t.island == "occupied") for t in tracks)
        return busy > 1 or (busy == 1 and self._a_train_has_crossed and not crossing)

    def _recall(self, stored: bytes | None) -> memory.Memory:
        return memory.recall(stored, has_signals=bool(self.plan.signals))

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
        kept = self._recall(saved)
        undone: list[Action] = []
        if self.closed_by_hand and not (kept.closed_by_hand or kept.may_be_closed):
            self.closed_by_hand = False
            undone.append("close")
        if self.local_control and not (kept.local_control or kept.may_be_local):
            self.local_control = False
            undone.append("local")
        return undone

    def may_forget(self, saved: bytes | None) -> bool:
        kept = self._recall(saved).tracks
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
                if not self.plan.signals:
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
