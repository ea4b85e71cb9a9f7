"""What the record keeps of a camera, a lever frame and a cab."""

from crossbuck.vital.messages import CabState, LeverState
from tests.record.bench import Crossing, read


def test_cars_on_an_open_road_are_not_recorded_but_one_on_a_shut_road_is(tmp_path):
    crossing = Crossing(tmp_path, "lora-camera")
    for verdict, zone in [("occupied", "unknown"), ("clear", "clear")] * 20:
        crossing.say("camera", verdict=verdict)
        crossing.say("barrier", zone=zone)
    assert crossing.events("camera") == crossing.events("zone") == [("", "open to traffic")]
    crossing.say("camera", verdict="occupied")
    crossing.say("barrier", phase="amber", zone="obstacle")
    crossing.say("barrier", phase="open")
    crossing.say("camera", verdict="unknown", cause="dark")
    verdicts = [state for _, state in crossing.events("camera")]
    assert verdicts[1:] == ["occupied", "open to traffic", "unknown"]
    assert ("", "obstacle") in crossing.events("zone")
    assert read(tmp_path)[-1].detail == "dark"


def test_levers_points_and_route_locks_are_recorded(tmp_path):
    crossing = Crossing(tmp_path, "lever-frame")
    levers = crossing.states["lever-frame"].levers
    crossing.say("lever-frame", levers=levers | {5: LeverState(position="reversed")}, points={})
    for lock in ("set", "in-use"):
        crossing.say("lever-frame", routes={"4 to 3": lock, "no such route": lock})
    crossing.say("lever-frame", routes={})
    assert crossing.events("lever")[6:] == [("5", "reversed")]
    assert crossing.events("points") == [("5", "normal"), ("5", "not detected")]
    assert crossing.events("route") == [("4 to 3", lock) for lock in ("set", "in-use", "free")]


def test_each_late_stop_is_recorded_even_if_it_was_out_of_range(tmp_path):
    crossing = Crossing(tmp_path, "train-stop")
    crossing.states["cab-1"], crossing.extras["cab-1"] = CabState(mode="running"), {}
    crossing.say("cab-1")
    crossing.say("cab-1", mode="emergency", late_stops=1)
    crossing.silent.add("cab-1")
    crossing.wait(15)
    crossing.say("cab-1", mode="running", late_stops=3)
    crossing.say("cab-1", speed_kmh=30)
    assert crossing.events("late-stop") == [("cab-1", f"number {n}") for n in (1, 2, 3)]
    details = [event.detail for event in read(tmp_path) if event.what == "late-stop"]
    assert details == ["", "Heard of later.", "Heard of later."]
    assert [mode for _, mode in crossing.events("cab")] == ["running", "emergency", "running"]
    assert not any("cab" in text for text, _ in crossing.events("alarm"))

    crossing.say("cab-1", late_stops=10**9)
    assert len(crossing.events("late-stop")) < 30
