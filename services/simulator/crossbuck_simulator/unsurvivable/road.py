"""Faults of the lights, arms, signals and danger zone."""

from collections.abc import Iterable

from crossbuck.site import wiring
from crossbuck.vital.names import AMBER, BARRIER, CAMERA, REDS_OFF, ZONE_CLEAR
from crossbuck.vital.reasons import Why
from crossbuck_simulator import limits, targets
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.unsurvivable.entries import (
    COMES_ON,
    FIT_SIGNALS,
    JUST_NOW_S,
    SEQUENCE_S,
    Breach,
    Culprit,
    entry,
)


@entry("a jammed arm", FIT_SIGNALS, Why.ARMS_JAMMED, Why.SWITCH_STUCK)
def _jammed_arm(breach: Breach) -> Iterable[Culprit]:
    if breach.subject == "arms down" and not breach.site.signals:
        yield from breach.faults(["jam"], ["entry"], SEQUENCE_S)


@entry(
    "limit switches that are crossed while the arms are jammed",
    "Fit a switch at each end, and say so with `barrier.proved: true`.",
)
def _crossed_on_jammed_arms(breach: Breach) -> Iterable[Culprit]:
    """They look just like one changeover contact."""
    is_of_arms = breach.subject in ("arms", "arms down")
    for arms in ("entry", "exit") if is_of_arms and not breach.site.barrier.proved else ():
        within_s = max(breach.inside_s, SEQUENCE_S)
        if breach.faults(["jam"], [arms], within_s):
            yield from breach.faults(["pins-swapped"], [f"{arms}.down"], within_s)


@entry("dark road lights", FIT_SIGNALS, Why.LIGHTS_DARK, told_within_s=JUST_NOW_S)
def _dark_lights(breach: Breach) -> Iterable[Culprit]:
    def darkened(within_s: float) -> list[Fault]:
        lamps = breach.faults(["lamp-out"], [targets.ROAD], within_s)
        return lamps + breach.faults(COMES_ON, [REDS_OFF], within_s)

    is_unguarded = not breach.site.signals
    if breach.subject == "warning" and is_unguarded:
        yield from darkened(SEQUENCE_S)
    elif breach.rule == "silence-is-danger" and not breach.signal:
        yield from breach.faults(COMES_ON, [REDS_OFF], 0)
    elif breach.subject == "arms down" and is_unguarded:  # the timer relay waits for the reds
        yield from breach.faults(COMES_ON, [REDS_OFF], SEQUENCE_S)
    elif (breach.rule, breach.subject) == ("warned", "arms"):
        kinds = *targets.OUTAGES, "jam", "pin-low"
        if is_unguarded or breach.faults(kinds, (BARRIER, "entry", "entry.raise"), JUST_NOW_S):
            yield from darkened(JUST_NOW_S)


@entry("a dead amber", "Read the amber back, with `barrier.proved: true`.")
def _dead_amber(breach: Breach) -> Iterable[Culprit]:
    site = breach.site
    is_read_back = any(pin.reads_back == AMBER for pin in wiring.pins(site))
    kinds = "pin-low", "pins-swapped"
    if breach.subject == "warning" and not site.signals and not is_read_back:
        yield from breach.faults(kinds, [AMBER], SEQUENCE_S)
    elif breach.rule == "silence-is-danger" and not breach.signal and not is_read_back:
        is_asked = breach.recorder.world.equipment.asked.get(AMBER)
        yield from breach.faults(kinds, [AMBER], 0) if is_asked else ()


@entry(
    "an arm's relay that comes on by itself",
    "Switch both wires of the drive with separate relays.",
    Why.ARMS_JAMMED,
    Why.SWITCH_STUCK,
    Why.OUTPUT_STUCK_ON,
    told_within_s=SEQUENCE_S,
)
def _live_arm_relay(breach: Breach) -> Iterable[Culprit]:
    relays = {
        "entry": ["entry.raise"],
        "arms down": ["entry.raise"],
        "exit": ["exit.raise"],
        "arms": ["entry.lower"] * (breach.rule == "warned"),
        "zone": ["exit.lower"] * (breach.rule == "nobody-shut-in"),
    }
    return breach.faults(COMES_ON, relays.get(breach.subject, []), SEQUENCE_S)


@entry("a motor's relay that comes on against the other", "Interlock the two relays in hardware.")
def _opposed_relay(breach: Breach) -> Iterable[Culprit]:
    relays = [f"{arms}.{way}" for arms in ("entry", "exit") for way in ("raise", "lower")]
    return breach.faults(COMES_ON, relays, 0) if breach.subject == "motor" else ()


@entry("a broken wire to gravity exit arms", "Drive the exit arms with a motor, which stays put.")
def _dead_exit_wire(breach: Breach) -> Iterable[Culprit]:
    return breach.faults(["pin-low"], ["exit.lower"], 0) if breach.subject == "exit" else ()


def _welded_signals(breach: Breach, proved: bool) -> Iterable[Fault]:
    names = [breach.signal] if breach.signal else []
    if breach.train and breach.is_of_a_train:
        names = list(breach.train.way.signals)
    for name in names:
        if breach.site.signals[name].proved == proved:
            relays = f"{name}.proceed", f"{name}.caution"
            yield from breach.faults(COMES_ON, relays, breach.inside_s)


@entry("a welded signal relay", "Read the signal back, with `proved: true`.")
def _unproved_signal(breach: Breach) -> Iterable[Culprit]:
    return _welded_signals(breach, proved=False)


@entry(
    "a signal that clears by itself too late",
    "Switch both of its wires with separate relays, through a contact of the arms' `down` switch.",
    Why.OUTPUT_STUCK_ON,
    told_within_s=JUST_NOW_S,
)
def _proved_signal(breach: Breach) -> Iterable[Culprit]:
    """With nothing else wrong the road shuts in time, unless the train is nearly there."""
    world, site = breach.recorder.world, breach.site
    closing_s = max(site.timing.warning_s, limits.closing_s(site) + site.timing.arms_down_s)
    notice_s = closing_s + limits.longest_reaction_s(site) + JUST_NOW_S
    is_alone = len(world.faults) <= 1 and breach.subject != "zone"
    for weld in _welded_signals(breach, proved=True):
        if not is_alone or (breach.train and breach.recorder.t_s - weld.at_s < notice_s):
            yield weld


@entry("a rogue barrier", "Feed each signal through contacts of the arms, the reds and the zone.")
def _rogue_barrier(breach: Breach) -> Iterable[Culprit]:
    if breach.site.signals and (breach.rule == "proceed-is-earned" or breach.is_of_a_train):
        yield from breach.faults(["rogue"], [BARRIER], max(breach.inside_s, JUST_NOW_S))


@entry(
    "an obstacle sensor stuck off", "Fit a camera and an obstacle sensor, which back each other."
)
def _dead_obstacle_sensor(breach: Breach) -> Iterable[Culprit]:
    if breach.subject == "zone":
        kinds = "stuck-off", "pin-high", "pins-swapped", "rogue"
        yield from breach.faults(kinds, [ZONE_CLEAR, CAMERA], JUST_NOW_S)
