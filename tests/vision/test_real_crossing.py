"""A real crossing through one day. No picture is judged against itself."""

import cv2
import numpy as np
import pytest

from crossbuck_camera.vision.classifier import Classifier
from crossbuck_camera.vision.pictures import read_folder, read_picture
from tests.vision.scenes import BLINDING, HARMLESS, REAL_ZONE, glaring, turned, with_box

PEOPLE = ["lc-00083.jpg", "lc-00093.jpg", "lc-00335.jpg", "lc-00499.jpg"]


@pytest.fixture(scope="module")
def frames(reference_data):
    return reference_data / "camera" / "frames"


@pytest.fixture(scope="module")
def classifier(frames):
    return Classifier(REAL_ZONE, read_folder(frames / "empty"))


@pytest.fixture(scope="module")
def barriers(frames):
    return read_folder(frames / "barrier")


@pytest.fixture(scope="module")
def clear(frames, classifier, barriers):
    empties = read_folder(frames / "empty")
    apart = [
        (Classifier(REAL_ZONE, empties[:n] + empties[n + 1 :]), p) for n, p in enumerate(empties)
    ]
    return apart + [(classifier, picture) for picture in barriers]


@pytest.mark.parametrize(("folder", "count"), [("ontrack", 63), ("train", 78)])
def test_every_obstacle_and_train_is_occupied(frames, classifier, folder, count):
    assert [classifier.judge(p).verdict for p in read_folder(frames / folder)] == [
        "occupied"
    ] * count


def test_at_most_one_clear_frame_in_twenty_is_not_clear(clear):
    assert (
        sum(classifier.judge(picture).verdict != "clear" for classifier, picture in clear)
        <= len(clear) / 20
    )


@pytest.mark.slow
@pytest.mark.parametrize("change", HARMLESS)
def test_verdicts_survive_a_change_of_camera(frames, classifier, clear, change):
    spoil = HARMLESS[change]
    assert sum(each.judge(spoil(p)).verdict != "clear" for each, p in clear) <= len(clear) / 20
    for name in PEOPLE:
        assert (
            classifier.judge(spoil(read_picture(frames / "ontrack" / name))).verdict == "occupied"
        )


@pytest.mark.parametrize("fault", BLINDING)
def test_a_blind_camera_says_why(classifier, barriers, fault):
    spoil, cause = BLINDING[fault]
    assert [classifier.judge(spoil(p)).cause for p in barriers[::8]] == [cause] * 3


@pytest.mark.parametrize("fault", ["black", "grey", "white", "fog", "smeared", "nudged", "panned"])
def test_a_sharp_caption_and_border_do_not_hide_blindness(classifier, barriers, fault):
    (spoil, cause), picture = BLINDING[fault], barriers[6].copy()
    picture[55:462, 24:694] = spoil(picture)[55:462, 24:694]
    picture[30:55, 372:694] = spoil(barriers[6])[30:55, 372:694]
    assert classifier.judge(picture).cause == cause


def test_a_zoomed_camera_has_moved(classifier, barriers):
    assert {classifier.judge(turned(p, zoom=1.2)).cause for p in barriers[::8]} == {"moved"}


def test_glare_and_other_places_are_never_clear(reference_data, classifier, barriers):
    others = [cv2.resize(p, (704, 480)) for p in read_folder(reference_data / "camera" / "coco")]
    assert {classifier.judge(picture).verdict for picture in others} == {"unknown"}
    assert "clear" not in {
        classifier.judge(glaring(barriers[6], 400, 300, r)).verdict for r in (30, 200)
    }


@pytest.mark.parametrize("lighter", [-25, 25])
def test_a_person_nearly_of_the_roads_colour_is_found_all_over_the_zone(
    classifier, barriers, lighter
):
    outline, picture = np.float32(REAL_ZONE.points), barriers[7]
    places = [(x, y) for x in range(130, 680, 55) for y in range(150, 430, 45)]
    inside = [place for place in places if cv2.pointPolygonTest(outline, place, True) > 5]
    assert len(inside) > 30
    for x, y in inside:
        colour = np.median(picture[y - 30 : y + 30, x - 12 : x + 12], axis=(0, 1)) + lighter
        person = with_box(picture, x - 12, y - 30, 24, 60, colour.clip(0, 255))
        assert classifier.judge(person).verdict == "occupied", (x, y)
