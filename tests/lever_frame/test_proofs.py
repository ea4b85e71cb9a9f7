"""An input that permits counts only while it is seen to change when it should."""

import pytest

from crossbuck.site.lever_frame.keys import Circuit, Post
from crossbuck.site.unproved import unproved
from tests.lever_frame.bench import SITE, STORED_ROUTE_2, Bench, site_with

PROVED = site_with(proved=True)


def doubted(bench):
    assert bench.outputs["frame.buzzer"] == bool(bench.alarms)
    assert all(why == "circuit-unproved" for why, _ in bench.alarms)
    return sorted(pin.removeprefix("circuit-").removesuffix(".clear") for _, pin in bench.alarms)


def run_over(bench, *spells):
    for circuits in spells:
        bench.occupy(*circuits.split())


@pytest.mark.parametrize(
    ("levers", "spells"),
    [
        ((2, 3), ("road", "road main-points", "main-points", "platform", "onward", "")),
        ((2,), ("road", "road main-points platform", "platform", "")),
        ((5, 4), ("siding-points", "siding-points main-points", "main-points", "platform")),
        ((4,), ("siding-points", "")),
        ((), ("road", "", "main-points", "")),
    ],
    ids=["short", "long", "over-the-points", "off-the-end", "no-route"],
)
def test_a_train_that_each_circuit_shows_in_turn_raises_no_doubt(levers, spells):
    bench = Bench()
    bench.pull(*levers)
    run_over(bench, *spells)
    assert bench.changes(lambda step: step.state.alarms) == []


@pytest.mark.parametrize(
    ("spells", "circuits"),
    [
        (("road", ""), ["main-points", "road"]),
        (("road", "road platform"), ["main-points"]),
        (("main-points",), ["road"]),
        (("road", "main-points", ""), ["main-points", "platform"]),
    ],
    ids=["vanishes", "skips-one", "appears", "vanishes-on-the-points"],
)
def test_a_circuit_that_misses_a_train_is_named_and_holds_the_points(spells, circuits):
    bench = Bench()
    bench.pull(2)
    run_over(bench, *spells)
    assert doubted(bench) == circuits
    bench.occupy()
    bench.pull(2)
    bench.wait(3600)
    assert bench.state.routes == {} and "may have missed a train" in bench.lock_on(5)


def test_each_doubted_circuit_is_trusted_again_once_it_has_shown_a_train():
    bench = Bench()
    bench.pull(2, 2)
    run_over(bench, "road", "")
    bench.wait(120)
    run_over(bench, "road", "")
    bench.occupy("main-points", for_s=0.4)
    bench.occupy()
    assert doubted(bench) == ["main-points"] and 5 not in bench.free
    run_over(bench, "main-points", "")
    assert doubted(bench) == [] and 5 in bench.free


def test_points_beyond_a_circuit_that_missed_a_train_are_held():
    split = {"berth": Circuit(from_m=-315, to_m=-50), "road": Circuit(from_m=-50, to_m=50)}
    bench = Bench(site=site_with(circuits=SITE.lever_frame.circuits | split))
    bench.pull(2, 2)
    run_over(bench, "berth", "")
    bench.wait(200)
    assert doubted(bench) == ["berth", "road"] and 5 not in bench.free


def test_a_train_that_vanishes_past_a_signal_holds_no_points_behind_it():
    bench = Bench()
    bench.pull(3)
    run_over(bench, "platform", "")
    bench.pull(3)
    assert doubted(bench) == ["onward", "platform"] and 5 in bench.free


def test_a_train_may_leave_by_either_of_two_locked_routes():
    bench = Bench()
    bench.occupy("platform")
    bench.pull(3, 6)
    run_over(bench, "main-points")
    assert (doubted(bench), bench.cleared) == ([], [3])


