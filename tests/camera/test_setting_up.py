import cv2
import numpy as np
import pytest

from crossbuck.runtime import store
from crossbuck_camera import setup_handler
from crossbuck_camera.setup_store import SetupStore
from crossbuck_camera.vision.zone import Zone
from tests.camera.bench import LEFT_LANE, SIZE, ZONE, Camera, RedSpotter, empty, stalled


@pytest.fixture
def camera(tmp_path):
    return Camera(tmp_path)


def test_it_says_unknown_until_it_has_a_zone_and_an_empty_picture_and_keeps_both(tmp_path):
    camera = Camera(tmp_path, zone=None)
    assert camera.settle(empty) == "no-zone"
    assert camera.capture(empty()) == "Draw the zone first."
    assert camera.ask("draw", zone=ZONE.points, size=SIZE) is None
    assert camera.settle(empty) == "no-reference"
    assert camera.capture(empty()) is None

    restarted = Camera(tmp_path, zone=None)
    assert [restarted.settle(paint) for paint in (stalled, empty)] == ["occupied", "clear"]
    [captured] = restarted.watcher.setup.empties
    assert restarted.ask("delete", picture=captured.id) is None
    assert restarted.see(empty()) == "no-reference"
    assert "no such" in restarted.ask("delete", picture=captured.id)


def test_a_drawn_zone_takes_the_place_of_the_site_files_until_it_is_given_up(tmp_path):
    camera = Camera(tmp_path, empties=[empty()])
    assert camera.settle(stalled) == "occupied"
    assert camera.ask("draw", zone=LEFT_LANE, size=SIZE, override=True) is None
    assert camera.settle(stalled) == "clear"
    assert camera.ask("revert") is None
    assert camera.see(stalled()) == "occupied"
    assert not Camera(tmp_path).watcher.setup.is_drawn


def test_what_is_captured_is_the_picture_that_was_held_and_not_a_later_one(camera, tmp_path):
    camera.see(seen := empty())
    held = camera.shown
    assert camera.ask("hold", picture=held) is None
    for _ in range(15):
        camera.see(stalled())
    assert "no longer holds" in camera.ask("capture", picture=camera.shown)
    assert camera.ask("capture", picture=held) is None
    assert np.array_equal(SetupStore(tmp_path).empty(held).picture, seen)
    assert "no longer has" in camera.ask("hold", picture=held)


@pytest.mark.parametrize("meanwhile", ["waiting", "drawing"])
def test_a_confirmation_lapses_with_time_or_with_its_zone(camera, meanwhile):
    camera.see(empty())
    assert camera.ask("hold", picture=camera.shown) is None
    if meanwhile == "waiting":
        camera.now_s += setup_handler.LONGEST_HOLD_S
    else:
        assert camera.ask("draw", zone=LEFT_LANE, size=SIZE) is None
    assert "no longer holds" in camera.ask("capture", picture=camera.shown)


