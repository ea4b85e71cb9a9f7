"""The curve that the cab brakes by. It plans on 0.35 m/s², to a point 150 m short of the signal."""

import pytest

from tests.train_stop.bench import Bench


def test_at_16_m_s_power_starts_to_come_off_643_m_out_and_the_brake_goes_on_at_515_m():
    bench = Bench()
    for at_m, power_step, braking in (
        (644, 4, False),
        (643, 3, False),
        (516, 0, False),
        (515, 0, True),
    ):
        bench.roll(at_m)
        assert (bench.state.power_step, bench.state.braking) == (power_step, braking)


def test_the_brake_comes_off_a_tenth_under_the_curve_and_goes_on_again_at_the_curve():
    bench = Bench(from_m=820)
    bench.roll(510)
    for at_m, speed_m_s, braking in ((490, 14.5, True), (470, 13, False), (440, 14, False)):
        bench.roll(at_m, speed_m_s)
        assert (bench.state.mode, bench.state.braking) == ("slowing", braking)
    bench.roll(420, 14)
    assert bench.state.braking


@pytest.mark.parametrize(("at_m", "braking"), [(201, False), (200, True)])
def test_a_brake_that_is_on_in_the_band_stays_on_however_slow_the_train(at_m, braking):
    bench = Bench(from_m=520)
    bench.roll(at_m + 1, 8)
    assert bench.state.braking
    bench.roll(at_m, 0.5)
    assert (bench.state.mode, bench.state.braking) == ("slowing", braking)


def test_a_slow_train_coasts_to_the_middle_of_the_band():
    bench = Bench(from_m=260)
    bench.roll(152, 1)
    assert (bench.state.mode, bench.state.braking) == ("slowing", False)
    bench.roll(151, 1)
    assert bench.state.braking


@pytest.mark.parametrize(("at_m", "mode"), [(420, "slowing"), (419, "emergency")])
def test_it_is_too_late_once_the_weakest_brakes_cannot_stop_100_m_short(at_m, mode):
    bench = Bench(from_m=520)
    bench.show(home="proceed")
    bench.roll(at_m)
    bench.show(home="stop")
    assert (bench.state.mode, bench.state.late_stops) == (mode, mode == "emergency")


def test_a_signal_that_clears_while_it_is_slowing_is_passed_at_20_kmh():
    bench = Bench(from_m=260)
    bench.roll(190, 4)
    assert bench.state.mode == "slowing"
    bench.show(home="proceed")
    for at_m, speed_kmh, power_step, braking in (
        (140, 17, 1, False),
        (120, 19.8, 0, False),
        (100, 20.2, 0, True),
        (80, 18.2, 0, True),
        (1, 17.8, 1, False),
    ):
        bench.roll(at_m, speed_kmh / 3.6)
        state = bench.state
        assert (state.mode, state.power_step, state.braking) == ("creeping", power_step, braking)
    bench.roll(0, 5)
    assert (bench.state.mode, bench.state.power_step) == ("running", 4)


def test_caution_leaves_the_train_to_its_driver_until_it_must_begin_to_slow():
    bench = Bench(from_m=820)
    bench.show(home="caution")
    bench.roll(644)
    assert bench.state.mode == "running"
    bench.roll(643)
    assert (bench.state.mode, bench.state.power_step) == ("creeping", 0)


@pytest.mark.parametrize(("at_m", "mode"), [(160, "slowing"), (110, "emergency")])
def test_a_creeping_train_is_stopped_if_its_signal_goes_back(at_m, mode):
    bench = Bench(from_m=260)
    bench.show(home="caution")
    bench.roll(at_m, 4)
    bench.show(home="stop")
    assert (bench.state.mode, bench.state.braking) == (mode, True)


def test_a_train_that_turns_towards_a_signal_past_the_middle_of_the_band_is_braked_at_once():
    bench = Bench(from_m=-20)
    bench.halt(140)
    bench.roll(138, 2)
    assert (bench.state.mode, bench.state.braking) == ("slowing", True)
