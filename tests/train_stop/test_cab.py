"""When the cab takes power off and brakes."""

import pytest

from crossbuck.site.signals.keys import Signal
from tests.train_stop.bench import SITE, Bench

STORED_BY_VERSION_1 = b'{"version":1,"late_stops":1,"held_by":null}'


def test_with_proceed_it_does_nothing_and_forgets_the_signal_at_the_road():
    bench = Bench()
    bench.show(home="proceed")
    bench.roll(-352)
    bench.show(home="stop")
    bench.roll(-450)
    assert [on for _, on in bench.changes(lambda step: step.outputs["cab-1.power-4"])] == [True]
    assert bench.state.signal is None


@pytest.mark.parametrize("aspects", [{}, {"home": "stop"}, {"another": "proceed"}])
def test_without_proceed_power_comes_off_in_four_steps_and_then_the_brake_goes_on(aspects):
    bench = Bench()
    bench.show(**aspects)
    bench.roll(500)
    _, *steps = bench.changes(lambda s: sum(s.outputs[f"cab-1.power-{n}"] for n in (1, 2, 3, 4)))
    assert [(round(at_s - steps[0][0], 3), n) for at_s, n in steps] == [
        (0, 3),
        (2, 2),
        (4, 1),
        (6, 0),
    ]
    braked_s, is_off = bench.changes(lambda step: step.outputs["cab-1.brake-off"])[-1]
    assert braked_s > steps[-1][0] and not is_off


def test_only_the_driver_restarts_it_and_only_after_proceed():
    bench = Bench()
    bench.stop_in_the_band()
    bench.press()
    bench.show(home="proceed")
    bench.wait(600)
    assert bench.state.braking and bench.outputs["cab-1.clear-lamp"]
    bench.press()
    assert (bench.state.mode, bench.state.power_step) == ("running", 4)


def test_proceed_that_is_lost_too_late_brakes_fully_at_once_and_is_stored():
    bench = Bench()
    bench.show(home="proceed")
    bench.roll(300)
    bench.show()
    assert not any(bench.outputs.values())
    assert bench.alarms == [("too-late-to-stop", "home")]
    assert Bench(stored=bench.last.stored).state.late_stops == 1
    bench.show(home="proceed")
    bench.roll(200)
    assert bench.state.braking
    assert Bench(stored=STORED_BY_VERSION_1).state.late_stops == 1


def test_caution_is_passed_slowly():
    bench = Bench()
    bench.show(home="caution")
    bench.roll(400)
    assert (bench.state.mode, bench.state.braking) == ("creeping", True)


def test_it_heeds_only_the_signal_for_its_own_track_and_direction():
    homes = {
        f"{s}-{n}": Signal(track=n, side=s, distance_m=400)
        for n in (1, 2)
        for s in ("west", "east")
    }
    site = SITE.model_copy(update={"signals": homes})
    for own in homes:
        bench = Bench(site, own)
        bench.show(**{name: "stop" if name == own else "proceed" for name in homes})
        bench.roll(600)
        assert (bench.state.signal, bench.state.mode) == (own, "slowing")


@pytest.mark.parametrize("aspects", [{}, {"home": "stop"}])
@pytest.mark.parametrize("past_m", [1, 340])
def test_proceed_that_is_lost_between_the_signal_and_the_road_brakes_fully(aspects, past_m):
    bench = Bench()
    bench.show(home="proceed")
    bench.roll(-past_m)
    bench.show(**aspects)
    assert not any(bench.outputs.values())
    assert (bench.alarms, bench.state.late_stops) == ([("too-late-to-stop", "home")], 1)
    bench.halt(-past_m - 6)
    bench.press()
    bench.roll(-400)
    assert bench.state.mode == "running"


def test_a_home_that_a_lever_works_may_go_back_behind_the_train_but_not_fall_silent():
    home = SITE.signals["home"].model_copy(update={"lever": 2})
    bench = Bench(SITE.model_copy(update={"signals": {"home": home}}))
    bench.show(home="proceed")
    bench.roll(-5)
    bench.show(home="stop")
    assert bench.state.mode == "running"
    bench.show()
    assert bench.state.mode == "emergency"


@pytest.mark.parametrize(("past_m", "mode"), [(350, "emergency"), (351, "running")])
def test_it_heeds_the_signal_behind_it_until_50_m_from_the_road(past_m, mode):
    bench = Bench(from_m=20)
    bench.show(home="proceed")
    bench.roll(-past_m)
    bench.show(home="stop")
    assert bench.state.mode == mode


def test_a_train_that_sets_back_from_the_road_no_longer_heeds_the_signal_that_it_passed():
    bench = Bench(from_m=20)
    bench.show(home="proceed")
    bench.halt(-50)
    bench.roll(-40, 2)
    bench.show(home="stop")
    assert bench.state.mode == "running"


@pytest.mark.parametrize(("at_m", "mode"), [(150, "stopped"), (50, "stopped"), (-50, "running")])
def test_proceed_that_is_lost_while_the_train_stands_is_no_late_stop(at_m, mode):
    bench = Bench(from_m=260)
    bench.show(home="proceed")
    bench.halt(at_m)
    bench.show(home="stop")
    assert (bench.state.mode, bench.alarms, bench.state.late_stops) == (mode, [], 0)


@pytest.mark.parametrize(("aspect", "mode"), [("stop", "slowing"), ("caution", "creeping")])
def test_a_train_that_rolls_back_while_it_is_being_slowed_is_braked(aspect, mode):
    bench = Bench(from_m=260)
    bench.show(home=aspect)
    bench.roll(170, 3)
    assert bench.state.mode == mode
    bench.roll(175, 3)
    assert not any(bench.outputs.values())
    bench.roll(165, 3)
    assert bench.state.braking and (bench.alarms, bench.state.late_stops) == ([], 0)
    bench.wait(5)
    assert bench.state.may_restart == (aspect == "caution")


def test_a_driver_who_is_stopped_short_of_the_band_may_back_away():
    bench = Bench()
    bench.halt(600)
    bench.roll(603, 1)
    bench.wait(5)
    bench.press()
    bench.roll(900, 5)
    assert (bench.state.mode, bench.state.power_step) == ("running", 4)


@pytest.mark.parametrize(("past_m", "back_m"), [(50, 10), (2, 4)])
def test_a_train_that_rolls_back_beyond_the_signal_heeds_it_again_as_it_goes_on(past_m, back_m):
    bench = Bench(from_m=20)
    bench.show(home="proceed")
    bench.roll(-past_m, 2)
    bench.roll(back_m - past_m, 2)
    bench.show(home="stop")
    bench.roll(back_m - past_m - 2, 2)
    assert (bench.state.mode, bench.alarms) == ("emergency", [("too-late-to-stop", "home")])


def test_a_train_that_has_backed_out_past_its_signal_comes_up_to_it_afresh():
    bench = Bench(from_m=20)
    bench.show(home="proceed")
    bench.roll(-10, 3)
    bench.roll(400, 3)
    bench.show(home="stop")
    bench.roll(390, 3)
    assert bench.state.mode == "running"
