"""A cab that restarts on its way to a signal. The last marker before the band is at 250 m."""

import pytest

from tests.train_stop.bench import SITE, Bench

LOST = [("cab-lost", "cab-1")]


def stored_at(at_m, speed_m_s, aspect="stop"):
    """What a cab has stored by then. With no speed, it is standing."""
    bench = Bench()
    bench.show(home="proceed")
    bench.roll(at_m + 5 + round(2 * speed_m_s))
    bench.roll(at_m, speed_m_s or 2)
    bench.wait(0 if speed_m_s else 5)
    bench.show(home=aspect)
    return bench.last.stored


@pytest.mark.parametrize("aspect", ["stop", "proceed"])
@pytest.mark.parametrize(("at_m", "speed_m_s"), [(215, 0), (215, 6), (500, 16), (30, 16), (1, 0)])
def test_one_that_may_be_inside_the_last_marker_waits_for_proceed(at_m, speed_m_s, aspect):
    bench = Bench(from_m=at_m, stored=stored_at(at_m, speed_m_s, aspect))
    bench.show(home="stop")
    bench.wait(600)
    bench.press()
    assert bench.state.braking and not bench.state.may_restart and bench.alarms == LOST
    bench = Bench(from_m=at_m, stored=bench.last.stored)
    assert bench.state.braking
    bench.show(home="proceed")
    assert bench.alarms == []
    bench.press()
    bench.roll(at_m - 3, 2)
    assert (bench.state.mode, bench.state.power_step, bench.alarms) == ("running", 4, [])


@pytest.mark.parametrize(
    ("at_m", "speed_m_s", "is_held"),
    [(265, 0, False), (264, 0, True), (419, 10, False), (418, 10, True)],
)
def test_it_allows_for_weak_brakes_that_come_on_late(at_m, speed_m_s, is_held):
    """254 m to the outer tag and 10 m of drift. At 10 m/s, 2.95 s and 125 m of braking too."""
    assert Bench(from_m=260, stored=stored_at(at_m, speed_m_s)).state.braking == is_held


def test_one_further_out_creeps_to_the_next_marker_and_is_stopped_in_the_band():
    bench = Bench(from_m=480, stored=stored_at(480, 0))
    for at_m, speed_kmh, power_step, braking in (
        (440, 17, 1, False),
        (420, 20.2, 0, True),
        (260, 17, 1, False),
    ):
        bench.roll(at_m, speed_kmh / 3.6)
        state = bench.state
        assert (state.mode, state.power_step, state.braking) == ("creeping", power_step, braking)
    assert bench.alarms == []
    bench.stop_in_the_band()


def test_one_that_hears_proceed_need_not_creep_until_it_loses_that():
    bench = Bench(from_m=480, stored=stored_at(480, 0))
    bench.show(home="proceed")
    bench.roll(400, 8)
    assert (bench.state.mode, bench.state.power_step) == ("running", 4)
    bench.show(home="stop")
    assert (bench.state.mode, bench.state.braking) == ("creeping", True)


def test_one_that_restarts_again_before_a_marker_is_held_only_if_it_has_moved_off():
    standing = Bench(from_m=480, stored=stored_at(480, 0))
    moved_off = standing.last.stored
    assert Bench(from_m=240, stored=moved_off).state.braking
    never_released = standing.history[0][1].stored
    assert not Bench(from_m=480, stored=never_released).state.braking


@pytest.mark.parametrize("stored", [stored_at(215, 0), b'{"held_by":"home"}'])
def test_one_that_is_surely_short_of_its_signal_stops_again_if_that_goes_back(stored):
    bench = Bench(from_m=190, stored=stored)
    bench.show(home="proceed")
    bench.press()
    bench.roll(150, 3)
    bench.show(home="stop")
    assert bench.state.mode == "emergency"
    bench.wait(5)
    assert not bench.state.may_restart