def test_a_circuit_within_another_raises_no_doubt():
    island = {"island": Circuit(from_m=-20, to_m=20)}
    bench = Bench(site=site_with(circuits=SITE.lever_frame.circuits | island))
    bench.pull(2)
    run_over(bench, "road", "road island", "road", "main-points", "platform")
    assert bench.changes(lambda step: step.state.alarms) == []


def test_a_doubted_circuit_holds_the_points_that_it_lies_over():
    circuits = {n: c for n, c in SITE.lever_frame.circuits.items() if n != "platform"}
    signals = SITE.lever_frame.signals | {3: Post(at_m=190, trains_from="west")}
    bench = Bench(site=site_with(circuits=circuits, signals=signals))
    bench.pull(3, 3)
    run_over(bench, "main-points", "")
    assert doubted(bench) == ["main-points", "onward"] and 5 not in bench.free


def test_a_flicker_raises_no_doubt():
    bench = Bench()
    bench.pull(2)
    bench.occupy("main-points", for_s=0.4)
    run_over(bench, "", "road")
    bench.occupy(for_s=0.4)
    run_over(bench, "road")
    assert bench.changes(lambda step: step.state.alarms) == []


def test_a_train_that_is_found_at_a_start_or_moves_while_inputs_fail_raises_no_doubt():
    bench = Bench(stored=STORED_ROUTE_2, **{"circuit-main-points.clear": 0})
    bench.set({"circuit-main-points.clear": None})
    run_over(bench, "")
    assert doubted(bench) == []


def cross_detection(bench, motor):
    """From now its blades follow each pulse, and are detected the other way."""
    bench.crossed.add(motor)
    normal, reverse = f"{motor}.normal", f"{motor}.reversed"
    bench.set({normal: bench.levels[reverse], reverse: bench.levels[normal]})


def test_blades_that_are_detected_where_they_were_never_thrown_are_not_believed():
    bench = Bench()
    cross_detection(bench, "points-5-east")
    bench.pull(5, 4)
    bench.wait(60)
    assert bench.changes(lambda step: step.state.cleared) == []
    assert bench.alarms == [("points-failed", "5")]


def test_blades_that_do_not_seem_to_move_are_believed_only_after_the_motor_s_rest():
    bench = Bench()
    bench.jammed.add("points-5-east")
    bench.pull(5)
    bench.wait(30)
    bench.pull(5)
    bench.wait(5)
    [(_, off_s)] = bench.pulses("points-5-east.throw-normal")
    assert bench.changes(lambda step: step.state.points[5])[-1] == (off_s + 2, "normal")


def test_blades_that_lie_as_their_lever_does_at_a_start_need_no_pulse():
    lies = {
        f"points-5-{end}.{lie}": int(lie == "reversed")
        for end in ("west", "east")
        for lie in ("normal", "reversed")
    }
    bench = Bench(reversed_levers=[5], wait_s=0.1, **lies)
    assert bench.state.points == {5: "reversed"}
    bench.wait(10)
    assert bench.pulses("points-5-east.throw-reversed") == []


def test_blades_that_are_never_detected_get_three_tries_for_each_stroke():
    bench = Bench()
    bench.jammed.add("points-5-east")
    bench.set({"points-5-east.normal": 0})
    bench.wait(30)
    bench.set({"lever-5.normal": 0, "lever-5.reversed": 1})  # as quick as a toggle switch
    bench.wait(30)
    assert len(bench.pulses("points-5-east.throw-reversed")) == 3


def test_blades_that_go_over_by_themselves_are_reported_until_their_lever_is_worked():
    bench = Bench()
    bench.occupy("main-points")
    bench.set({"points-5-east.normal": 0})
    assert bench.alarms == []
    bench.set({"points-5-east.reversed": 1})
    assert bench.alarms == [("points-failed", "5")]
    bench.occupy(for_s=60)
    assert (bench.state.points, bench.alarms) == ({5: "normal"}, [("points-failed", "5")])
    bench.pull(5)
    assert bench.alarms == []


