"""When a pulled lever's signal clears, and what the frame says that it is waiting for."""

import math

import pytest

from crossbuck.site.lever_frame.keys import Post
from crossbuck.vital.messages import TrainWarningState
from crossbuck.vital.reasons import Reason, Why
from tests.lever_frame.bench import SITE, Bench, site_with

UNLOCKED = ("2,Home,signal,,,", "3,Starter,signal,,,", "4,Exit,signal,,,", "6,Back,signal,,,")
POINTS = "5,Crossover,points,,,"


def test_a_signal_waits_for_its_points_to_be_detected_and_their_pulse_to_end():
    bench = Bench()
    bench.jammed.add("points-5-east")
    bench.pull(5, 4)
    assert bench.waits_for(4) == "Points 5 are not detected."
    bench.jammed.clear()
    bench.wait(3)
    [(cleared_s, _)] = bench.changes(lambda step: step.state.cleared)
    assert cleared_s == bench.pulses("points-5-east.throw-reversed")[-1][1]


def test_a_signal_clears_once_its_circuits_have_been_clear_for_1_s():
    bench = Bench()
    bench.occupy("onward")
    bench.pull(3)
    bench.occupy(for_s=0.99)
    assert (bench.waits_for(3), bench.state.occupied) == (
        "Track circuit onward is occupied.",
        ("onward",),
    )
    bench.wait(0.02)
    assert (bench.cleared, bench.waits_for(3), bench.state.occupied) == ([3], None, ())


def test_a_signal_that_the_points_give_no_route_stays_at_stop():
    trailing = {4: Post(at_m=150, trains_from="west")}
    site = site_with(signals=SITE.lever_frame.signals | trailing)
    bench = Bench(site=site)
    bench.pull(5, 4)
    bench.wait(3)
    assert (bench.cleared, bench.waits_for(4)) == ([], "The points set no route from signal 4.")


def test_a_signal_that_a_fault_put_back_names_the_fault():
    bench = Bench()
    bench.pull(3)
    bench.force(1)
    assert bench.state.levers[3].waiting == Reason(Why.LEVER_FORCED, "1")


def test_a_signal_may_be_cleared_again_while_its_own_route_is_timing_out():
    bench = Bench()
    bench.pull(2, 2)
    assert bench.state.routes == {"2 to 3": "timing"}
    bench.pull(2)
    assert (bench.state.routes, bench.state.asks) == ({"2 to 3": "set"}, ("1-west",))
    bench.wait(600)
    assert (bench.cleared, bench.state.routes) == ([2], {"2 to 3": "set"})


def test_a_lever_that_is_pulled_again_behind_a_train_clears_once_it_has_gone():
    bench = Bench()
    bench.pull(2)
    bench.occupy("road")
    bench.pull(2, 2)
    assert bench.cleared == []
    bench.occupy("main-points")
    bench.occupy()
    assert bench.cleared == [2]


def test_a_signal_that_has_no_crossing_in_its_route_leaves_the_road_alone():
    bench = Bench()
    bench.pull(3)
    assert (bench.state.holds_road, bench.state.asks) == ((), ())
    assert bench.outputs["lever-3.green"] and bench.outputs["frame.route-clear"]


def test_a_frame_with_nothing_to_wait_for_sleeps():
    bench = Bench()
    bench.pull(2, 3, 1)
    bench.wait(2)
    assert bench.last.next_deadline_s == math.inf


@pytest.mark.parametrize(
    ("released_by", "waits_for"),
    [("2 3w5N", "Signal 3 is not clear."), ("2 3w5R", None), ("2 3w5Nw4R", None)],
)
def test_a_distant_waits_for_a_signal_only_where_its_condition_holds(released_by, waits_for):
    bench = Bench(site=site_with(f"1,Distant,signal,{released_by},,", *UNLOCKED, POINTS))
    bench.hear("train-warning", TrainWarningState(aspects={"distant": "proceed"}))
    bench.occupy("onward")
    bench.pull(2, 3, 1)
    assert bench.waits_for(1) == waits_for


def test_a_distant_that_points_release_does_not_wait_for_them_to_clear():
    bench = Bench(site=site_with("1,Distant,signal,5,,", *UNLOCKED, POINTS))
    bench.pull(5, 1)
    assert bench.cleared == [1]


@pytest.mark.parametrize(
    ("home", "distant", "green"),
    [("proceed", "proceed", [1, 2]), ("caution", "caution", [2]), ("stop", "caution", [])],
)
def test_caution_lights_a_homes_lamp_but_not_a_distants(home, distant, green):
    bench = Bench()
    bench.hear("train-warning", TrainWarningState(aspects={"home": home, "distant": distant}))
    assert not bench.outputs["lever-2.green"]
    bench.pull(2, 3, 1)
    assert [lever for lever in (1, 2) if bench.outputs[f"lever-{lever}.green"]] == green


def test_a_home_that_the_crossing_holds_gives_the_crossings_reason():
    bench = Bench()
    bench.pull(2)
    assert bench.state.levers[2].waiting == Reason(Why.NOT_PROTECTED)
    why = Reason(Why.OBSTACLE)
    bench.hear(
        "train-warning", TrainWarningState(aspects={"home": "stop"}, held_because={"home": why})
    )
    assert bench.state.levers[2].waiting == why
    bench.hear("train-warning", TrainWarningState(aspects={"home": "proceed"}))
    assert bench.waits_for(2) is None


def test_a_crossing_signal_with_no_lever_is_none_of_the_frames_business():
    distant = SITE.signals["distant"].model_copy(update={"lever": None})
    bench = Bench(site=SITE.model_copy(update={"signals": SITE.signals | {"outer": distant}}))
    bench.pull(2, 3, 1)
    assert bench.cleared == [1, 2, 3]
