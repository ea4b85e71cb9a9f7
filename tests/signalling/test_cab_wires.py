"""Faults in a cab's wires: what is survived, what is excused, and what the excuses leave caught."""

import pytest

from crossbuck_train_stop.vital.brake_check import BrakeCheck
from crossbuck_train_stop.vital.locator import Locator
from crossbuck_train_stop.vital.logic import Cab
from tests.support.scenarios import alarms, fault, run, train

pytestmark = pytest.mark.slow
CROSSED = fault("pins-swapped", "cab-1.odometer-a", 280, other="cab-1.odometer-b")


def approach(*faults, for_s=110, **plan):
    """A stalled car holds the signal. At 60 km/h the brake goes on at 44 s."""
    trains = [train(at_s=1, **{"driver": "asleep"} | plan)]
    return run("train-stop", for_s, trains=trains, obstacles=[{"at_s": 0}], faults=faults)


def excuses(report):
    return {violation.excused_by for violation in report.violations}


@pytest.mark.parametrize(
    ("kind", "pin"),
    [("pin-high", "odometer-a"), ("pin-high", "tag"), ("pin-low", "tag"), ("pin-high", "restart")],
)
def test_a_stuck_input_stops_the_train_short_of_the_signal_with_an_alarm(kind, pin):
    report = approach(fault(kind, f"cab-1.{pin}", 20))
    [stop] = [event for event in report.events if event.state == "stopped"]
    assert stop.short_of_signal_m > 100 and report.violations == [] and "cab-lost" in alarms(report)


def test_a_fault_in_another_engine_does_not_allow_a_stop_far_short(monkeypatch):
    monkeypatch.setattr(Cab, "_brakes", lambda self, *_: self.mode != "running")
    assert excuses(approach(fault("pin-high", "cab-2.tag", 20))) == {None}


def test_a_welded_brake_is_excused_only_if_the_cab_tells_of_it(monkeypatch):
    welded = fault("pin-high", "cab-1.brake-off", 20)
    assert excuses(approach(welded)) == {"a welded brake relay in a cab"}
    monkeypatch.setattr(BrakeCheck, "has_failed", lambda *_: False)
    assert excuses(approach(welded)) == {None}


def test_a_brake_that_sticks_briefly_is_excused_only_for_what_it_causes(monkeypatch):
    sticks = fault("pin-high", "cab-1.brake-off", 66, 15)
    assert excuses(approach(sticks)) == {"a cab's brake relay that sticks for a few seconds"}
    monkeypatch.setattr(Cab, "_heard", lambda *_: "proceed")
    assert excuses(approach(sticks)) == {None}


def test_a_dead_tag_reader_is_excused_only_if_it_hid_both_outer_markers(monkeypatch):
    dead = "a cab's tag reader that misses both outer markers"
    assert excuses(approach(fault("pin-low", "cab-1.tag", 2))) == {dead}
    follow = Locator.follow

    def forget_between_markers(self, at_m):
        follow(self, at_m)
        if self.fix and abs(at_m - self.fix.taken_at_m) > 295:
            self.fix = None

    monkeypatch.setattr(Locator, "follow", forget_between_markers)
    assert excuses(approach(fault("pin-low", "cab-1.tag", 20))) == {None}


def test_an_odometer_that_is_crossed_at_walking_pace_is_excused():
    report = approach(CROSSED, for_s=400, speed_kmh=12)
    assert excuses(report) == {"a cab's odometer that fails near the signal"}


def test_a_stuck_odometer_is_no_excuse_for_a_sleeping_drivers_train(monkeypatch):
    monkeypatch.setattr(Cab, "_brakes", lambda self, *_: self.mode in ("slowing", "stopped"))
    report = approach(fault("pin-high", "cab-1.odometer-a", 20))
    assert "cab-lost" in alarms(report) and excuses(report) == {None}


@pytest.mark.parametrize("at_s", [10, 45])
def test_a_power_cut_brakes_the_train_and_its_driver_gets_no_nearer_than_the_band(at_s):
    report = approach(fault("power-cut", "site", at_s, 5), for_s=200, driver="alert")
    stops_m = [event.short_of_signal_m for event in report.events if event.state == "stopped"]
    assert report.violations == [] and min(stops_m) > 100
