"""Faults of a train stop."""

from collections.abc import Collection, Iterable

from crossbuck.site.train_stop import pins as cab_pins
from crossbuck.vital.reasons import Why
from crossbuck_simulator import targets
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.unsurvivable.entries import (
    SEQUENCE_S,
    Breach,
    Culprit,
    entry,
)

BRAKE_CHECK_S = 21
"""A cab checks its braking every 10 s, so its odometer may not show a shorter fault."""


def _cab_faults(breach: Breach, kinds: Collection[str], *pins: str) -> list[Fault]:
    """Those that struck these pins of the cab of a train that was then not stopped as it should."""
    train = breach.train
    overran = train and train.passed_at_stop and train.is_led_by_its_engine and breach.is_of_a_train
    if not (train and train.cab and (breach.rule == "train-stop" or overran)):
        return []
    return breach.faults(kinds, [f"{train.cab}.{pin}" for pin in pins], breach.inside_s)


def _brake_faults(breach: Breach, are_known: bool) -> Iterable[Culprit]:
    is_proved = bool(breach.site.train_stop and breach.site.train_stop.proved)
    for fault in _cab_faults(breach, ["pin-high", "pins-swapped"], cab_pins.BRAKE_OFF):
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
            yield from _cab_faults(breach, ["pin-low", "pins-swapped"], cab_pins.TAG)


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
    return _cab_faults(breach, kinds, *cab_pins.ODOMETER)


@entry("rogue signals", "Keep drivers obeying the lamps, which do not depend on that message.")
def _rogue_signals(breach: Breach) -> Iterable[Culprit]:
    if breach.rule == "train-stop" or (breach.is_of_a_train and breach.site.train_stop):
        yield from breach.faults(
            ["rogue"], breach.site.stations_in("train-warning"), breach.inside_s
        )
