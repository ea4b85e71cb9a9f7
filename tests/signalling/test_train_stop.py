"""Whole trains with sleeping drivers. `benchmarks/train_stop.py` tries many more."""

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_simulator.virtual import Simulation, simulate
from crossbuck_train_stop.vital import supervision
from crossbuck_train_stop.vital.logic import Cab
from crossbuck_train_stop.vital.memory import Recall
from tests.support.scenarios import alarms, fault, run, run_safely, scenario, states, times, train

STALLED = [{"at_s": 0}]


def sleeper(**more):
    return train(at_s=1, driver="asleep", **more)


def short_m(report):
    [stop] = [event for event in report.events if event.state == "stopped"]
    return stop.short_of_signal_m


@pytest.mark.parametrize(
    ("speed_kmh", "braking", "error", "faults"),
    [
        (60, 0.8, -0.02, []),
        (60, 1.2, 0.02, [fault("loss", "radio", 0, rate=0.3)]),
        (20, 1.2, 0.02, []),
        (41, 0.8, 0.02, []),
    ],
)
def test_a_stalled_car_stops_a_sleeping_driver_in_the_band(speed_kmh, braking, error, faults):
    plan = sleeper(speed_kmh=speed_kmh, braking=braking, odometer_error=error)
    for_s = 3800 / speed_kmh + 50
    report = run_safely("train-stop", for_s, trains=[plan], obstacles=STALLED, faults=faults)
    assert 100 <= short_m(report) <= 200


@pytest.mark.parametrize(
    "target", ["radio-signal.module", "radio-bridge", "train-warning", "broker"]
)
def test_silence_stops_it_in_the_band(target):
    site, faults = load_site("train-stop"), [fault("restart", target, 0, 500)]
    simulation = Simulation(site, scenario(site, 100, trains=[sleeper()], faults=faults))
    simulation.run(100)
    # The signal itself may be at proceed, and then the report gives no distance.
    [stopped] = simulation.world.railway.trains
    assert stopped.speed_m_s == 0 and 100 <= stopped.home_m - stopped.front_m <= 200
    assert simulation.play.finish().violations == []


@pytest.mark.parametrize("speed_kmh", [20, 60])
def test_no_train_is_slowed_at_a_healthy_crossing(speed_kmh):
    plan = sleeper(speed_kmh=speed_kmh)
    report = run_safely("train-stop", 6500 / speed_kmh + 20, trains=[plan])
    assert [passage.was_slowed for passage in report.passages] == [False]
    assert alarms(report) == set()


def test_a_signal_that_clears_first_is_passed_slowly_and_then_the_train_is_released():
    cleared = [{"at_s": 0, "for_s": 50}]
    report = run_safely("train-stop", 150, trains=[sleeper()], obstacles=cleared)
    assert states(report, "a") == ["approaching", "on_crossing", "clear"]
    [passage] = report.passages
    assert passage.was_slowed and passage.t_s > 125
    assert times(report, "a", "clear")[0] - passage.t_s < 108 / (50 / 3.6)


def test_a_train_that_has_been_held_for_long_still_gets_its_turn_once_its_driver_wakes():
    site = load_site("train-stop")
    timing = site.timing.model_copy(update={"overdue_s": 60, "approach_locking_s": 60})
    site = site.model_copy(update={"timing": timing})
    lists = {"trains": [sleeper(wakes_after_s=170)], "obstacles": [{"at_s": 0, "for_s": 100}]}
    report = run_safely(site, 330, **lists)
    assert times(report, "a", "moving")[0] > 250 and len(report.passages) == 1


def test_a_late_obstacle_is_braked_for_fully_and_recorded():
    report = run_safely("train-stop", 100, trains=[sleeper()], obstacles=[{"at_s": 60}])
    assert "too-late-to-stop" in alarms(report)
    assert states(report, "a") == ["approaching", "stopped"]


def test_a_radio_that_dies_just_before_the_signal_still_has_the_train_braked():
    lists = {"obstacles": [{"at_s": 61}], "faults": [fault("loss", "radio", 61)]}
    report = run("train-stop", 115, trains=[sleeper()], **lists)
    assert states(report, "a") == ["approaching", "stopped"]


@pytest.mark.parametrize("behind_s", [25, 35])
def test_a_train_that_follows_closely_is_not_slowed(behind_s):
    trains = [sleeper(), train("b", at_s=behind_s, driver="asleep")]
    report = run_safely("train-stop", 135, trains=trains)
    assert [passage.was_slowed for passage in report.passages] == [False, False]


