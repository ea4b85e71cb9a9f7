"""The faults that cannot be survived: what each can explain, and what would remove it.

docs/safety.md lists the same. An entry only names suspects, and `excuses.py` tries them.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from crossbuck.reasons import Why
from crossbuck.site import wiring
from crossbuck.site.camera import CAMERA
from crossbuck.site.lever_frame import LEVER_FRAME, LIES
from crossbuck.site.model import BARRIER, Site
from crossbuck_simulator import targets
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import Rule
from crossbuck_simulator.scenario import Fault, Scenario, Walker
from crossbuck_simulator.train import Train

JUST_NOW_S = 5
SEQUENCE_S = 60
"""A fault of the arms or lights that ended longer ago than this explains nothing."""
PASSAGE_S = 300
BRAKE_CHECK_S = 21
"""A cab checks its braking every 10 s, so its odometer may not show a shorter fault."""


class Trait(NamedTuple):
    """One key of a train's plan, and its harmless value."""

    train: str
    key: str
    harmless: object = None


Culprit = Fault | Walker | Trait


def without(scenario: Scenario, culprit: Culprit) -> Scenario:
    trains = tuple(
        plan.model_copy(update={culprit.key: culprit.harmless})
        if isinstance(culprit, Trait) and plan.id == culprit.train
        else plan
        for plan in scenario.trains
    )
    faults = tuple(fault for fault in scenario.faults if fault != culprit)
    walkers = tuple(walker for walker in scenario.walkers if walker != culprit)
    return scenario.model_copy(update={"trains": trains, "faults": faults, "walkers": walkers})


@dataclass(frozen=True)
class Breach:
    recorder: Recorder
    rule: Rule
    subject: str
    train: Train | None
    signal: str = ""

    @property
    def site(self) -> Site:
        return self.recorder.world.site

    @property
    def inside_s(self) -> float:
        """How long its train has been on the line."""
        return self.recorder.world.now_s - self.train.entered_s if self.train else 0

    @property
    def is_of_a_train(self) -> bool:
        """A train met a road that was not shut for it."""
        return bool(self.train) and self.subject in ("warning", "arms down", "entry")

    def faults(
        self, kinds: Collection[str], parts: Collection[str], within_s: float
    ) -> list[Fault]:
        return self.recorder.world.strikes(kinds, parts, within_s)


Find = Callable[[Breach], Iterable[Culprit]]


class Entry(NamedTuple):
    name: str
    remedy: str
    find: Find
    alarms: tuple[Why, ...] = ()
    """One of these must be raised, since the crossing can know of the fault."""
    told_within_s: float = 0
    """How long after the violation that may be."""


ENTRIES: dict[str, Entry] = {}


def entry(name: str, remedy: str, *alarms: Why, told_within_s: float = 0) -> Callable[[Find], Find]:
    def register(find: Find) -> Find:
        ENTRIES[name] = Entry(name, remedy, find, alarms, told_within_s)
        return find

    return register


def suspects(breach: Breach) -> list[tuple[Entry, Culprit]]:
    return [(each, culprit) for each in ENTRIES.values() for culprit in each.find(breach)]


COMES_ON = ("pin-high", "pins-swapped")
FIT_SIGNALS = "Fit train signals, so that the train can be held."


@entry("a sleeping driver", "Fit a train stop, and have trains draw forward only.")
def _sleeping_driver(breach: Breach) -> Iterable[Culprit]:
    train = breach.train
    if train and breach.is_of_a_train and train.plan.driver == "asleep":
        # A train stop rides at the front, so it cannot help a train that sets back.
        heedless = train.passed_at_stop and not (train.cab and train.is_led_by_its_engine)
        if (heedless or train.mode == "on-sight") and (
            breach.rule == "warned" or not train.on_road
        ):
            yield Trait(train.part_of, "driver", "alert")


@entry("a jammed arm", FIT_SIGNALS, Why.ARMS_JAMMED, Why.SWITCH_STUCK)
def _jammed_arm(breach: Breach) -> Iterable[Culprit]:
    if breach.subject == "arms down" and not breach.site.signals:
        yield from breach.faults(["jam"], ["entry"], SEQUENCE_S)


@entry("dark road lights", FIT_SIGNALS, Why.LIGHTS_DARK, told_within_s=JUST_NOW_S)
def _dark_lights(breach: Breach) -> Iterable[Culprit]:
    def darkened(within_s: float) -> list[Fault]:
        lamps = breach.faults(["lamp-out"], [targets.ROAD], within_s)
        return lamps + breach.faults(COMES_ON, [wiring.REDS_OFF], within_s)

    is_unguarded = not breach.site.signals
    if breach.subject == "warning" and is_unguarded:
        yield from darkened(SEQUENCE_S)
    elif breach.subject == "arms down" and is_unguarded:  # the timer relay waits for the reds
        yield from breach.faults(COMES_ON, [wiring.REDS_OFF], SEQUENCE_S)
    elif (breach.rule, breach.subject) == ("warned", "arms"):
        kinds = *targets.OUTAGES, "jam", "pin-low"
        if is_unguarded or breach.faults(kinds, (BARRIER, "entry", "entry.raise"), JUST_NOW_S):
            yield from darkened(JUST_NOW_S)


