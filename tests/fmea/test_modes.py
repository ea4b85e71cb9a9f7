"""The list of faults comes from the site, and leaves nothing out."""

import pytest

from crossbuck.site.load import BUNDLED, load_site
from crossbuck_cli.main import parse
from crossbuck_simulator import targets
from crossbuck_simulator.fmea.modes import AS_LOSS, ECHOES, Mode, as_tried, modes, parts


@pytest.mark.parametrize("name", BUNDLED)
def test_every_pin_that_check_lists_is_stuck_both_ways_and_no_fault_comes_twice(name):
    args = parse(["check", name])
    pins = [pin["name"] for pin in args.run(args).data["pins"]]
    found = [(mode.target, mode.kind) for mode in modes(load_site(name))]
    assert pins and {(pin, kind) for pin in pins for kind in ("pin-high", "pin-low")} <= {*found}
    assert len(found) == len(set(found))


@pytest.mark.parametrize("name", BUNDLED)
def test_whatever_a_scenario_can_strike_is_struck(name):
    site = load_site(name)
    found = modes(site)
    for kind in set(targets.KINDS) - {AS_LOSS, *ECHOES, "pins-swapped"}:
        possible = {part for named in targets.choices(site, kind).values() for part in named}
        struck = {part for mode in found if mode.kind == kind for part in parts(site, mode)}
        assert struck == possible, kind


def test_only_like_pins_of_one_device_are_swapped():
    swaps = {(m.target, m.other) for m in modes(load_site("rural")) if m.kind == "pins-swapped"}
    assert len(swaps) == 6 + 1 + 2
    assert swaps >= {
        ("west-berth.west-clear", "west-berth.east-clear"),
        ("entry.up", "entry.down"),
        ("east-home.proceed", "east-home.caution"),
    }


def test_a_name_for_several_stations_is_not_a_single_fault():
    names = {mode.target for mode in modes(load_site("rural")) if mode.kind == "restart"}
    assert {"detector-west", "broker"} <= names and "detector" not in names


def test_the_cab_that_a_train_takes_stands_for_the_others():
    swap = Mode("cab-2.odometer-a", "pins-swapped", "cab-2.odometer-b")
    tried = as_tried(load_site("train-stop"), swap)
    assert (tried.target, tried.other) == ("cab-1.odometer-a", "cab-1.odometer-b")
