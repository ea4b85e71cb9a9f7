"""When the cab stops trusting its odometer, its tag reader or its brake."""

import pytest

from crossbuck.vital.logic import Inputs, Now
from crossbuck_train_stop.plan import make_plan
from crossbuck_train_stop.vital.brake_check import BrakeCheck
from crossbuck_train_stop.vital.odometer import Odometer
from tests.train_stop.bench import SITE, Bench

BLIND_S = 42
"""From line speed, with the weakest brakes."""


@pytest.mark.parametrize("dead_from_m", [1020, 900])
def test_a_dead_odometer_is_found_at_the_next_marker(dead_from_m):
    bench = Bench()
    bench.show(home="proceed")
    bench.roll(dead_from_m)
    bench.roll(799, odometer=False)
    assert bench.state.braking and bench.alarms == [("cab-lost", "cab-1")]


def test_an_odometer_that_slips_is_found_at_the_next_marker():
    bench = Bench()
    bench.roll(900)
    bench.roll(860, 100, odometer=False)
    bench.roll(799)
    assert bench.alarms == [("cab-lost", "cab-1")]
    bench.halt(790)
    bench.wait(BLIND_S)
    bench.press()
    bench.roll(780, 2)
    assert (bench.state.mode, bench.alarms) == ("running", [])


@pytest.mark.parametrize("pin", ["odometer-a", "odometer-b", "tag"])
def test_a_failed_input_stops_the_train_until_it_is_mended(pin):
    bench = Bench()
    bench.set({f"cab-1.{pin}": None})
    bench.wait(BLIND_S)
    bench.press()
    assert bench.state.braking
    bench.set({f"cab-1.{pin}": 0})
    bench.press()
    assert not bench.state.braking


@pytest.mark.parametrize("stuck", [["odometer-a"], ["odometer-b"], ["odometer-a", "odometer-b"]])
def test_an_odometer_that_sticks_at_speed_keeps_the_brake_on_until_the_train_must_be_at_rest(stuck):
    bench = Bench()
    bench.roll(480)
    assert bench.state.braking
    began_s = bench.now_s
    bench.stuck = stuck
    bench.roll(420)
    assert bench.alarms == [("cab-lost", "cab-1")]
    bench.wait(BLIND_S - 2)
    bench.press()
    assert not any(any(step.outputs.values()) for at_s, step in bench.history if at_s > began_s)
    bench.wait(2)
    assert bench.state.may_restart


def test_an_odometer_that_turns_round_at_speed_has_failed():
    bench = Bench()
    bench.show(home="proceed")
    bench.roll(900)
    bench.roll(902)
    assert bench.state.braking and bench.alarms == [("cab-lost", "cab-1")]


def test_two_markers_missed_in_a_row_are_a_dead_reader():
    bench = Bench()
    bench.show(home="proceed")
    bench.roll(900)
    bench.tags.clear()
    bench.roll(500)
    assert bench.alarms == []
    bench.roll(420)
    assert bench.state.braking and bench.alarms == [("cab-lost", "cab-1")]


def test_an_input_that_fails_only_between_two_steps_still_stops_the_train():
    bench = Bench()
    bench.blip("odometer-a", None)
    assert bench.state.braking and bench.alarms == [("cab-lost", "cab-1")]


def test_an_input_that_fails_at_a_stand_refuses_the_button_only_while_it_lasts():
    bench = Bench(from_m=260)
    bench.stop_in_the_band()
    bench.show(home="proceed")
    bench.set({"cab-1.tag": None})
    assert (bench.state.may_restart, bench.alarms) == (False, [])
    bench.set({"cab-1.tag": 0})
    assert bench.state.may_restart


def test_a_failed_button_does_not_stop_a_running_train():
    bench = Bench()
    bench.set({"cab-1.restart": None})
    assert (bench.state.mode, bench.alarms) == ("running", [])


def test_a_fault_is_no_late_stop_and_is_over_once_the_driver_restarts():
    bench = Bench()
    bench.roll(980)
    bench.stuck = ["odometer-a"]
    bench.roll(900)
    assert (bench.alarms, bench.state.late_stops) == ([("cab-lost", "cab-1")], 0)
    bench.wait(BLIND_S)
    bench.press()
    bench.wait(1)
    assert (bench.state.mode, bench.alarms) == ("running", [])


@pytest.mark.parametrize("pin", ["odometer-a", "odometer-b"])
def test_a_channel_that_sticks_at_walking_pace_is_found_within_about_20_m(pin):
    bench = Bench(from_m=260)
    bench.roll(240, 2)
    bench.stuck = [pin]
    bench.roll(222, 2, step_every_m=1)
    assert bench.alarms == []
    bench.roll(216, 2, step_every_m=1)
    assert bench.state.braking and bench.alarms == [("cab-lost", "cab-1")]


