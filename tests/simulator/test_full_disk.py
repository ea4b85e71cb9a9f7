"""Whole crossings with a station that cannot save, and then restarts."""

import pytest

from crossbuck.vital.saving import SaveGate
from crossbuck.vital.station import UNSAVED
from crossbuck_lever_frame.vital.logic import SignalBox
from tests.support.scenarios import alarms, fault, run, run_safely, states, times, train


def order(action, at_s):
    return {"action": action, "at_s": at_s}


@pytest.mark.parametrize(
    ("site", "action"), [("rural", "close"), ("rural", "local"), ("half-barrier", "close")]
)
def test_an_order_that_cannot_be_saved_is_refused_and_leaves_no_trace(site, action):
    faults = [fault("disk-full", "coordinator", 1, 20), fault("restart", "coordinator", 10)]
    trains = [train(at_s=40)]
    report = run_safely(site, 170, operator=[order(action, 5)], faults=faults, trains=trains)
    assert [given.refusal for given in report.orders] == [UNSAVED]
    assert times(report, "road", "warning")[0] > 10 and "not-storing" in alarms(report)
    assert [passage.was_stopped for passage in report.passages] == [False]
    assert states(report, "road")[-1] == "open"


def test_trains_run_as_usual_while_the_disk_is_full():
    trains = [train(at_s=1)]
    report = run_safely(
        "half-barrier", 110, faults=[fault("disk-full", "coordinator", 0)], trains=trains
    )
    assert len(report.passages) == 1 and states(report, "road") == ["warning", "open"]


def test_an_order_works_again_once_there_is_room_and_outlasts_a_restart():
    faults = [fault("disk-full", "coordinator", 1, 6), fault("restart", "coordinator", 12)]
    report = run_safely(
        "rural", 60, operator=[order("close", 5), order("close", 10)], faults=faults
    )
    assert [given.refusal for given in report.orders] == [UNSAVED, None]
    assert "open" not in states(report, "road")


def test_open_works_and_a_restart_only_shuts_the_road_again():
    faults = [fault("disk-full", "coordinator", 5), fault("restart", "coordinator", 60)]
    report = run_safely(
        "rural", 110, operator=[order("close", 2), order("open", 30)], faults=faults
    )
    assert [given.refusal for given in report.orders] == [None, None]
    [opened_s] = times(report, "road", "open")
    assert 30 < opened_s < 60 and states(report, "road")[-1] != "open"


def after_an_unsaved_disturbance():
    faults = [
        fault("disk-full", "coordinator", 1, 30),
        fault("stuck-on", "west-island", 5, 15),
        fault("restart", "coordinator", 30),
    ]
    return run("half-barrier", 70, faults=faults)


def test_a_disturbance_outlasts_a_restart_that_also_mends_the_disk():
    report = after_an_unsaved_disturbance()
    assert {"disturbed", "may-be-closed"} <= alarms(report)
    assert report.violations == [] and "open" not in states(report, "road")


def test_it_would_not_if_the_old_file_were_left(monkeypatch):
    note_failed = SaveGate.note_failed
    monkeypatch.setattr(SaveGate, "note_failed", lambda gate: note_failed(gate) and False)
    assert states(after_an_unsaved_disturbance(), "road")[-1] == "open"


def with_a_full_frame(for_s):
    faults = [fault("disk-full", "lever-frame", 1, for_s), fault("restart", "lever-frame", 50)]
    return run("lever-frame", 260, faults=faults, trains=[train(speed_kmh=40)])


@pytest.mark.slow
def test_a_frame_clears_nothing_until_it_can_save():
    report = with_a_full_frame(100)
    cleared_s = [event.t_s for event in report.events if event.state == "proceed"]
    assert report.violations == [] and "not-storing" in alarms(report)
    assert min(cleared_s) > 101 and len(report.passages) == 1


@pytest.mark.slow
def test_a_frame_that_gave_up_no_lock_would_clear_the_home(monkeypatch):
    monkeypatch.setattr(SignalBox, "fall_back", lambda *_: ())
    monkeypatch.setattr(SignalBox, "may_forget", lambda *_: False)
    report = with_a_full_frame(100)
    assert min(event.t_s for event in report.events if event.state == "proceed") < 50


@pytest.mark.slow
def test_a_cab_with_a_full_disk_is_stopped_and_goes_on_as_usual():
    stalled, faults = [{"at_s": 0, "for_s": 100}], [fault("disk-full", "cab-1", 0)]
    report = run_safely("train-stop", 220, trains=[train(at_s=1)], obstacles=stalled, faults=faults)
    assert "stopped" in states(report, "a") and len(report.passages) == 1


@pytest.mark.parametrize("full_for_s", [None, 68])
@pytest.mark.slow
def test_a_cab_that_could_not_save_its_signal_is_still_held_after_a_restart(full_for_s):
    faults = [fault("disk-full", "cab-1", 0, full_for_s), fault("restart", "cab-1", 67.7, 1)]
    trains = [train(at_s=1)]
    report = run_safely("train-stop", 110, trains=trains, obstacles=[{"at_s": 0}], faults=faults)
    assert states(report, "a") == ["approaching", "stopped"] and "cab-lost" in alarms(report)
