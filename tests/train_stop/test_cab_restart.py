"""When the driver's button works."""

import pytest

from crossbuck.site import wiring
from crossbuck_train_stop.vital.logic import Cab
from tests.support.logic_bench import LogicBench
from tests.train_stop.bench import SITE, Bench

OUTPUTS = [pin for pin in wiring.pins(SITE, "cab-1") if pin.direction == "out"]


def test_it_holds_the_brake_from_its_start_until_the_driver_presses_the_button():
    levels = {f"cab-1.{pin}": 0 for pin in ("odometer-a", "odometer-b", "tag")}
    bench = LogicBench(Cab, SITE, "cab-1", levels | {"cab-1.restart": 1})
    bench.wait(60)
    for level in (1, None, 1):
        bench.set({"cab-1.restart": level})
    assert bench.outputs == {pin.name: False for pin in OUTPUTS}
    bench.set({"cab-1.restart": 0})
    bench.set({"cab-1.restart": 1})
    assert bench.outputs["cab-1.brake-off"] and bench.outputs["cab-1.power-4"]


def test_a_train_that_was_stopped_short_of_the_band_may_draw_up():
    bench = Bench()
    bench.halt(600)
    assert bench.state.mode == "stopped"
    bench.press()
    assert (bench.state.mode, bench.state.to_signal_m) == ("running", 600)
    bench.stop_in_the_band()


def test_a_driver_who_was_carried_past_the_signal_can_restart():
    bench = Bench(from_m=100)
    bench.roll(-50)
    assert bench.state.mode == "emergency"
    bench.press()
    assert bench.state.braking
    bench.halt(-60)
    bench.press()
    bench.roll(-100)
    assert (bench.state.mode, bench.alarms) == ("running", [])


def test_switching_it_off_and_on_is_no_way_past_a_signal():
    bench = Bench()
    bench.stop_in_the_band()
    bench = Bench(from_m=150, stored=bench.last.stored)
    assert bench.state.braking and not bench.state.may_restart
    bench.show(home="proceed")
    bench.press()
    assert not bench.state.braking and b'"held_by":null' in bench.last.stored


def test_rolling_back_is_no_way_past_a_signal_but_being_towed_away_ends_the_hold():
    bench = Bench()
    bench.stop_in_the_band()
    for at_m, may_restart in ((151, False), (340, False), (360, True)):
        bench.roll(at_m, 2)
        bench.wait(5)
        assert bench.state.may_restart == may_restart


def test_only_pressing_the_button_restarts_it_and_the_briefest_press_will_do():
    bench = Bench(from_m=260)
    bench.stop_in_the_band()
    bench.show(home="proceed")
    bench.set({"cab-1.restart": 0})
    for rocked_to_m in (151, 150):
        bench.roll(rocked_to_m)
    assert bench.state.mode == "stopped" and bench.state.may_restart
    bench.blip("restart", 1)
    assert bench.state.mode == "running" and not bench.state.may_restart


def test_the_button_does_nothing_while_the_train_rolls():
    bench = Bench(from_m=260)
    bench.stop_in_the_band()
    bench.show(home="proceed")
    bench.roll(146, 2)
    bench.press()
    assert bench.state.braking


@pytest.mark.parametrize(("at_m", "is_held"), [(201, False), (200, True), (1, True), (0, False)])
def test_the_button_waits_for_proceed_from_the_band_up_to_the_signal(at_m, is_held):
    bench = Bench(from_m=520)
    bench.halt(at_m)
    assert (bench.state.mode, bench.state.may_restart) == ("stopped", not is_held)


def test_a_held_train_that_is_pushed_past_its_signal_may_go_on_sight():
    bench = Bench(from_m=260)
    bench.stop_in_the_band()
    bench.show(home="proceed")
    bench.roll(0, 2)
    bench.show(home="stop")
    bench.wait(5)
    bench.press()
    assert (bench.state.mode, bench.state.signal) == ("running", None)


def test_switching_it_off_while_it_slows_in_the_band_is_no_way_past_the_signal():
    bench = Bench(from_m=260)
    bench.roll(170, 3)
    assert Bench(from_m=160, stored=bench.last.stored).state.braking


@pytest.mark.parametrize(("towed_m", "may_restart"), [(200, False), (201, True)])
def test_a_hold_that_was_stored_ends_once_the_engine_is_towed_over_200_m(towed_m, may_restart):
    bench = Bench(from_m=150, stored=b'{"held_by":"home"}')
    bench.halt(150 + towed_m)
    assert bench.state.may_restart == may_restart


@pytest.mark.parametrize("stored", [b"{", b'{"version":2}', b'{"held_by":"since-removed"}'])
def test_a_memory_that_makes_no_sense_does_not_strand_the_engine(stored):
    bench = Bench(stored=stored)
    assert (bench.state.mode, bench.state.late_stops) == ("running", 0)


def test_a_train_that_stands_at_the_very_signal_is_held_each_time_it_goes_back():
    bench = Bench(from_m=260)
    bench.show(home="proceed")
    bench.halt(1)
    for _ in range(2):
        bench.show(home="stop")
        assert bench.state.braking and not bench.state.may_restart
        bench.show(home="proceed")
        bench.press()
        assert not bench.state.braking


def test_switching_it_off_during_an_emergency_stop_is_no_way_past_the_signal():
    bench = Bench(from_m=260)
    bench.show(home="proceed")
    bench.roll(170, 9)
    bench.show(home="stop")
    assert bench.state.mode == "emergency"
    assert Bench(from_m=90, stored=bench.last.stored).state.braking


@pytest.mark.parametrize("aspect", ["proceed", "caution"])
def test_a_train_that_its_signal_lets_by_stores_no_hold(aspect):
    bench = Bench(from_m=260)
    bench.show(home=aspect)
    bench.roll(100, 4)
    assert all(b'"held_by":null' in step.stored for _, step in bench.history)


def test_a_button_that_sticks_as_if_pressed_puts_the_brake_back_on_and_raises_an_alarm():
    bench = Bench(from_m=260)
    bench.stop_in_the_band()
    bench.show(home="proceed")
    bench.set({"cab-1.restart": 1})
    bench.wait(2.9)
    assert (bench.state.mode, bench.alarms) == ("running", [])
    bench.wait(0.1)
    assert bench.alarms == [("button-stuck", "cab-1")]
    bench.wait(600)
    assert (bench.state.mode, bench.state.braking, bench.state.power_step) == ("stopped", True, 0)
    bench.set({"cab-1.restart": 0})
    assert (bench.state.mode, bench.alarms) == ("stopped", [])
    bench.press()
    bench.wait(600)
    assert bench.state.mode == "running"


def test_a_button_that_sticks_later_raises_the_alarm_and_leaves_the_train_running():
    bench = Bench()
    bench.set({"cab-1.restart": 1})
    bench.wait(3)
    assert (bench.state.mode, bench.alarms) == ("running", [("button-stuck", "cab-1")])
