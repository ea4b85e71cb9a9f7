"""Cabs come and go, and a far camera's messages do not cross the radio. Neither is a fault."""

import math

import pytest

from crossbuck.runtime.metrics import render, states
from crossbuck.site.load import load_site
from crossbuck.vital.messages import CabState, CameraState, LeverState
from crossbuck.vital.reasons import Reason, Why
from tests.monitor.test_view import Crossing

STOPPING = CabState(mode="slowing", signal="home", to_signal_m=400, speed_kmh=36, late_stops=2)


def figures(crossing, at_s):
    samples = crossing.watch.samples(at_s, connected=True)
    render(samples)
    return {(s.name, *list(s.labels.values())[1:]): s.value for s in samples}


def with_a_cab(state=STOPPING):
    crossing = Crossing(load_site("train-stop")).all_say(0)
    crossing.states["cab-1"] = state
    crossing.say(0, "cab-1")
    del crossing.states["cab-1"]
    return crossing


def test_a_cab_that_leaves_is_out_of_range_and_keeps_its_count():
    crossing = with_a_cab()
    assert list(crossing.seen(0)["cabs"]) == ["cab-1"]
    assert figures(crossing, 0)["cab_speed_meters_per_second", "cab-1"] == 10
    seen, found = crossing.all_say(60).seen(60), figures(crossing, 60)
    assert (seen["cabs"], seen["alarms"]) == ({}, [])
    assert crossing.health(60, "cab-1") == "out-of-range"
    assert (found["cab_in_range", "cab-1"], found["cab_late_stops_total", "cab-1"]) == (0, 2)
    for unknown in ("station_up", "cab-1"), ("radio_up", "radio-cab-1"), ("cab_braking", "cab-1"):
        assert math.isnan(found[unknown])


def test_a_cab_that_is_heard_raises_its_alarms():
    late = Reason(Why.TOO_LATE_TO_STOP, "home")
    crossing = with_a_cab(CabState(mode="emergency", alarms=(late,)))
    assert [alarm["text"] for alarm in crossing.seen(0)["alarms"]] == [late.text]


def test_a_far_camera_is_no_alarm_unheard_and_counts_for_only_a_short_lease_when_heard():
    crossing = Crossing(load_site("lora-camera")).all_say(0, but="camera")
    assert crossing.seen(0)["alarms"] == []
    assert math.isnan(figures(crossing, 0)["station_up", "camera"])
    blind = Reason(Why.CAMERA_BLIND, "dark")
    crossing.say(0, "camera", {"verdict": "unknown", "cause": "dark", "alarms": (blind,)})
    assert [alarm["text"] for alarm in crossing.seen(0)["alarms"]] == [blind.text]
    assert figures(crossing, 0)["camera_blind", "dark"] == 1
    assert crossing.health(crossing.site.timing.lease_s + 0.1, "camera") == "out-of-range"


def test_a_silent_camera_beside_the_monitor_is_an_alarm():
    site = load_site("lora-camera").model_copy(update={"radio": None, "power": {}})
    crossing = Crossing(site).all_say(0, but="camera")
    assert crossing.seen(0)["alarms"][0]["text"] == Reason(Why.SILENT, "camera").text
    assert figures(crossing, 0)["station_up", "camera"] == 0


@pytest.mark.parametrize("name", ["lora-camera", "lever-frame", "train-stop"])
def test_every_series_exists_before_anything_is_heard(name):
    crossing = Crossing(load_site(name))
    before = figures(crossing, 0)
    crossing.states |= dict.fromkeys(crossing.site.cabs, STOPPING)
    assert figures(crossing.all_say(0), 0).keys() == before.keys()


def test_a_frame_is_counted():
    crossing = Crossing(load_site("lever-frame"))
    levers = crossing.states["lever-frame"].levers | {2: LeverState(position="reversed")}
    changes = {"levers": levers, "routes": {"2 to 3": "timing"}, "points": {5: None}}
    crossing.say(0, "lever-frame", changes)
    found = figures(crossing, 0)
    assert [found["levers", at] for at in ("normal", "reversed", "moving")] == [5, 1, 0]
    assert (found["routes_locked", "timing"], found[("points_undetected",)]) == (1, 1)


def test_a_number_too_large_for_a_float_does_not_spoil_a_scrape():
    crossing = with_a_cab(CabState.model_construct(mode="running", late_stops=10**400))
    assert math.isnan(figures(crossing, 0)["cab_late_stops_total", "cab-1"])


def test_a_station_of_another_role_has_none_of_these_figures():
    site = load_site("lora-camera")
    assert list(states.of_state(site, "barrier", CameraState(verdict="clear"))) == []