@pytest.mark.parametrize(
    ("spoil", "refusal"),
    [
        (lambda picture: picture // 12, "is dark"),
        (lambda picture: cv2.add(picture, (200, 200, 200, 0)), "is blinded"),
        (lambda picture: np.full_like(picture, 90), "is covered"),
        (lambda picture: stalled(), "sees a car"),
    ],
)
def test_a_picture_that_cannot_show_an_empty_zone_is_refused(tmp_path, spoil, refusal):
    camera = Camera(tmp_path, model=RedSpotter())
    assert refusal in camera.capture(spoil(empty()), override=True)
    assert "no longer holds" in camera.ask("capture", picture=camera.shown)
    assert SetupStore(tmp_path).empties() == []


def test_a_zone_may_not_grow_over_a_car_in_an_empty_picture(tmp_path):
    camera = Camera(tmp_path, zone=Zone(LEFT_LANE), model=RedSpotter())
    assert camera.capture(stalled()) is None
    assert "has a car in that zone" in camera.ask("draw", zone=ZONE.points, size=SIZE)


def test_the_empty_pictures_are_bounded(camera, monkeypatch):
    monkeypatch.setattr(setup_handler, "MOST_EMPTIES", 2)
    refusals = [camera.capture(empty()) for _ in range(3)]
    assert refusals == [None, None, "The camera keeps 2 empty pictures. Delete one first."]


@pytest.mark.parametrize(
    ("zone", "size", "refusal"),
    [
        (((0, 0), (99, 99), (99, 0), (0, 99)), SIZE, "crosses itself"),
        (((0, 0), (50, 50), (99, 99)), SIZE, "no area"),
        (((0, 0), (9, 0), (9, 9)), SIZE, "too small"),
        (((0, 0), (641, 0), (99, 99)), SIZE, "outside the picture"),
        (LEFT_LANE, (1280, 720), "not the size"),
    ],
)
def test_a_bad_zone_is_refused(camera, zone, size, refusal):
    camera.see(empty())
    assert refusal in camera.ask("draw", zone=zone, size=size)
    assert camera.watcher.setup.zone == ZONE.points


def test_only_a_fresh_request_with_the_key_is_obeyed_and_only_once(camera, tmp_path):
    camera.see(empty())
    drawing = {"action": "draw", "zone": LEFT_LANE, "size": SIZE}
    assert "not this crossing's key" in camera.ask(**drawing, key="another")
    altered = {"camera_order": camera.request(**drawing).camera_order}
    assert "key" in camera.send(camera.request("revert").model_copy(update=altered))
    assert "too old" in camera.ask(**drawing, boot=8)
    old = camera.request(**drawing)
    camera.now_s += setup_handler.OLDEST_REQUEST_S + 0.1
    assert "too old" in camera.send(old)
    assert not camera.watcher.setup.is_drawn

    assert camera.send(first := camera.request(**drawing)) is None
    assert camera.ask("revert") is None
    assert camera.send(first) is None, "the first answer stands"
    assert not camera.watcher.setup.is_drawn

    store.key_file(tmp_path).unlink()
    assert camera.ask(**drawing) == setup_handler.NO_KEY


def test_a_state_folder_that_cannot_be_written_is_a_refusal(camera, tmp_path):
    (tmp_path / "camera" / "empty").parent.mkdir()
    (tmp_path / "camera" / "empty").touch()
    assert "cannot write to its state folder" in camera.capture(empty())


def test_a_frozen_camera_is_not_clear_after_a_start_or_a_change(tmp_path):
    camera, picture = Camera(tmp_path, empties=[empty()]), empty()
    said = [camera.see(picture) for _ in range(3)]
    assert "is frozen" in camera.ask("hold", picture=camera.shown)
    assert camera.ask("draw", zone=LEFT_LANE, size=SIZE) is None
    said += [camera.see(picture) for _ in range(3)]
    assert "clear" not in said
    assert camera.settle(empty) == "clear"


def test_a_zone_stored_as_version_1_is_read_and_holds_only_for_its_size(tmp_path):
    zone = b'{"version":1,"corners":[[200,150],[320,150],[320,270],[140,270]],"size":[640,360]}'
    store.save(SetupStore(tmp_path).zone_file, zone)
    camera = Camera(tmp_path, empties=[empty(), cv2.resize(empty(), (960, 540))])
    assert camera.settle(stalled) == "clear"
    assert camera.see(cv2.resize(empty(), (960, 540))) == "no-zone"
    assert "changed size" in camera.watcher.troubles[0]


@pytest.mark.parametrize("content", [b"", b'{"version":2}', b'{"corners":[],"size":[640,360]}'])
def test_an_unreadable_zone_is_not_quietly_replaced_by_the_site_files(tmp_path, content):
    store.save(SetupStore(tmp_path).zone_file, content)
    camera = Camera(tmp_path, empties=[empty()])
    assert camera.settle(empty) == "no-zone"
    assert "cannot be read" in camera.watcher.troubles[0]
    assert camera.ask("revert") is None
    assert (camera.settle(empty), camera.watcher.troubles) == ("clear", [])


def test_a_damaged_empty_picture_is_left_out_and_can_be_deleted(tmp_path):
    store.save(tmp_path / "camera" / "empty" / f"{'a' * 16}.png", b"\x89PNG")
    camera = Camera(tmp_path)
    assert (camera.see(empty()), len(camera.watcher.troubles)) == ("no-reference", 1)
    assert camera.ask("delete", picture="a" * 16) is None
    assert camera.watcher.troubles == []


def test_a_crash_in_judging_is_unknown_and_passes(tmp_path):
    camera = Camera(tmp_path, empties=[empty()], model=(model := RedSpotter()))
    assert camera.settle(empty) == "clear"
    model.find = lambda picture: 1 / 0
    assert camera.see(empty()) == "broken-picture"
    del model.find
    assert (camera.see(empty()), camera.watcher.troubles) == ("clear", [])
