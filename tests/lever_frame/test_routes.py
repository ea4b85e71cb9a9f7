from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crossbuck.site.lever_frame import yard
from crossbuck.site.lever_frame.keys import Circuit
from tests.lever_frame.bench import MOTORS, SITE, Bench, site_with

COIL = "points-5-east.throw-reversed"
STORED_BY_VERSION_1 = b'{"version":1,"locked":["2 to 3"]}'


def test_routes_follow_from_the_track():
    found = {r.name: (r.points, r.guarded, r.approach) for r in yard.routes(SITE)}
    assert found == {
        "2 to 3": ({5: "normal"}, ("road", "main-points"), "1-west"),
        "3 to the east": ({}, ("onward",), None),
        "4 to 3": ({5: "reversed"}, ("siding-points", "main-points"), None),
        "4 to siding east": ({5: "normal"}, ("siding-points",), None),
        "6 to siding west": ({5: "reversed"}, ("main-points", "siding-points"), None),
        "6 to the stop board at 60 m": ({5: "normal"}, ("main-points",), None),
    }


def test_each_motor_gets_one_pulse_of_50_ms():
    bench = Bench()
    bench.pull(5)
    bench.wait(60)
    for motor in MOTORS:
        [(on_s, off_s)] = bench.pulses(f"{motor}.throw-reversed")
        assert off_s - on_s == pytest.approx(0.05)
    assert bench.state.points == {5: "reversed"} and bench.outputs["lever-5.green"]


def test_a_motor_rests_for_2_s_however_fast_its_lever_is_worked():
    bench = Bench()
    bench.pull(*[5] * 9)
    bench.wait(5)
    pulses = sorted(bench.pulses(COIL) + bench.pulses("points-5-east.throw-normal"))
    assert len(pulses) > 2
    assert all(later[0] - earlier[1] >= 1.9999 for earlier, later in pairwise(pulses))
    assert bench.state.points == {5: "reversed"}


def test_a_motor_rests_first_after_a_start():
    bench = Bench(reversed_levers=[5])
    assert bench.pulses(COIL)[0][0] - bench.history[0][0] == pytest.approx(2)


def test_jammed_points_are_tried_three_times_and_hold_the_signal():
    bench = Bench()
    bench.jammed.add("points-5-east")
    bench.pull(5, 4)
    bench.wait(600)
    assert len(bench.pulses(COIL)) == 3
    assert (bench.cleared, bench.alarms) == ([], [("points-failed", "5")])
    bench.jammed.clear()
    bench.pull(4, 5)
    bench.wait(3)
    bench.pull(5, 4)
    bench.wait(3)
    assert (bench.cleared, bench.alarms) == ([4], [])


@pytest.mark.parametrize("levels", [{"normal": 0}, {"normal": None}, {"reversed": 1}])
def test_a_signal_returns_to_stop_when_detection_is_lost_and_nothing_is_thrown(levels):
    bench = Bench()
    bench.pull(2, 3, 1)
    bench.set({f"points-5-west.{lie}": level for lie, level in levels.items()})
    assert (bench.cleared, bench.state.asks) == ([3], ())
    bench.wait(60)
    assert bench.state.holds_road == ("2 to 3",)
    assert bench.pulses("points-5-west.throw-normal") == []


def test_a_route_stays_locked_for_its_timer_after_the_signal_is_put_back():
    bench = Bench()
    bench.pull(2, 2)
    bench.wait(118)
    assert bench.lock_on(5) == "Route 2 to 3 is locked."
    assert (bench.state.holds_road, bench.state.asks) == (("2 to 3",), ())
    bench.wait(1.1)
    assert 5 in bench.free and bench.state.holds_road == ()


def test_a_train_replaces_the_signal_and_frees_the_route_with_its_tail():
    bench = Bench()
    bench.pull(2, 3, 1)
    bench.occupy("road")
    assert bench.cleared == [3]
    for circuits in (["road", "main-points"], ["main-points"]):
        bench.occupy(*circuits, for_s=500)
        assert bench.state.routes["2 to 3"] == "in-use"
    bench.occupy("platform", for_s=0.6)
    assert bench.state.holds_road == ()
    bench.occupy()
    assert bench.cleared == [3]