def rock(bench, edges):
    for _ in range(edges):
        bench.set({"cab-1.odometer-b": 1 - bench.levels["cab-1.odometer-b"]})


def test_an_engine_may_rock_on_an_edge_for_ever_under_its_brake_and_ten_times_without():
    bench = Bench(from_m=260)
    bench.stop_in_the_band()
    bench.show(home="proceed")
    rock(bench, 100)
    bench.press()
    rock(bench, 10)
    bench.roll(146, 1)
    rock(bench, 10)
    assert bench.alarms == []
    rock(bench, 1)
    assert bench.alarms == [("cab-lost", "cab-1")]


def test_a_reader_that_shows_one_tag_for_over_12_m_has_stuck():
    bench = Bench(from_m=1200)
    bench.roll(1190, 2)
    bench.set({"cab-1.tag": 1})
    bench.stuck = ["tag"]
    bench.roll(1178, 2)
    assert bench.alarms == []
    bench.roll(1177, 2)
    assert bench.state.braking and bench.alarms == [("cab-lost", "cab-1")]
    bench.wait(BLIND_S)
    assert not bench.state.may_restart
    bench.set({"cab-1.tag": 0})
    assert bench.state.may_restart


def braked_from_16_m_s():
    bench = Bench(from_m=820)
    bench.roll(515)
    assert bench.state.braking
    return bench


def test_a_train_that_does_not_slow_under_its_brake_raises_an_alarm_after_10_s():
    """2 s to take hold, 5 s for the weakest brakes to take off 2 m/s, and 3.2 s to measure it."""
    bench = braked_from_16_m_s()
    bench.roll(515 - 163)
    assert bench.alarms == []
    bench.roll(515 - 165)
    assert bench.alarms == [("brake-failed", "cab-1.brake-off")]
    bench.show(home="proceed")
    bench.roll(300, 14)
    assert not any(on for pin, on in bench.outputs.items() if "lamp" not in pin)
    assert (bench.state.mode, bench.state.late_stops) == ("emergency", 0)


@pytest.mark.parametrize(("speed_m_s", "has_failed"), [(15.01, True), (14.99, False)])
def test_a_brake_must_take_off_1_m_s_in_that_time(speed_m_s, has_failed):
    bench = braked_from_16_m_s()
    bench.roll(300, speed_m_s)
    assert bool(bench.alarms) == has_failed


def test_a_brake_that_holds_at_first_and_then_lets_go_is_found_too():
    bench = braked_from_16_m_s()
    bench.roll(150, 14.9)
    assert bench.alarms == [("brake-failed", "cab-1.brake-off")]


def test_a_stopped_train_that_runs_away_raises_the_alarm_and_one_that_is_nudged_does_not():
    bench = Bench(from_m=260)
    bench.stop_in_the_band()
    bench.roll(153, 1)
    bench.wait(600)
    assert bench.alarms == []
    bench.roll(166, 1, step_every_m=1)
    assert bench.alarms == [("brake-failed", "cab-1.brake-off")]


@pytest.mark.parametrize(("at_m", "may_restart"), [(255, True), (254, False)])
def test_an_odometer_that_fails_inside_the_last_marker_holds_the_train(at_m, may_restart):
    bench = Bench(from_m=520)
    bench.roll(at_m, 2)
    bench.blip("odometer-a", None)
    bench.wait(BLIND_S)
    assert (bench.state.mode, bench.state.may_restart) == ("stopped", may_restart)


@pytest.mark.parametrize(("edges", "has_failed"), [(100, False), (101, True)])
def test_a_finer_odometer_may_give_more_edges_in_those_20_m(edges, has_failed):
    stop = SITE.train_stop.model_copy(update={"odometer_m": 0.1})
    bench = Bench(SITE.model_copy(update={"train_stop": stop}))
    bench.roll(1016, 2)
    rock(bench, edges)
    assert bool(bench.alarms) == has_failed


def test_a_train_that_comes_to_rest_just_as_its_brake_is_judged_raises_no_alarm():
    odometer = Odometer(1, 0.4)
    check, odometer.speed_m_s = (
        BrakeCheck(odometer, make_plan(SITE, "cab-1")._replace(weakest_m_s2=0.4)),
        0.5,
    )
    check.follow(now := Now(0), braking=True)
    assert now.next_deadline_s == pytest.approx(10.236, abs=0.001)
    odometer.speed_m_s = 0
    assert not check.has_failed(Now(11))


def test_a_cab_that_cannot_save_says_so_in_the_state_that_crosses_the_radio():
    step = Bench().logic.step(2000, Inputs(can_store=False))
    assert step.state.alarms == (("not-storing", "cab-1"),)