def test_a_reed_that_was_made_all_along_does_not_end_a_stroke():
    bench = Bench()
    bench.set({"lever-3.reversed": 1})
    bench.wait(1)
    bench.set({"lever-3.normal": 0})
    bench.wait(1)
    assert (bench.cleared, bench.state.levers[3].position) == ([], "reversed")


def test_a_lever_that_reaches_neither_end_is_reported_and_stops_no_other_signal():
    bench = Bench()
    bench.pull(3)
    bench.lift(4)
    bench.wait(89.4)
    assert bench.alarms == []
    bench.wait(0.2)
    assert (bench.alarms, bench.cleared) == ([("lever-midway", "lever-4")], [3])
    bench.set({"lever-4.normal": 1})
    bench.wait(1)
    assert bench.alarms == []


def test_a_lever_that_is_left_midway_is_not_blamed_for_another_s_signal():
    bench = Bench(reversed_levers=[3])
    bench.lift(4)
    bench.wait(100)
    assert bench.alarms and bench.waits_for(3) == "Lever 3 must be put back and pulled again."


def test_a_welded_signal_relay_stops_what_conflicts_with_it_and_holds_its_points():
    bench = Bench(site=PROVED)
    bench.pull(2, 3)
    bench.set({"signal-3.proceed-dropped": 0})
    assert bench.cleared == [2, 3]
    bench.set({"signal-6.proceed-dropped": 0})
    assert (bench.cleared, bench.waits_for(2)) == ([3], "Signal 6 is not yet back at stop.")
    bench.pull(2)
    bench.wait(200)
    assert bench.alarms == [("output-stuck-on", "signal-6.proceed-dropped")]
    bench.pull(3)
    assert bench.lock_on(5) == "Signal 6 is not yet back at stop."
    bench.set({"signal-3.proceed-dropped": 1, "signal-6.proceed-dropped": 1})
    bench.wait(120)
    assert bench.alarms == [] and 5 in bench.free


def test_a_welded_signal_relay_stops_no_route_that_the_points_keep_apart_from_it():
    bench = Bench(site=PROVED, **{"signal-4.proceed-dropped": 0})
    bench.pull(2)
    assert bench.cleared == [2]


def test_a_welded_signal_with_no_points_ahead_stops_one_that_opposes_it():
    signals = SITE.lever_frame.signals | {6: Post(at_m=330, trains_from="east")}
    bench = Bench(site=site_with(proved=True, signals=signals), **{"signal-3.proceed-dropped": 0})
    bench.pull(6)
    assert bench.waits_for(6) == "Signal 3 is not yet back at stop."


def test_a_welded_signal_may_lead_either_way_over_points_that_are_not_detected():
    bench = Bench(site=PROVED, **{"signal-4.proceed-dropped": 0, "points-5-west.normal": 0})
    assert bench.lock_on(5) == "Signal 4 is not yet back at stop."


def test_a_distant_waits_until_the_signal_ahead_is_read_back_as_clear():
    bench = Bench(site=PROVED)
    bench.pull(2, 3, 1)
    assert (bench.cleared, bench.waits_for(1)) == ([2, 3], "Signal 3 is not clear.")
    bench.set({"signal-3.proceed-dropped": 0})
    assert bench.cleared == [1, 2, 3]


def test_check_names_the_key_that_reads_back_the_frame_s_signals():
    relays = "signal-3.proceed", "signal-4.proceed", "signal-6.proceed"
    assert dict(unproved(SITE))["lever_frame.proved"] == relays
    assert "lever_frame.proved" not in dict(unproved(PROVED))


def test_a_read_back_that_did_not_change_proves_no_signal_at_stop():
    bench = Bench(site=PROVED)
    bench.pull(4)
    bench.wait(2)
    bench.pull(4)
    bench.wait(200)
    assert bench.alarms == [("output-dead", "signal-4.proceed-dropped")] and 5 not in bench.free