@pytest.mark.parametrize(
    "spells",
    [
        [(["road"], 5)],
        [(["road", "main-points"], 5)],
        [(["main-points"], 5)],
        [(["road"], 5), (["main-points"], 0.3)],
        [(["road"], 5), (["main-points"], 5), (["road", "main-points"], 5), (["road"], 5)],
        [(["road", "main-points"], 1), (["main-points"], 1)],
        [(["road"], 0.001), ([], 30), (["main-points"], 5)],
        [(["road"], 5), ([], 30), (["main-points"], 5)],
        [(["road"], 5), (["road", "main-points"], 5)],
        [(["road"], 5), (["main-points"], 5), (["road", "main-points"], 5)],
    ],
    ids=[
        *("sets-back", "fail-together", "last-alone", "flicker", "followed-in"),
        *("recover-in-turn", "flicker-then-last", "one-then-the-other"),
        *("recover-together", "followed-in-then-vanish"),
    ],
)
def test_what_is_not_a_train_passing_leaves_the_route_to_its_timer(spells):
    bench = Bench()
    bench.pull(2)
    for circuits, for_s in spells:
        bench.occupy(*circuits, for_s=for_s)
    bench.occupy()
    bench.pull(2)
    bench.wait(110)
    assert bench.state.holds_road == ("2 to 3",)
    bench.wait(11)
    assert bench.state.holds_road == ()


@pytest.mark.parametrize(
    ("last_seen_on", "held"), [(["main-points"], ()), (["road", "main-points"], ("2 to 3",))]
)
def test_a_train_frees_a_longer_route_only_from_its_last_circuit_alone(last_seen_on, held):
    split = {"berth": Circuit(from_m=-315, to_m=-50), "road": Circuit(from_m=-50, to_m=50)}
    bench = Bench(site=site_with(circuits=SITE.lever_frame.circuits | split))
    bench.pull(2)
    for circuits in (["berth"], ["road"], last_seen_on, []):
        bench.occupy(*circuits)
    assert bench.state.holds_road == held


def test_a_route_with_one_circuit_is_freed_only_by_its_timer():
    bench = Bench()
    bench.pull(4)
    bench.occupy("siding-points")
    bench.occupy(for_s=119)
    assert bench.state.routes == {"4 to siding east": "in-use"}
    bench.wait(2)
    assert bench.state.routes == {}


def test_points_are_locked_under_a_train():
    bench = Bench()
    bench.occupy("siding-points")
    assert bench.lock_on(5) == "Track circuit siding-points is occupied."


def test_points_are_not_thrown_under_a_train_that_comes_during_the_stroke():
    bench = Bench()
    bench.lift(5)
    bench.occupy("main-points")
    bench.set({"lever-5.reversed": 1})
    bench.wait(5)
    bench.occupy(for_s=0.9)
    bench.occupy("main-points")
    assert bench.pulses(COIL) == []
    bench.occupy()
    assert len(bench.pulses(COIL)) == 1


def test_a_signal_waits_for_its_track_to_be_clear():
    bench = Bench()
    bench.occupy("platform")
    bench.pull(2)
    assert (bench.cleared, bench.state.holds_road) == ([], ())
    bench.occupy()
    assert (bench.cleared, bench.state.asks) == ([2], ("1-west",))


def test_an_opposing_signal_waits_for_a_route_that_is_timing_out():
    bench = Bench()
    bench.pull(2, 2, 6)
    assert bench.state.levers[6].waiting.text == "Route 2 to 3 is locked."
    bench.wait(120)
    assert bench.cleared == [6]


def test_the_distant_needs_both_signals_ahead():
    bench = Bench()
    bench.pull(2, 3, 1)
    bench.occupy("onward")
    assert bench.cleared == [2]


def test_a_locked_route_outlasts_a_restart():
    bench = Bench()
    bench.pull(2)
    assert bench.last.stored == STORED_BY_VERSION_1
    bench = Bench(stored=STORED_BY_VERSION_1)
    assert bench.state.routes == {"2 to 3": "timing"}
    assert bench.state.holds_road == ("2 to 3",) and 5 not in bench.free
    bench.wait(120)
    assert bench.state.routes == {}


@pytest.mark.parametrize(
    "stored", [None, b"", b"{}", b"{", b'{"version":2}', b'{"locked":["9 to 8"]}']
)
def test_a_memory_that_cannot_be_read_locks_every_route(stored):
    assert len(Bench(stored=stored).state.routes) == 6


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(1, 6), st.sampled_from([0, 3, 130])), max_size=25))
def test_whatever_is_pulled_or_forced_no_two_routes_conflict_and_no_coil_stays_on(moves):
    bench, routes = Bench(), {route.name: route for route in yard.routes(SITE)}
    for lever, wait_s in moves:
        bench.force(lever)
        bench.wait(wait_s)
        circuits = [circuit for name in bench.state.routes for circuit in routes[name].circuits]
        assert len(circuits) == len(set(circuits))
        for name in bench.state.routes:
            assert routes[name].points.items() <= bench.state.points.items()
        assert not (bench.alarms and bench.cleared)
    bench.wait(1)
    assert all(off_s - on_s < 0.0501 for on_s, off_s in bench.pulses(COIL))
