import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crossbuck.vital.messages import TrainWarningState
from crossbuck_lever_frame.vital.engine import Locking
from crossbuck_lever_frame.vital.second_opinion import SecondOpinion
from tests.lever_frame.bench import Bench


def test_only_free_levers_have_their_lock_coils_on_and_the_rest_name_their_lock():
    bench = Bench()
    assert bench.free == [2, 3, 4, 5, 6]
    bench.pull(2)
    assert bench.free == [2, 3, 4]
    assert bench.lock_on(6) == "It is locked by lever 2."
    assert bench.lock_on(1) == "It is locked by lever 3."


def test_a_lever_locks_as_it_starts_and_frees_only_as_it_ends():
    bench = Bench()
    bench.pull(3)
    bench.lift(2)
    assert bench.free == [2, 3, 4]
    bench.set({"lever-2.reversed": 1})
    bench.wait(0.019)
    assert bench.free == [2, 3, 4]
    bench.wait(0.002)
    assert bench.free == [1, 2, 3, 4]


def test_a_reed_that_opens_for_under_10_ms_moves_nothing():
    bench = Bench()
    bench.set({"lever-1.normal": 0})
    bench.wait(0.009)
    bench.set({"lever-1.normal": 1})
    bench.wait(1)
    assert bench.alarms == []


bounces = st.lists(st.floats(0.0005, 0.0195), max_size=8, unique=True).map(sorted)


