"""Faults of a lever frame."""

from collections.abc import Iterable

from crossbuck.site.lever_frame import pins as frame_pins
from crossbuck.vital.names import LEVER_FRAME, LIES
from crossbuck.vital.reasons import Why
from crossbuck_simulator.unsurvivable.entries import JUST_NOW_S, Breach, Culprit, entry


def _levers(breach: Breach, *things: str) -> list[int]:
    """Those of the signals or points that a lever frame's breach is about."""
    thing, *levers = breach.subject.split(" ")
    return list(map(int, levers)) if breach.rule == "locking" and thing in things else []


def _signal_relays(breach: Breach, proved: bool) -> Iterable[Culprit]:
    frame, levers = breach.site.lever_frame, _levers(breach, "signal", "distant")
    for place, lever in enumerate(levers):
        name = next((n for n, s in breach.site.signals.items() if s.lever == lever), None)
        relays = [f"{name}.proceed", f"{name}.caution"] if name else [frame_pins.signal(lever)]
        is_proved = breach.site.signals[name].proved if name else bool(frame and frame.proved)
        is_ahead = place > 0 and breach.subject.startswith("distant")
        # A signal that is known to be dark must keep its distant at caution.
        if is_proved == proved and not (is_ahead and proved):
            kinds = "pin-low" if is_ahead else "pin-high", "pins-swapped"
            yield from breach.faults(kinds, relays, JUST_NOW_S)


@entry(
    "a welded or dead relay of a lever's signal",
    "Read it back with `proved: true`, and switch both of its wires with separate relays.",
)
def _unproved_lever_signal(breach: Breach) -> Iterable[Culprit]:
    return _signal_relays(breach, proved=False)


@entry(
    "a welded relay of a lever's signal that is read back",
    "Switch both of its wires with separate relays.",
    Why.OUTPUT_STUCK_ON,
    told_within_s=JUST_NOW_S,
)
def _proved_lever_signal(breach: Breach) -> Iterable[Culprit]:
    return _signal_relays(breach, proved=True)


@entry(
    "a point motor's coil that comes on by itself",
    "Feed the motor through a contact of the track relay, and one of the lever's lock.",
    Why.POINTS_FAILED,
    told_within_s=JUST_NOW_S,
)
def _live_coil(breach: Breach) -> Iterable[Culprit]:
    for lever in _levers(breach, "points"):
        motors = breach.site.lever_frame.motors(lever) if breach.site.lever_frame else ()
        coils = [frame_pins.throw(motor, lie) for motor in motors for lie in LIES]
        yield from breach.faults(["pin-high", "pins-swapped"], coils, 0)


@entry(
    "a track circuit stuck at clear",
    "Wire two track relays' contacts in series, in a cable of their own.",
)
def _dead_circuit(breach: Breach) -> Iterable[Culprit]:
    box, signals = breach.recorder.world.box, _levers(breach, "signal")
    points = set(_levers(breach, "points"))
    for path in box.paths if box else ():
        if box and (path.lever in signals or not points.isdisjoint(path.lies)):
            hiding = [frame_pins.circuit(name) for name in sorted(path.circuits & box.occupied)]
            yield from breach.faults(["pin-high", "pins-swapped"], hiding, JUST_NOW_S)


@entry(
    "a rogue lever frame",
    "Feed the home and its distant through contacts of their levers, points and track relays.",
)
def _rogue_frame(breach: Breach) -> Iterable[Culprit]:
    worked = {signal.lever for signal in breach.site.signals.values()}
    if not worked.isdisjoint(_levers(breach, "signal", "distant")):
        yield from breach.faults(["rogue"], [LEVER_FRAME], JUST_NOW_S)


@entry("a lever's two reed wires crossed", "Run `crossbuck pin-test` after any work on the wires.")
def _crossed_reeds(breach: Breach) -> Iterable[Culprit]:
    frame = breach.site.lever_frame
    for lever in frame.levers if frame and _levers(breach, "signal") else ():
        reeds = {frame_pins.reed(lever, lie) for lie in LIES}
        crossed = breach.faults(["pins-swapped"], reeds, JUST_NOW_S)
        yield from (fault for fault in crossed if {fault.target, fault.other} == reeds)


@entry(
    "a dead buzzer",
    "Keep the live page in the signaller's sight.",
    Why.LEVER_FORCED,
    Why.LEVER_LOST,
)
def _dead_buzzer(breach: Breach) -> Iterable[Culprit]:
    if breach.subject == "buzzer":
        yield from breach.faults(["pin-low", "pins-swapped"], [frame_pins.BUZZER], JUST_NOW_S)
