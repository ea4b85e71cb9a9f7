"""The crossing in plain words: how the road stands, why, and what a person must do."""

from collections.abc import Iterator
from typing import NamedTuple

from crossbuck.site.layout import Approach
from crossbuck.vital.messages import (
    Alarming,
    ArmPosition,
    BarrierState,
    CoordinatorState,
    Message,
    Phase,
    TrainWarningState,
    Zone,
)
from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck.vital.reasons import Reason, Why, Wording
from crossbuck_monitor import power, radio
from crossbuck_monitor.watch import Moment


class Headline(NamedTuple):
    state: str
    text: str


OPEN = Headline("open", "Road open")
CLOSING = Headline("closing", "Road closing")
SHUT = Headline("shut", "Road shut")
OPENING = Headline("opening", "Road opening")
BLOCKED = Headline("blocked", "Arms not fully up")
UNKNOWN = Headline("unknown", "Road state unknown")

HEADLINES: dict[Phase, Headline] = {
    "open": OPEN,
    "amber": CLOSING,
    "red": CLOSING,
    "halted": CLOSING,
    "lowering": CLOSING,
    "down": SHUT,
    "releasing": OPENING,
    "raising": OPENING,
}
ARMS: dict[ArmPosition, str] = {
    "up": "up",
    "lowering": "coming down",
    "down": "down",
    "raising": "going up",
    "between": "part way",
}
ZONES: dict[Zone, str] = {
    "clear": "Danger zone clear",
    "obstacle": "Obstacle in the danger zone",
    "unknown": "Danger zone not proved clear",
}
NO_BROKER = Wording(
    "The monitor cannot reach the broker, so nothing is known.",
    "Check the broker and the network.",
)


def headline(moment: Moment) -> Headline:
    barrier = moment.state_of(BARRIER, BarrierState)
    if not barrier:
        return UNKNOWN
    if barrier.phase == "open" and (barrier.entry != "up" or barrier.exit not in ("up", None)):
        return BLOCKED
    return HEADLINES[barrier.phase]


def facts(moment: Moment) -> list[str]:
    """What the barrier proves of itself."""
    barrier = moment.state_of(BARRIER, BarrierState)
    if not barrier:
        return []
    found = [f"{'Entry arms' if barrier.exit else 'Arms'} {ARMS[barrier.entry]}"]
    if barrier.exit:
        found.append(f"Exit arms {ARMS[barrier.exit]}")
    if barrier.phase == "amber":
        found.append("Amber light")
    elif barrier.reds_lit:
        found.append("Red lights flashing")
    if barrier.bell:
        found.append("Bell ringing")
    if barrier.zone:
        found.append(ZONES[barrier.zone])
    return found


def why_road(moment: Moment) -> list[str]:
    if not moment.connected:
        return [NO_BROKER.text]
    unheard = [_unheard(moment, s).text for s in (BARRIER, COORDINATOR) if s not in moment.messages]
    coordinator = moment.state_of(COORDINATOR, CoordinatorState)
    if not coordinator:
        return unheard
    reasons = list(coordinator.shut_because)
    road = headline(moment)
    if not reasons and road not in (OPEN, UNKNOWN):
        # The coordinator would let the road open, so any cause lies with the barrier.
        reasons = list(_troubles(moment.messages[BARRIER]))
    if not reasons and road == OPEN:
        reasons = [
            Reason(Why.TRAIN_COMING, f"track {number}")
            for number, track in coordinator.tracks.items()
            if "approaching" in track.sections
        ] or [Reason(Why.NO_TRAIN)]
    return unheard + [reason.text for reason in dict.fromkeys(reasons)]


def why_held(moment: Moment, approach: Approach) -> list[str]:
    """Why an approach's signals are not at proceed, or are not known."""
    if not moment.connected:
        return []
    found = []
    for name, signal in approach.signals.items():
        station = moment.state_of(signal.station, TrainWarningState)
        if not station:
            found.append(_unheard(moment, signal.station).text)
        elif reason := station.held_because.get(name):
            found.append(reason.text)
        elif station.aspects.get(name) != "proceed":
            found += _likely_reason(moment, approach)
    return list(dict.fromkeys(found))


def _likely_reason(moment: Moment, approach: Approach) -> list[str]:
    """A signal's own reason does not cross the radio."""
    coordinator = moment.state_of(COORDINATOR, CoordinatorState)
    barrier = moment.state_of(BARRIER, BarrierState)
    if coordinator and (reason := coordinator.held_because.get(approach.name)):
        return [reason.text]
    if barrier and not barrier.protected:
        return [(barrier.alarms[0] if barrier.alarms else Reason(Why.NOT_PROTECTED)).text]
    return []


def alarms(moment: Moment) -> list[Wording]:
    """Everything that needs a person, each said once."""
    if not moment.connected:
        return [NO_BROKER]
    found = power.alarms(moment) + radio.alarms(moment.site, moment.radio)
    found += [_unheard(moment, name) for name in moment.missing]
    for message in moment.messages.values():
        found += [wording(reason) for reason in _troubles(message) if reason.is_alarm]
    return list(dict.fromkeys(found))


def wording(reason: Reason) -> Wording:
    return Wording(reason.text, reason.remedy)


def _unheard(moment: Moment, station: str) -> Wording:
    if moment.health[station] == "other-site":
        return Wording(
            f"{station} runs a different site file from the monitor.",
            "Give them the same file, and restart the one that had the wrong one.",
        )
    return wording(Reason(Why.CLASH if moment.health[station] == "clash" else Why.SILENT, station))


def _troubles(message: Message) -> Iterator[Reason]:
    state = message.state
    yield from message.faults
    if isinstance(state, Alarming):
        yield from state.alarms
    if isinstance(state, CoordinatorState):
        yield from state.shut_because
    if isinstance(state, CoordinatorState | TrainWarningState):
        yield from state.held_because.values()
