"""Signals for the driver. One clears only while the coordinator and the barrier both agree."""

from typing import NamedTuple

from crossbuck.vital.logic import Inputs, Logic, Now, Step
from crossbuck.vital.messages import (
    Aspect,
    BarrierState,
    CoordinatorState,
    LeverFrameState,
    TrainWarningState,
)
from crossbuck.vital.names import BARRIER, COORDINATOR, LEVER_FRAME
from crossbuck.vital.read_back import ReadBackPlan, ReadBacks
from crossbuck.vital.reasons import Reason, Why


class SignalPlan(NamedTuple):
    name: str
    approach: str
    is_distant: bool
    lever: int | None
    is_proved: bool


class TrainWarningPlan(NamedTuple):
    standing_s: float
    signals: tuple[SignalPlan, ...]
    read_backs: tuple[ReadBackPlan, ...]


def _allowed(signal: SignalPlan, inputs: Inputs) -> tuple[Aspect, Reason | None]:
    """The aspect of this signal's home, and why it is no better."""
    coordinator = inputs.state_of(COORDINATOR, CoordinatorState)
    barrier = inputs.state_of(BARRIER, BarrierState)
    if coordinator is None:
        return "stop", Reason(Why.SILENT, COORDINATOR)
    if barrier is None:
        return "stop", Reason(Why.SILENT, BARRIER)
    aspect = coordinator.aspects.get(signal.approach, "stop")
    if aspect != "stop" and not barrier.protected:
        return "stop", barrier.alarms[0] if barrier.alarms else Reason(Why.NOT_PROTECTED)
    if aspect != "stop" and signal.lever is not None:
        frame = inputs.state_of(LEVER_FRAME, LeverFrameState)
        if frame is None:
            return "stop", Reason(Why.SILENT, LEVER_FRAME)
        if signal.lever not in frame.cleared:
            return "stop", Reason(Why.LEVER_NORMAL, str(signal.lever))
    return aspect, coordinator.held_because.get(signal.approach)


class TrainWarning(Logic):
    def __init__(self, plan: TrainWarningPlan, stored: bytes | None = None) -> None:
        self.plan = plan
        self.read_backs = ReadBacks(plan.read_backs, plan.standing_s)

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now = Now(now_s)
        outputs: dict[str, bool] = {}
        meant: dict[str, Aspect] = {}
        held_because: dict[str, Reason] = {}
        for signal in self.plan.signals:
            name, (aspect, reason) = signal.name, _allowed(signal, inputs)
            outputs[f"{name}.proceed"] = aspect == "proceed"
            if signal.is_distant:
                meant[name] = "proceed" if aspect == "proceed" else "caution"
            else:
                meant[name] = aspect
                # Sweeps are rare, so the caution relay is worked behind each proceed, to be seen
                # to change. It goes second, which also shows up two read-backs that are crossed.
                is_lit = self.read_backs.shows(inputs, f"{name}.proceed", on=True)
                is_tried = signal.is_proved and is_lit
                outputs[f"{name}.caution"] = is_tried if aspect == "proceed" else aspect != "stop"
            if reason:
                held_because[name] = reason
        alarms = self.read_backs.compare(now, inputs, outputs)
        shown = {name: self._shown(name, aspect, inputs) for name, aspect in meant.items()}
        state = TrainWarningState(
            aspects=shown,
            held_because=held_because,
            meant={name: aspect for name, aspect in meant.items() if aspect != shown[name]},
            alarms=alarms,
        )
        return Step(outputs, state, now.next_deadline_s)

    def _shown(self, name: str, meant: Aspect, inputs: Inputs) -> Aspect:
        """The most that a signal may be showing. The road stays shut for any but stop."""
        if meant == "proceed" or not self.read_backs.proves_off(inputs, f"{name}.proceed"):
            return "proceed"
        return meant if self.read_backs.proves_off(inputs, f"{name}.caution") else "caution"
