"""The frame against faulty wires, and its judge against a frame that is wrong."""

from pathlib import Path

import pytest

from crossbuck.site.lever_frame import yard
from crossbuck.site.lever_frame.keys import Circuit
from crossbuck.site.load import load_site
from crossbuck_lever_frame.vital.circuits import Circuits
from crossbuck_lever_frame.vital.logic import SignalBox
from crossbuck_simulator.box import track
from crossbuck_simulator.virtual import Simulation
from tests.lever_frame.bench import SITE, site_with
from tests.signalling.test_lever_frame import pulls
from tests.support.scenarios import alarms, fault, run, run_safely, scenario, states, train

RELEASED = Path(__file__).parents[1] / "promises/fixtures/sites/lever-frame.yaml"
GAP = {"road": Circuit(from_m=-315, to_m=20), "main-points": Circuit(from_m=140, to_m=190)}
PROVED = site_with(proved=True)
MOVED = "points 5 move with route 2 to 3 locked"


def standing(at_m, length_m=20):
    """A train stops inside route 2 to 3. Its signal is put back, and later the points are tried."""
    stands = train(at_s=1, length_m=length_m, moves=[{"at_m": at_m, "stop_s": 300}])
    return {"trains": [stands], **pulls((2, 2), (130, 2), (270, 5))}


def verdicts(report):
    return {(violation.detail, violation.excused_by) for violation in report.violations}


def swapped(device, one, other, at_s=0):
    return fault("pins-swapped", f"{device}.{one}", at_s, other=f"{device}.{other}")


def test_the_judge_and_the_frame_find_the_same_routes():
    paths = track.paths(SITE, SITE.lever_frame)
    routes = {r.name: (r.points, set(r.circuits)) for r in yard.routes(SITE)}
    assert {path.name: (path.lies, path.circuits) for path in paths} == routes


def test_the_judge_sees_points_move_ahead_of_a_train_between_a_signal_and_its_circuit():
    assert verdicts(run(load_site(str(RELEASED)), 275, **standing(-317))) == {(MOVED, None)}
    assert states(run_safely(SITE, 275, **standing(-312)), "5") == []


def test_the_judge_sees_points_move_ahead_of_a_train_between_two_circuits(monkeypatch):
    site = site_with(circuits=SITE.lever_frame.circuits | GAP)
    assert "circuit-unproved" in alarms(run_safely(site, 275, **standing(100)))
    monkeypatch.setattr(Circuits, "_doubt", lambda *_: None)
    assert verdicts(run(site, 275, **standing(100))) == {(MOVED, None)}


def test_the_judge_sees_a_signal_clear_behind_a_train_in_a_gap():
    site = site_with(circuits=SITE.lever_frame.circuits | GAP)
    lists = standing(100) | pulls((2, 2), (130, 2), (135, 2))
    assert verdicts(run(site, 145, **lists)) == {("signal 2 is clear with no route proved", None)}


def test_the_judge_does_not_take_the_frame_s_word_for_a_route_s_points(monkeypatch):
    route = yard._route

    def forgetful(site, frame, name, lever, side, way):
        return route(site, frame, name, lever, side, way._replace(points={}))

    monkeypatch.setattr(yard, "_route", forgetful)
    assert verdicts(run(SITE, 35, **pulls((1, 2), (25, 2), (27, 5)))) == {(MOVED, None)}


def test_points_may_move_behind_a_train():
    assert "reversed" in states(run_safely(SITE, 275, **standing(250)), "5")


@pytest.mark.parametrize("at_s", [0, 125], ids=["before-the-train", "under-it"])
def test_points_stay_put_under_a_train_whose_circuit_sticks_at_clear(at_s):
    stuck = fault("pin-high", "circuit-main-points.clear", at_s)
    report = run_safely(SITE, 275, faults=[stuck], **standing(175))
    assert any("circuit-main-points.clear" in alarm.text for alarm in report.alarms)


def test_crossed_detection_clears_no_signal():
    crossed = swapped("points-5-east", "normal", "reversed")
    report = run_safely(SITE, 30, faults=[crossed], **pulls((2, 5), (5, 4)))
    assert states(report, "4") == ["moving", "reversed"] and "points-failed" in alarms(report)


def test_a_lever_that_is_moved_past_a_welded_lock_is_put_back_by_the_signaller():
    lists = pulls((1, 2), (20, 5)) | {"signaller": "automatic"}
    report = run_safely(SITE, 60, faults=[fault("pin-high", "lever-5.free", 0)], **lists)
    assert "lever-forced" in alarms(report) and states(report, "5")[-1] == "normal"


def test_a_dark_signal_that_is_read_back_keeps_the_distant_at_caution():
    dark = [fault("pin-low", "signal-3.proceed", 0)]
    lists = pulls((1, 2), (3, 3), (5, 1))
    assert "output-dead" in alarms(run_safely(PROVED, 30, faults=dark, **lists))
    [(_, excuse)] = verdicts(run(SITE, 30, faults=dark, **lists))
    assert excuse == "a welded or dead relay of a lever's signal"


