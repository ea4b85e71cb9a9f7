"""Trains that the sensors cannot follow, or that no signal holds."""

from collections.abc import Iterable

from crossbuck.site import wiring
from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck_simulator import limits, targets
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.sensor_kinds import kind_of
from crossbuck_simulator.targets import BROKER
from crossbuck_simulator.unsurvivable.entries import (
    FIT_SIGNALS,
    JUST_NOW_S,
    PASSAGE_S,
    Breach,
    Culprit,
    Trait,
    entry,
)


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


@entry(
    "a rogue detector", "Fit a second set of sensors and detectors that holds the road by itself."
)
def _rogue_detector(breach: Breach) -> Iterable[Culprit]:
    if breach.train or breach.subject == "zone":
        detectors = breach.site.stations_in("detector")
        yield from breach.faults(["rogue"], detectors, max(breach.inside_s, PASSAGE_S))


@entry(
    "a rogue coordinator that the guard cannot check",
    "Put the coordinator and every detector on the barrier's broker, so that it takes two faults.",
)
def _unchecked_coordinator(breach: Breach) -> Iterable[Culprit]:
    """A radio is in the way, or something else has made the guard lose count."""
    site, train = breach.site, breach.train
    if breach.rule == "silence-is-danger" and breach.subject != COORDINATOR:
        yield from breach.faults(["rogue"], [COORDINATOR], JUST_NOW_S)
    elif train or breach.subject == "zone":
        detectors = site.stations_in("detector")
        nodes = {limits.node_of(site, name) for name in (BARRIER, COORDINATOR, *detectors)}
        kinds, parts = (*targets.OUTAGES, "loss", "delay", "corrupt"), (BARRIER, BROKER, *detectors)
        is_cut_off = breach.faults(kinds, parts, max(breach.inside_s, JUST_NOW_S))
        is_misled = train.plan.track in breach.misled_s if train else breach.misled_s
        if len(nodes) > 1 or is_cut_off or is_misled or (train and train.has_set_back):
            yield from breach.faults(["rogue"], [COORDINATOR], max(breach.inside_s, JUST_NOW_S))


WALKING_KMH = 9
AXLE_COUNTERS = "Fit axle counters, which count every wheel."


def _counts_ends(breach: Breach) -> bool:
    """Its train's track has sensors that do not count every wheel."""
    train = breach.train
    return bool(train and not kind_of(breach.site.sensors[train.way.sensors[0]]).counts_wheels)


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


@entry("a herd that beams take for a train", AXLE_COUNTERS)
def _running_herd(breach: Breach) -> Iterable[Culprit]:
    """One that walks is always doubted."""
    world, train = breach.recorder.world, breach.train
    for walker in world.walkers if train and breach.is_of_a_train else ():
        is_running = walker.speed_kmh > min(WALKING_KMH, breach.site.line.speed_kmh / 2)
        if train and is_running and walker.track == train.plan.track:
            yield walker


@entry("a herd that comes through the island's beams", AXLE_COUNTERS)
def _herd_in_the_island(breach: Breach) -> Iterable[Culprit]:
    """Until its tail has been timed it passes for a train, which explains what is on the road."""
    world, site = breach.recorder.world, breach.site
    for walker in world.walkers if breach.subject == "zone" else ():
        west_m, east_m = sorted((walker.from_m, walker.to_m))
        ends = (site.sensors[name] for name in limits.island(site, walker.track))
        beams = [end for end in ends if kind_of(end).is_beam and west_m < end.at_m < east_m]
        if walker.track in world.walked and any(walker.length_m > end.spacing_m for end in beams):
            yield walker


@entry("flat wagons under beams", AXLE_COUNTERS)
def _flat(breach: Breach) -> Iterable[Culprit]:
    return _traits(breach, "flat_m", 0) if _counts_ends(breach) else ()


@entry(
    "a vehicle put on the rails", "Close the road by hand first, and reset the track afterwards."
)
def _put_on(breach: Breach) -> Iterable[Culprit]:
    return _traits(breach, "put_on_at_m")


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
