"""What the camera's word does to a whole crossing."""

import pytest

from crossbuck.site.camera import checks as camera_checks
from crossbuck.site.camera.keys import Camera
from crossbuck.site.load import load_site
from crossbuck.vital.messages import CameraState, CoordinatorState
from crossbuck.vital.names import SIGHT_PIN
from crossbuck_barrier.vital.logic import Barrier
from crossbuck_camera.vital.logic import CameraLogic
from crossbuck_camera.vital.sight import Sight, level_of
from tests.support.logic_bench import LogicBench
from tests.support.scenarios import alarms, fault, run_safely, states, times, train


def with_camera(name, keeps_sensor=False, **settings):
    site = load_site(name)
    barrier = site.barrier.model_copy(update={"obstacle_sensor": keeps_sensor})
    camera = Camera(**{"source": "/dev/video0"} | settings)
    return site.model_copy(update={"barrier": barrier, "camera": camera})


def test_a_stalled_car_keeps_the_signal_red_until_it_is_gone():
    stalled = [{"at_s": 0, "for_s": 100}]
    report = run_safely("lora-camera", 130, trains=[train()], obstacles=stalled)
    assert 100 < times(report, "home", "proceed")[0] < 105
    assert "obstacle" in alarms(report)


def test_the_train_itself_is_no_obstacle():
    report = run_safely(with_camera("rural"), 110, trains=[train()])
    assert alarms(report) == set()
    assert states(report, "road") == ["warning", "open"]


def test_a_train_that_leaves_does_not_take_a_second_trains_signal_back():
    trains = [train(speed_kmh=80), train(id="b", at_s=8, track=2, speed_kmh=60)]
    report = run_safely(with_camera("double-track"), 140, trains=trains)
    assert states(report, "west-home-2") == ["proceed", "stop"]


def test_an_obstacle_lifts_the_exit_arms_and_returns_the_signal_to_stop():
    crawler = train(speed_kmh=20, moves=[{"at_m": -900, "stop_s": 60}])
    site = with_camera("double-track")
    plain = run_safely(site, 260, trains=[crawler])
    at_s = times(plain, "exit", "down")[0] + 20
    report = run_safely(site, at_s + 9, trains=[crawler], obstacles=[{"at_s": at_s}])
    assert at_s < times(report, "exit", "raising")[0] < at_s + 3
    assert states(report, "entry")[-1] == "down"
    cleared = [e for e in report.events if e.what == "signal" and e.state != "proceed"]
    assert cleared and all(at_s < event.t_s < at_s + 0.5 for event in cleared)


@pytest.mark.parametrize("kind", ["stuck-off", "freeze", "restart", "loss"])
def test_a_frozen_or_silent_camera_withholds_proceed_but_leaves_the_road_open(kind):
    faults = [fault(kind, "camera", 1, 90)]
    report = run_safely(with_camera("rural"), 100, trains=[train(at_s=20)], faults=faults)
    assert times(report, "road", "warning")[0] > 20
    assert 91 < times(report, "west-home", "proceed")[0] < 94
    assert "zone-unknown" in alarms(report)


def test_a_picture_that_freezes_just_before_a_car_stalls_takes_the_signal_back():
    lists = {"faults": [fault("stuck-off", "camera", 30)], "obstacles": [{"at_s": 30.1}]}
    report = run_safely(with_camera("rural"), 40, trains=[train()], **lists)
    assert 30 < times(report, "west-home", "stop")[0] < 32


def test_the_camera_sees_what_a_dead_obstacle_sensor_misses():
    lists = {"faults": [fault("stuck-off", "obstacle-sensor", 0)], "obstacles": [{"at_s": 1}]}
    report = run_safely(with_camera("rural", keeps_sensor=True), 70, trains=[train()], **lists)
    assert states(report, "west-home") == []


def test_the_arms_wait_until_the_train_has_been_out_of_sight_for_the_time_given():
    report = run_safely(with_camera("rural", train_gone_s=9), 100, trains=[train()])
    assert 9 < times(report, "entry", "raising")[0] - times(report, "a", "clear")[0] < 11


def test_seeing_no_train_never_opens_the_road():
    levels = {"road.reds-lit": 1, "entry.up": 0, "entry.down": 1}
    bench = LogicBench(Barrier, with_camera("rural", train_gone_s=5), "barrier", levels)
    bench.hear("camera", CameraState(verdict="clear"))
    bench.hear("coordinator", CoordinatorState(road_may_open=False, aspects={}, island="occupied"))
    bench.wait(600)
    assert bench.state.phase == "down"


def test_what_the_model_calls_a_train_is_an_obstacle_while_the_island_is_clear():
    levels = {"road.reds-lit": 1, "entry.up": 0, "entry.down": 1}
    bench = LogicBench(Barrier, with_camera("rural", train_gone_s=5), "barrier", levels)
    bench.hear("camera", CameraState(verdict="occupied", names_a_train=True))
    bench.hear("coordinator", CoordinatorState(road_may_open=False, aspects={}, island="clear"))
    bench.wait(60)
    assert (bench.state.zone, bench.state.protected) == ("obstacle", False)
    bench.hear("coordinator", CoordinatorState(road_may_open=True, aspects={}, island="clear"))
    bench.wait(60)
    assert bench.state.phase == "down"
    bench.hear("camera", None)
    bench.wait(6)
    assert bench.state.phase == "raising"


@pytest.mark.parametrize("odd_one", [Sight(verdict="clear"), Sight(verdict="unknown")])
def test_one_wrong_picture_in_twenty_neither_permits_nor_hides_an_obstacle(odd_one):
    site, levels = with_camera("rural"), {"road.reds-lit": 1, "entry.up": 0, "entry.down": 1}
    barrier = LogicBench(Barrier, site, "barrier", levels)
    barrier.hear("coordinator", CoordinatorState(road_may_open=False, aspects={}, island="clear"))
    barrier.wait(60)
    camera = LogicBench(CameraLogic, site, "camera", {})
    for sight in [*[Sight(verdict="occupied")] * 19, odd_one] * 10:
        camera.wait(0.05)
        barrier.wait(0.05)
        camera.set({SIGHT_PIN: level_of(sight)})
        barrier.hear("camera", camera.state)
    assert [zone for _, zone in barrier.changes(lambda step: step.state.zone)] == ["obstacle"]
    assert barrier.changes(lambda step: step.state.protected) == []


@pytest.mark.parametrize(
    ("source", "notes"),
    [("clip.MP4", 1), (__file__, 1), ("/dev/video0", 0), ("tray", 0), ("rtsp://cam/live.mp4", 0)],
)
def test_a_recording_as_the_source_earns_a_note(source, notes):
    assert len(list(camera_checks.notes(with_camera("rural", source=source)))) == notes