def test_the_judge_catches_a_cab_that_ignores_a_late_stop(monkeypatch):
    monkeypatch.setattr(supervision.Facts, "must_stop", False)
    report = run("train-stop", 80, trains=[sleeper()], obstacles=[{"at_s": 52}])
    assert [(v.rule, v.excused_by) for v in report.violations] == [("train-stop", None)]


def test_a_train_that_has_turned_round_twice_is_judged_like_any_other(monkeypatch):
    monkeypatch.setattr(Cab, "_heard", lambda *_: "proceed")
    turns = [{"at_m": at_m, "stop_s": 2, "then": "reverse"} for at_m in (-1300, 1450)]
    plan = sleeper(speed_kmh=40, moves=turns)
    report = run("train-stop", 260, trains=[plan], faults=[fault("jam", "entry", 0)])
    assert {(v.rule, v.excused_by) for v in report.violations} >= {("train-stop", None)}
    assert not any(v.excused_by for v in report.violations)


def test_the_judge_catches_a_cab_that_takes_silence_for_proceed(monkeypatch):
    monkeypatch.setattr(Cab, "_heard", lambda *_: "proceed")
    report = run("train-stop", 80, trains=[sleeper()], obstacles=STALLED)
    assert [(v.rule, v.excused_by) for v in report.violations] == [("train-stop", None)]


def test_the_judge_catches_a_cab_that_stops_too_soon(monkeypatch):
    monkeypatch.setattr(Cab, "_brakes", lambda self, *_: self.mode != "running")
    report = run("train-stop", 80, trains=[sleeper()], obstacles=STALLED)
    assert "m short of signal home" in report.violations[0].detail


def restarted_215_m_out():
    """The driver is alert, so he presses the button once it stands."""
    faults = [fault("restart", "cab-1", 67.7, 1)]
    return run("train-stop", 100, trains=[train(at_s=1)], obstacles=STALLED, faults=faults)


def test_a_cab_that_restarts_just_short_of_the_band_holds_its_train():
    report = restarted_215_m_out()
    assert report.violations == [] and states(report, "a") == ["approaching", "stopped"]


def test_the_judge_catches_a_cab_that_forgets_its_signal_when_it_restarts(monkeypatch):
    monkeypatch.setattr(Recall, "stored", b"{}")
    [violation] = restarted_215_m_out().violations
    assert "was let go" in violation.detail and not violation.excused_by


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("[1000, 800, 500, 250, 0]", "[1000, 500, 250, 0]", "two must lie 708 m or more"),
        ("250, 0]", "250]", "put one at 0"),
        ("500, 250, 0]", "0]", "the odometer drifts too far"),
        ("range_m: 2000", "range_m: 1000", "must hear home from 1200 m away"),
        (
            "  outer-berth: {type: beam, at_m: -612, station: detector-west}\n",
            "",
            "put one at -612",
        ),
        ("    radio-cab-2: {stations: [cab-2]}\n", "", "give cab-2 a radio node to itself"),
        ("{at_m: -400, stations", "{stations", "it needs at_m"),
        ("cabs: [cab-1, cab-2]", "cabs: [cab-1, cab-2, home]", "the name home is taken"),
        ("distance_m: 400", "distance_m: 330", "with weak brakes"),
    ],
)
def test_check_refuses_a_train_stop_that_is_not_safe(tmp_path, old, new, complaint):
    text = BUNDLED["train-stop"].read_text()
    assert old in text
    (tmp_path / "site.yaml").write_text(text.replace(old, new))
    with pytest.raises(BadInput, match=complaint):
        load_site("site.yaml", tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plan", "obstacle"),
    [
        (sleeper(speed_kmh=41, wakes_after_s=20), {"at_s": 0, "for_s": 140}),
        (train(at_s=30, driver="asleep"), {"at_s": 72, "for_s": 10}),
        (train(at_s=30), {"at_s": 88, "for_s": 30}),
    ],
)
def test_jumping_over_quiet_time_changes_no_event(plan, obstacle):
    site = load_site("train-stop")
    planned = scenario(site, 200, trains=[plan], obstacles=[obstacle])
    slow, fast = (
        [(e.id, e.state, round(e.t_s, 3)) for e in simulate(site, planned, every_message).events]
        for every_message in (True, False)
    )
    assert fast == slow and ("a", "stopped") in [event[:2] for event in slow]


def test_an_odometer_that_reads_long_does_not_let_go_a_train_that_stands_just_short_of_the_signal():
    fitted = train(length_m=20, braking=1.2, odometer_error=0.02, wakes_after_s=60)
    faults = [fault("restart", "train-warning", 52.3, 100)]
    report = run_safely("train-stop", 120, trains=[fitted], faults=faults)
    stops_m = [event.short_of_signal_m for event in report.events if event.state == "stopped"]
    assert stops_m == [pytest.approx(4, abs=0.1)]