@entry("a dead amber", "Read the amber back, with `barrier.proved: true`.")
def _dead_amber(breach: Breach) -> Iterable[Culprit]:
    site = breach.site
    is_read_back = any(pin.reads_back == wiring.AMBER for pin in wiring.pins(site))
    if breach.subject == "warning" and not site.signals and not is_read_back:
        yield from breach.faults(["pin-low", "pins-swapped"], [wiring.AMBER], SEQUENCE_S)


@entry(
    "an arm's relay that comes on by itself",
    "Switch both wires of the drive with separate relays, and interlock a motor's two relays.",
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
        "motor": ["entry.raise", "entry.lower", "exit.raise", "exit.lower"],
        "arms": ["entry.lower"] * (breach.rule == "warned"),
        "zone": ["exit.lower"] * (breach.rule == "nobody-shut-in"),
    }
    return breach.faults(COMES_ON, relays.get(breach.subject, []), SEQUENCE_S)


def _welded_signals(breach: Breach, proved: bool) -> Iterable[Culprit]:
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
    world = breach.recorder.world
    is_late = breach.train is not None or len(world.faults) > 1 or breach.subject == "zone"
    return _welded_signals(breach, proved=True) if is_late else ()


@entry(
    "a rogue detector", "Fit a second set of sensors and detectors that holds the road by itself."
)
def _rogue_detector(breach: Breach) -> Iterable[Culprit]:
    if breach.train or breach.subject == "zone":
        detectors = breach.site.stations_in("detector")
        yield from breach.faults(["rogue"], detectors, max(breach.inside_s, PASSAGE_S))


@entry("a rogue barrier", "Feed each signal through contacts of the arms, the reds and the zone.")
def _rogue_barrier(breach: Breach) -> Iterable[Culprit]:
    if breach.site.signals and (breach.rule == "proceed-is-earned" or breach.is_of_a_train):
        yield from breach.faults(["rogue"], [BARRIER], max(breach.inside_s, JUST_NOW_S))


AXLE_COUNTERS = "Fit axle counters, which count every wheel."


def _counts_ends(breach: Breach) -> bool:
    """Its train's track has sensors that do not count every wheel."""
    train = breach.train
    return bool(train and breach.site.sensors[train.way.sensors[0]].type != "axle-counter")


def _traits(breach: Breach, key: str, harmless: object = None) -> Iterable[Culprit]:
    """Of the latest trains on its track."""
    train = breach.train
    for other in breach.recorder.world.railway.recent if train and breach.is_of_a_train else ():
        if train and other.track == train.plan.track and getattr(other, key) != harmless:
            yield Trait(other.id, key, harmless)


@entry("a train that divides between beams", AXLE_COUNTERS)
def _divided(breach: Breach) -> Iterable[Culprit]:
    return _traits(breach, "divides") if _counts_ends(breach) else ()


@entry("a train that divides between markers", AXLE_COUNTERS)
def _half_marked(breach: Breach) -> Iterable[Culprit]:
    """Each part has one marker, so the two seem to lie across the road, hiding what is there."""
    for plan in breach.recorder.world.railway.recent if breach.subject == "zone" else ():
        sensors = breach.site.sensors.values()
        if plan.divides and any((s.track, s.type) == (plan.track, "markers") for s in sensors):
            yield Trait(plan.id, "divides")


@entry("flat wagons under beams", AXLE_COUNTERS)
def _flat(breach: Breach) -> Iterable[Culprit]:
    return _traits(breach, "flat_m", 0) if _counts_ends(breach) else ()


@entry(
    "a vehicle put on the rails", "Close the road by hand first, and reset the track afterwards."
)
def _put_on(breach: Breach) -> Iterable[Culprit]:
    return _traits(breach, "put_on_at_m")


def _levers(breach: Breach, *things: str) -> list[int]:
    """Those of the signals or points that a lever frame's breach is about."""
    thing, *levers = breach.subject.split(" ")
    return list(map(int, levers)) if breach.rule == "locking" and thing in things else []


def _signal_relays(breach: Breach, proved: bool) -> Iterable[Culprit]:
    frame, levers = breach.site.lever_frame, _levers(breach, "signal", "distant")
    for place, lever in enumerate(levers):
        name = next((n for n, s in breach.site.signals.items() if s.lever == lever), None)
        relays = [f"{name}.proceed", f"{name}.caution"] if name else [wiring.levers.signal(lever)]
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
        coils = [wiring.levers.throw(motor, lie) for motor in motors for lie in LIES]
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
            hiding = [wiring.levers.circuit(name) for name in sorted(path.circuits & box.occupied)]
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
        reeds = {wiring.levers.reed(lever, lie) for lie in LIES}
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
        yield from breach.faults(["pin-low", "pins-swapped"], [wiring.levers.BUZZER], JUST_NOW_S)