@settings(max_examples=60)
@given(bounces, bounces)
def test_20_ms_of_bounce_at_each_end_is_one_stroke(leaving_s, arriving_s):
    bench = Bench()
    for pin, level, edges_s in (("normal", 0, leaving_s), ("reversed", 1, arriving_s)):
        began_s = bench.now_s
        for index, edge_s in enumerate([0, *edges_s[: len(edges_s) // 2 * 2]]):
            bench.wait(began_s + edge_s - bench.now_s)
            bench.set({f"lever-3.{pin}": level ^ index % 2})
        bench.wait(0.5)
    seen = [position for _, position in bench.changes(lambda s: s.state.levers[3].position)]
    assert seen == ["normal", "moving", "reversed"]
    assert bench.cleared == [3]


@pytest.mark.parametrize("levels", [{"lever-6.reversed": 1}, {"lever-6.normal": None}])
def test_a_lever_that_cannot_be_read_puts_every_signal_to_stop(levels):
    bench = Bench()
    bench.pull(2, 3)
    bench.set(levels)
    bench.wait(0.03)
    assert bench.cleared == []
    assert bench.alarms == [("lever-lost", "6")]


def test_a_reed_that_never_settles_is_a_lost_lever():
    bench = Bench()
    bench.pull(3)
    for edge in range(150):
        bench.set({"lever-3.reversed": edge % 2})
        bench.wait(0.008)
    assert (bench.cleared, bench.alarms) == ([], [("lever-lost", "3")])


def test_a_forced_lever_puts_every_signal_to_stop_and_moves_no_points():
    bench = Bench()
    bench.pull(2, 3, 1)
    assert bench.cleared == [1, 2, 3]
    bench.set({"lever-5.normal": 0})
    bench.wait(0.011)
    assert bench.cleared == []
    bench.set({"lever-5.reversed": 1})
    bench.wait(600)
    assert bench.alarms == [("lever-forced", "5")]
    assert bench.outputs["frame.buzzer"]
    assert bench.pulses("points-5-east.throw-reversed") == []


def test_after_a_forced_lever_is_put_back_each_signal_must_be_pulled_afresh():
    bench = Bench()
    bench.pull(3)
    bench.force(1)
    bench.pull(4)
    bench.pull(1)
    assert (bench.alarms, bench.cleared, bench.outputs["frame.buzzer"]) == ([], [], False)
    bench.pull(3, 3)
    assert bench.cleared == [3]


def test_levers_found_reversed_at_a_start_clear_nothing():
    bench = Bench(reversed_levers=(2, 3))
    assert (bench.cleared, bench.alarms) == ([], [])
    assert bench.state.levers[2].waiting.text == "Lever 2 must be put back and pulled again."


def test_levers_found_against_the_locking_at_a_start_raise_the_alarm_until_put_right():
    bench = Bench(reversed_levers=(2, 5))
    assert bench.alarms == [("lever-forced", "2"), ("lever-forced", "5")]
    assert bench.pulses("points-5-east.throw-reversed") == []
    bench.pull(5)
    assert bench.alarms == []


@pytest.mark.parametrize(
    ("evaluation", "method", "answer"),
    [
        (Locking, "refusal", None),
        (SecondOpinion, "may_move", True),
        (SecondOpinion, "may_move", False),
        (Locking, "is_lawful", False),
        (SecondOpinion, "is_lawful", False),
    ],
)
def test_a_fault_in_either_evaluation_stops_every_signal_for_good(evaluation, method, answer):
    bench = Bench()
    bench.pull(3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(evaluation, method, lambda *_: answer)
        bench.force(2)
        assert bench.cleared == []
        assert not {5, 6} & set(bench.free)
    bench.force(4)
    assert ("locking-disagrees", "") in bench.alarms
    assert bench.cleared == []


def test_the_lamps_and_the_display_repeat_what_the_signals_really_show():
    bench = Bench()
    bench.pull(2)
    assert not bench.outputs["lever-2.green"] and not bench.outputs["frame.route-clear"]
    bench.hear("train-warning", TrainWarningState(aspects={"home": "proceed"}))
    assert bench.outputs["lever-2.green"] and bench.outputs["frame.route-clear"]
    bench.hear("train-warning", None)
    assert not bench.outputs["lever-2.green"]


def test_a_reed_that_opens_for_a_moment_is_no_fresh_pull():
    bench = Bench()
    bench.pull(3)
    bench.occupy("onward")
    bench.occupy()
    bench.set({"lever-3.reversed": 0})
    bench.wait(0.012)
    bench.set({"lever-3.reversed": 1})
    bench.wait(5)
    assert bench.cleared == []


def test_of_two_conflicting_levers_that_start_together_only_one_is_believed():
    bench = Bench()
    bench.set({"lever-2.normal": 0, "lever-6.normal": 0})
    bench.wait(0.5)
    assert bench.alarms == [("lever-forced", "6")]


def test_a_forced_lever_is_shown_where_it_is_and_not_believed_when_its_lock_comes_off():
    bench = Bench()
    bench.pull(2)
    bench.lift(6)
    bench.pull(2)
    bench.set({"lever-6.reversed": 1})
    bench.wait(200)
    assert (bench.state.levers[6].position, bench.alarms) == ("reversed", [("lever-forced", "6")])


def test_only_the_levers_that_break_the_locking_at_a_start_are_blamed():
    bench = Bench(reversed_levers=(2, 3, 6))
    assert bench.alarms == [("lever-forced", "2"), ("lever-forced", "6")]


def test_if_no_one_lever_is_to_blame_at_a_start_all_that_are_reversed_are():
    bench = Bench(reversed_levers=(1, 4, 5, 6))
    assert bench.alarms == [("lever-forced", lever) for lever in "1456"]


def test_a_lever_that_is_unread_at_a_start_is_lost_after_2_s_and_blames_no_other():
    bench = Bench(reversed_levers=[2], wait_s=1.99, **{"lever-6.normal": None})
    assert bench.alarms == []
    bench.wait(0.02)
    assert bench.alarms == [("lever-lost", "6")]


def test_a_lever_that_is_lifted_and_let_fall_back_is_no_pull():
    bench = Bench()
    bench.lift(3)
    bench.set({"lever-3.normal": 1})
    bench.wait(1)
    assert bench.state.routes == {}


def test_a_signal_goes_back_as_soon_as_its_lever_leaves_reversed():
    bench = Bench()
    bench.pull(3)
    bench.lift(3)
    assert (bench.cleared, bench.state.routes) == ([], {"3 to the east": "timing"})
    assert bench.waits_for(3) is None


def test_a_reed_may_chatter_for_a_second():
    bench = Bench()
    bench.pull(3)
    for edge in range(129):
        bench.set({"lever-3.reversed": edge % 2})
        bench.wait(1 / 128)
    assert (bench.cleared, bench.alarms) == ([3], [])
