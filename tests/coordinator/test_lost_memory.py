"""A memory that cannot be read, and one that cannot be brought up to date."""

import pytest

from crossbuck_coordinator.plan import line_clear
from crossbuck_coordinator.vital.logic import Coordinator
from tests.coordinator.bench import EAST, WEST, Bench, make_site
from tests.support.planned import planned


def faults(bench):
    return [reason.why for reason in bench.logic.faults]


def sweep(bench):
    assert bench.order("reset") is None
    bench.count(*WEST, *EAST)
    bench.wait(600)


@pytest.mark.parametrize("stored", [b"", b"\0" * 400, b'{"version":2}'])
def test_a_lost_memory_keeps_the_road_shut_and_trains_held_until_a_person_says(stored):
    bench = Bench(stored=stored)
    assert faults(bench) == ["may-be-closed", "may-be-local"]
    assert (bench.aspect, bench.held_because.why) == ("stop", "may-be-local")
    bench.restart()
    assert bench.order("auto") is None
    assert (bench.aspect, faults(bench)) == ("caution", ["may-be-closed"])
    assert bench.order("open") == "Trains on track 1 may have been missed."
    sweep(bench)
    bench.restart()
    bench.wait(10)
    assert bench.whys == bench.alarms == ["may-be-closed"]
    assert bench.order("open") is None
    assert (bench.time_to_open(), faults(bench)) == (2, [])


def test_with_no_signals_there_was_no_local_control_to_lose():
    assert faults(Bench(make_site(signals=False), b"")) == ["may-be-closed"]


def test_a_first_start_has_lost_no_order():
    assert planned(Coordinator)(make_site(), "coordinator", None).faults == ()


@pytest.mark.parametrize("action", ["close", "local"])
def test_an_order_that_a_restart_would_undo_is_given_up(action):
    bench = Bench()
    saved = bench.last.stored
    bench.order(action)
    assert bench.logic.fall_back(saved) == [action]
    bench.step()
    assert bench.last.stored == saved and bench.is_open and not bench.alarms
    assert bench.logic.fall_back(saved) == []


def test_an_order_that_a_restart_would_uphold_stands():
    bench = Bench()
    bench.order("close")
    bench.order("local")
    assert bench.logic.fall_back(bench.last.stored) == bench.logic.fall_back(b"") == []
    assert bench.logic.fall_back(None) == ["close", "local"]


def test_open_does_not_shut_a_road_that_is_open():
    bench = Bench()
    assert bench.order("open") is None and bench.is_open


def test_the_end_of_an_order_may_be_forgotten():
    bench = Bench()
    bench.order("close")
    saved = bench.last.stored
    bench.order("open")
    assert bench.logic.fall_back(saved) == [] and bench.logic.may_forget(saved)
    assert bench.time_to_open() == 2


@pytest.mark.parametrize(
    ("sensor", "change"),
    [("west-strike-in", "doubts"), ("west-berth", "doubts"), ("east-berth", "lapses")],
)
def test_a_trouble_on_a_track_outdates_a_memory_that_lacks_it(sensor, change):
    bench = Bench(make_site(tracks=2))
    saved = bench.last.stored
    bench.count("west-strike-in")
    assert bench.logic.may_forget(saved)
    bench.sense(sensor, **{change: 1})
    assert not bench.logic.may_forget(saved)
    assert all(map(bench.logic.may_forget, (bench.last.stored, b"", None)))


def test_a_sweep_may_be_forgotten():
    bench = Bench()
    bench.count("west-strike-in")
    bench.order("reset")
    saved = bench.last.stored
    bench.count(*WEST, *EAST)
    assert bench.status == "in-order" and bench.logic.may_forget(saved)


def test_the_first_baselines_may_not_be_forgotten():
    bench = Bench()
    assert not bench.logic.may_forget(line_clear(bench.site))