@entry("a strike-in sensor stuck off", FIT_SIGNALS)
def _dead_strike_in(breach: Breach) -> Iterable[Culprit]:
    if breach.train and breach.is_of_a_train and not breach.site.signals:
        yield from _deaf(breach, breach.train.way.sensors[0])


@entry("a berth sensor stuck off", "Fit one more sensor just inside the home.")
def _dead_berth(breach: Breach) -> Iterable[Culprit]:
    train, site = breach.train, breach.site
    if train and breach.is_of_a_train and site.signals:
        berths = [n for n in train.way.sensors[1:] if -abs(site.sensors[n].at_m) < train.home_m]
        if train.front_m > train.home_m and breach.inside_s > site.timing.approach_locking_s:
            yield from _deaf(breach, berths[-1]) if berths else ()


def _deaf(breach: Breach, sensor: str) -> list[Fault]:
    """The faults that silenced a sensor for the train, if they struck every one of its heads."""
    pins = wiring.head_pins(sensor, breach.site.sensors[sensor])
    found = [breach.faults(["stuck-off", "pin-high"], [pin], breach.inside_s) for pin in pins]
    return list(dict.fromkeys(fault for each in found for fault in each)) if all(found) else []


@entry(
    "an obstacle sensor stuck off", "Fit a camera and an obstacle sensor, which back each other."
)
def _dead_obstacle_sensor(breach: Breach) -> Iterable[Culprit]:
    if breach.subject == "zone":
        kinds = "stuck-off", "pin-high", "pins-swapped", "rogue"
        yield from breach.faults(kinds, [wiring.ZONE_CLEAR, CAMERA], JUST_NOW_S)


def _cab_faults(breach: Breach, kinds: Collection[str], *pins: str) -> list[Fault]:
    """Those that struck these pins of the cab of a train that was then not stopped as it should."""
    train = breach.train
    overran = train and train.passed_at_stop and train.is_led_by_its_engine and breach.is_of_a_train
    if not (train and train.cab and (breach.rule == "train-stop" or overran)):
        return []
    return breach.faults(kinds, [f"{train.cab}.{pin}" for pin in pins], breach.inside_s)


def _brake_faults(breach: Breach, are_known: bool) -> Iterable[Culprit]:
    is_proved = bool(breach.site.train_stop and breach.site.train_stop.proved)
    for fault in _cab_faults(breach, ["pin-high", "pins-swapped"], wiring.cab.BRAKE_OFF):
        if are_known == (is_proved or fault.until_s - fault.at_s > BRAKE_CHECK_S):
            yield fault


@entry(
    "a welded brake relay in a cab",
    "Hold the brake off through two relays in series.",
    Why.BRAKE_FAILED,
    Why.OUTPUT_STUCK_ON,
    Why.CAB_LOST,
    told_within_s=BRAKE_CHECK_S,
)
def _welded_brake(breach: Breach) -> Iterable[Culprit]:
    return _brake_faults(breach, are_known=True)


@entry(
    "a cab's brake relay that sticks for a few seconds",
    "Hold the brake off through two relays in series. `train_stop.proved` raises an alarm.",
)
def _sticking_brake(breach: Breach) -> Iterable[Culprit]:
    return _brake_faults(breach, are_known=False)


@entry(
    "a cab's tag reader that misses both outer markers",
    "Fit a reader that tests itself, and fails its input.",
)
def _dead_tag_reader(breach: Breach) -> Iterable[Culprit]:
    train, stop = breach.train, breach.site.train_stop
    if train and stop:
        second_m = sorted(stop.markers_m)[-2] - train.home_m
        engines = breach.recorder.world.cabs.engines
        if any(each.train is train and each.first_tag_m < second_m for each in engines):
            yield from _cab_faults(breach, ["pin-low", "pins-swapped"], wiring.cab.TAG)


@entry(
    "a cab's odometer that fails near the signal",
    "Run `crossbuck pin-test` after any work on its wires, and do not restart it before proceed.",
    Why.CAB_LOST,
    told_within_s=SEQUENCE_S,
)
def _failed_odometer(breach: Breach) -> Iterable[Culprit]:
    """Crossed wires can look like setting back. Any other fault needs a driver's restart too."""
    is_driven = breach.train is not None and breach.train.plan.driver == "alert"
    kinds = targets.PIN_FAULTS if is_driven else ["pins-swapped"]
    return _cab_faults(breach, kinds, *wiring.cab.ODOMETER)
