"""No change from the page may turn a stalled car into `clear` unawares."""

import cv2
import numpy as np
import pytest

from crossbuck.files.problems import BadInput
from crossbuck_camera.setup_handler import MOVED
from crossbuck_camera.setup_requests import MAY_OVERRIDE, CameraOrder
from crossbuck_camera.vision.model import ModelFailed
from crossbuck_camera.vision.zone import Zone
from tests.camera.bench import LEFT_LANE, SIZE, ZONE, Camera, RedSpotter, empty, stalled

SHIFT_PX = 100


@pytest.fixture
def camera(tmp_path):
    camera = Camera(tmp_path, empties=[empty() for _ in range(4)])
    assert camera.settle(empty) == "clear"
    return camera


def moved(paint):
    shift = np.float32([[1, 0, SHIFT_PX], [0, 1, 0]])
    return lambda: cv2.warpAffine(paint(), shift, SIZE, borderMode=cv2.BORDER_REPLICATE)


@pytest.mark.parametrize(
    ("paint", "verdict"), [(stalled, "occupied"), (lambda: stalled() // 3, "dark")]
)
def test_capturing_what_does_not_look_empty_needs_an_override(camera, paint, verdict):
    assert camera.capture(paint()).endswith(MAY_OVERRIDE)
    assert (camera.settle(paint), camera.watcher.setup.empties) == (verdict, ())
    assert camera.capture(paint(), override=True) is None


def test_a_picture_is_judged_by_the_zone_that_it_is_captured_for(camera):
    assert camera.ask("draw", zone=LEFT_LANE, size=SIZE) is None
    assert camera.settle(stalled) == "clear"
    assert camera.ask("revert") is None
    assert camera.ask("hold", picture=camera.shown) is None
    assert camera.ask("capture", picture=camera.shown).endswith(MAY_OVERRIDE)


@pytest.mark.parametrize("last", [stalled, empty, lambda: stalled() // 12])
def test_drawing_round_a_car_needs_an_override_even_after_one_wrong_picture(camera, last):
    camera.see(stalled())
    camera.see(last())
    assert camera.ask("draw", zone=LEFT_LANE, size=SIZE).endswith(MAY_OVERRIDE)
    assert camera.settle(stalled) == "occupied"
    assert camera.ask("draw", zone=ZONE.points, size=SIZE) is None, "the car is still in this one"
    assert camera.settle(empty) == "clear"
    assert camera.ask("draw", zone=LEFT_LANE, size=SIZE) is None


def test_reverting_or_deleting_needs_an_override_if_it_would_hide_a_car(tmp_path):
    camera = Camera(tmp_path, zone=Zone(LEFT_LANE))
    camera.see(empty())
    assert camera.ask("draw", zone=ZONE.points, size=SIZE) is None
    assert camera.capture(empty()) is None
    picture = camera.shown
    assert camera.settle(stalled) == "occupied"
    assert camera.ask("revert").endswith(MAY_OVERRIDE)
    assert camera.ask("delete", picture=picture).endswith(MAY_OVERRIDE)
    assert camera.ask("delete", picture=picture, override=True) is None
    assert list((tmp_path / "camera" / "empty").iterdir()) == []


def test_an_override_is_named_in_the_record():
    assert CameraOrder(action="revert", override=True).words.endswith("overriding the camera")


def test_a_moved_camera_captures_nothing_until_its_zone_is_drawn_again(camera):
    assert camera.settle(moved(empty)) == "moved"
    assert camera.capture(moved(empty)(), override=True) == MOVED
    assert camera.capture(moved(empty)() // 3, override=True) == MOVED, "dusk does not put it back"
    assert camera.ask("revert") is None
    assert camera.capture(moved(empty)()) == MOVED
    assert camera.ask("draw", zone=[(x + SHIFT_PX, y) for x, y in ZONE.points], size=SIZE) is None
    assert camera.capture(moved(empty)()) is None
    assert [camera.settle(moved(paint)) for paint in (stalled, empty)] == ["occupied", "clear"]


def test_a_zone_that_was_drawn_before_the_move_does_not_count(camera):
    assert camera.ask("draw", zone=ZONE.points, size=SIZE) is None
    assert camera.capture(moved(empty)()) == MOVED


def test_a_moved_camera_captures_again_once_its_old_pictures_are_deleted(tmp_path):
    camera = Camera(tmp_path)
    assert camera.capture(empty()) is None
    old = camera.shown
    assert camera.capture(moved(empty)()) == MOVED
    assert camera.ask("delete", picture=old) is None
    assert camera.capture(moved(empty)()) is None


def test_a_captured_picture_serves_only_inside_the_zone_that_it_was_confirmed_for(tmp_path):
    camera = Camera(tmp_path, zone=Zone(LEFT_LANE))
    assert camera.capture(stalled()) is None
    assert Camera(tmp_path, zone=ZONE).settle(stalled) == "no-reference", "the site file grew"
    assert camera.ask("draw", zone=ZONE.points, size=SIZE) is None
    assert camera.settle(stalled) == "no-reference"
    assert "not confirmed for all of this zone" in camera.watcher.troubles[0]
    assert camera.ask("draw", zone=((210, 160), (310, 160), (310, 260)), size=SIZE) is None
    assert (camera.settle(stalled), camera.watcher.troubles) == ("clear", [])


@pytest.mark.parametrize(
    ("version", "verdict"), [(1, "clear"), (2, "no-reference"), (None, "no-reference")]
)
def test_a_captured_picture_serves_only_with_a_record_of_its_zone(tmp_path, version, verdict):
    camera = Camera(tmp_path, zone=Zone(LEFT_LANE))
    assert camera.capture(empty()) is None
    (record := tmp_path / "camera" / "empty" / f"{camera.shown}.json").unlink()
    if version:
        corners = "[[200,150],[320,150],[320,270],[140,270]]"
        record.write_text(f'{{"version":{version},"corners":{corners},"size":[640,360]}}')
    assert Camera(tmp_path, zone=Zone(LEFT_LANE)).settle(empty) == verdict


def test_the_model_checks_the_sites_own_empty_pictures_too(tmp_path):
    camera = Camera(tmp_path, zone=Zone(LEFT_LANE), empties=[stalled()], model=RedSpotter())
    assert camera.settle(stalled) == "clear"
    refusal = camera.ask("draw", zone=ZONE.points, size=SIZE, override=True)
    assert "site's empty picture 1 has a car" in refusal
    widened = Camera(tmp_path, zone=ZONE, empties=[stalled()], model=RedSpotter())
    assert widened.settle(empty) == "no-reference"
    assert "has a car in the zone, and is left out" in widened.watcher.troubles[0]


def test_a_model_that_cannot_check_them_stops_the_start(tmp_path):
    class Broken:
        def find(self, picture):
            raise ModelFailed

    with pytest.raises(BadInput, match="the model failed"):
        Camera(tmp_path, empties=[empty()], model=Broken())


def test_changes_cannot_keep_a_frozen_picture_clear(camera):
    picture = empty()
    for _ in range(5):
        assert camera.ask("revert") is None
        assert camera.see(picture) != "clear"


@pytest.mark.parametrize("count", [2, 3, 8])
def test_a_few_stale_pictures_in_turn_are_frozen(camera, count):
    said = [camera.see(picture) for picture in [empty() for _ in range(count)] * 4]
    assert set(said[count + 1 :]) == {"frozen"}


def test_two_stale_pictures_do_not_end_the_wait_after_a_change(camera):
    assert camera.ask("revert") is None
    assert "clear" not in [camera.see(picture) for picture in [empty(), empty()] * 4]