@pytest.mark.parametrize(("at_m", "mode"), [(165, "emergency"), (164, "creeping")])
def test_one_that_may_have_run_past_its_signal_is_not_stopped_on_the_road(at_m, mode):
    bench = Bench(from_m=-200, stored=stored_at(at_m, 10, "proceed"))
    bench.show(home="proceed")
    bench.press()
    bench.roll(-400, 4)
    bench.show(home="stop")
    assert (bench.state.mode, bench.alarms) == (mode, [])


def test_one_that_meets_no_marker_in_the_widest_gap_between_two_has_left_them_behind():
    """300 m, and the drift that is allowed over it."""
    bench = Bench(from_m=-100, stored=stored_at(480, 0))
    bench.roll(-440, 4)
    assert bench.state.mode == "creeping"
    bench.roll(-441, 4)
    assert bench.state.mode == "running"
    assert Bench(stored=bench.last.stored).state.mode == "running"


def test_a_held_one_that_is_drawn_past_a_marker_knows_its_place_again():
    bench = Bench(from_m=260, stored=stored_at(500, 16))
    bench.roll(245, 3)
    bench.wait(5)
    assert bench.state.may_restart and bench.alarms == []


def test_rolling_back_does_not_make_it_forget_the_signal():
    bench = Bench(from_m=260)
    bench.roll(215, 2)
    bench.roll(220, 2)
    assert Bench(from_m=220, stored=bench.last.stored).state.braking


def test_it_stores_nothing_of_a_signal_that_it_has_passed_or_that_faces_the_other_way():
    passed, leaving = Bench(from_m=260), Bench(from_m=-20)
    passed.show(home="proceed")
    passed.roll(-1)
    leaving.roll(215)
    for bench in (passed, leaving):
        assert bench.last.stored == b'{"version":1,"late_stops":0,"held_by":null}'


def test_one_that_was_carried_past_a_signal_at_stop_may_still_go_on_sight():
    bench = Bench(from_m=20)
    bench.roll(0, 3)
    assert Bench(from_m=-10, stored=bench.last.stored).state.mode == "running"


def test_a_signal_that_has_since_been_removed_holds_nothing():
    stored = stored_at(215, 0).replace(b"home", b"gone")
    assert Bench(stored=stored).state.mode == "running"


def test_with_no_marker_short_of_the_band_it_always_waits_for_proceed():
    stop = SITE.train_stop.model_copy(update={"farthest_m": 1000})
    site = SITE.model_copy(update={"train_stop": stop})
    bench = Bench(site)
    bench.show(home="proceed")
    bench.roll(990, 2)
    assert Bench(site, stored=bench.last.stored).state.braking


def test_a_marker_at_the_very_edge_of_the_band_is_too_late_to_count():
    stop = SITE.train_stop.model_copy(update={"farthest_m": 250})
    site = SITE.model_copy(update={"train_stop": stop})
    bench = Bench(site, from_m=520)
    bench.show(home="proceed")
    bench.roll(400, 2)
    assert Bench(site, stored=bench.last.stored).state.braking


def both_ways():
    east = SITE.signals["home"].model_copy(update={"side": "east"})
    return SITE.model_copy(update={"signals": SITE.signals | {"east": east}})


def test_one_that_meets_the_far_sides_markers_has_passed_its_signal_and_is_leaving():
    bench = Bench(both_ways(), "east", from_m=-20, stored=stored_at(480, 0))
    bench.roll(10, 4)
    assert bench.state.mode == "running" and b"approach" not in bench.last.stored


def test_another_signals_marker_just_beyond_a_signal_does_not_end_the_heed_of_it():
    bench = Bench(both_ways(), from_m=20)
    bench.tags |= {-m - 100: n for m, n in Bench(both_ways(), "east").tags.items()}
    bench.show(home="proceed")
    bench.roll(-120, 4)
    bench.show(home="stop")
    assert bench.state.mode == "emergency"


def test_a_train_that_slides_past_a_signal_at_stop_is_not_taken_to_have_been_let_by():
    bench = Bench(from_m=260)
    bench.roll(-5, 2)
    assert (bench.state.signal, bench.state.braking) == ("home", True)
    bench = Bench(from_m=8)
    bench.roll(-5, 2)
    assert (bench.state.signal, bench.state.mode) == ("home", "emergency")