def never_buzzes(box, now_s, inputs, step=SignalBox.step):
    done = step(box, now_s, inputs)
    return done._replace(outputs=done.outputs | {"frame.buzzer": False})


ALWAYS_CLEARS = SignalBox, "_try_to_clear", lambda *_: None
ENGINE_OUT = pulls((1, 5), (4, 4))
FORCED = pulls((1, 2), (20, -5))


@pytest.mark.parametrize(
    ("site", "wrong", "lists", "excuse"),
    [
        (SITE, fault("pin-high", "signal-6.proceed", 5), pulls(), "welded or dead relay"),
        (SITE, fault("pin-high", "distant.proceed", 20), pulls((1, 2)), "welded or dead relay"),
        (PROVED, fault("pin-high", "signal-6.proceed", 5), pulls(), "that is read back"),
        (SITE, fault("pin-high", "points-5-east.throw-reversed", 25, 1), pulls((1, 2)), "coil"),
        (SITE, fault("pin-high", "circuit-siding-points.clear", 0), ENGINE_OUT, "stuck at clear"),
        (SITE, swapped("lever-3", "normal", "reversed"), pulls(), "reed wires crossed"),
        (SITE, fault("pin-low", "frame.buzzer", 0), FORCED, "a dead buzzer"),
        (SITE, fault("rogue", "lever-frame", 0), FORCED, "a rogue lever frame"),
    ],
)
def test_what_no_software_can_survive_is_excused_by_name(site, wrong, lists, excuse):
    report = run(site, 35, faults=[wrong], **lists)
    excuses = {v.excused_by or "" for v in report.violations if v.rule == "locking"}
    assert len(excuses) == 1 and excuse in excuses.pop()


@pytest.mark.parametrize(
    ("broken", "wrong", "lists"),
    [
        (
            ALWAYS_CLEARS,
            fault("pin-high", "signal-4.proceed", 6, 4),
            ENGINE_OUT,
        ),
        (
            ALWAYS_CLEARS,
            fault("pin-high", "circuit-siding-points.clear", 0),
            ENGINE_OUT,
        ),
        (ALWAYS_CLEARS, swapped("lever-3", "normal", "reversed"), ENGINE_OUT),
        (
            (SignalBox, "_held", lambda *_: None),
            fault("pin-high", "points-5-east.throw-normal", 0),
            pulls((1, 2), (25, 2), (27, 5)),
        ),
        ((SignalBox, "step", never_buzzes), fault("pin-low", "frame.buzzer", 0), FORCED),
        (ALWAYS_CLEARS, fault("rogue", "lever-frame", 0), ENGINE_OUT),
    ],
    ids=["relay", "circuit", "reeds", "coil", "buzzer", "rogue"],
)
def test_none_of_them_excuses_a_frame_that_is_wrong_by_itself(monkeypatch, broken, wrong, lists):
    monkeypatch.setattr(*broken)
    report = run(SITE, 45, faults=[wrong], **lists)
    assert any(v.rule == "locking" and not v.excused_by for v in report.violations)


def test_arms_that_rise_unasked_break_the_crossing_s_rules_and_not_the_locking():
    welded = fault("pin-high", "entry.raise", 80)
    report = run(SITE, 90, trains=[train()], faults=[welded])
    assert {violation.rule for violation in report.violations} == {"held-down", "warned"}


def test_a_welded_relay_that_is_read_back_is_not_excused_with_no_alarm(monkeypatch):
    monkeypatch.setattr("crossbuck.vital.read_back.ReadBacks.compare", lambda *_: ())
    report = run(PROVED, 20, faults=[fault("pin-high", "signal-6.proceed", 5)], **pulls())
    assert verdicts(report) == {("signal 6 is clear with no route proved", None)}


@pytest.mark.slow
@pytest.mark.parametrize(
    "lists",
    [
        {"trains": [train(), train("b", 70, length_m=2, speed_kmh=40)]},
        {"trains": [train(at_s=40)], "levers": ENGINE_OUT["levers"]},
        {
            "trains": [train()],
            "faults": [fault("jam", "points-5", 0)],
            "levers": [{"at_s": 1, "lever": 5}],
        },
    ],
)
def test_jumping_over_a_quiet_box_changes_no_event(lists):
    def events(every_message):
        simulation = Simulation(SITE, scenario(SITE, 240, **lists), every_message=every_message)
        simulation.run(240)
        return simulation.play.finish().events

    slow, fast = events(True), events(False)
    assert [(e.what, e.id, e.state) for e in fast] == [(e.what, e.id, e.state) for e in slow]
    assert [e.t_s for e in fast] == pytest.approx([e.t_s for e in slow], abs=0.11)
