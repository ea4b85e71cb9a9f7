import cv2
import numpy as np
import pytest

from crossbuck_camera.vision.annotate import COLOURS, annotated
from crossbuck_camera.vision.classifier import Classifier
from crossbuck_camera.vision.zone import Zone
from tests.vision.scenes import (
    BLINDING,
    HARMLESS,
    ZONE,
    compressed,
    drawn,
    glaring,
    noisy,
    turned,
    with_box,
    with_car,
)


@pytest.fixture(scope="module", params=[True, False], ids=["rails", "plain"])
def scene(request):
    empty = drawn(rails=request.param)
    return Classifier(ZONE, [noisy(empty, seed=9)]), empty


def said(sight):
    return sight.cause or sight.verdict


@pytest.mark.parametrize("change", HARMLESS)
def test_light_and_noise_neither_make_nor_hide_an_obstacle(scene, change):
    classifier, empty = scene
    assert classifier.judge(HARMLESS[change](empty)).verdict == "clear"
    assert classifier.judge(HARMLESS[change](with_car(empty))).verdict == "occupied"


@pytest.mark.parametrize("fault", BLINDING)
def test_a_blind_camera_says_why(scene, fault):
    (classifier, empty), (spoil, cause) = scene, BLINDING[fault]
    sight = classifier.judge(spoil(empty))
    assert (sight.verdict, sight.cause) == ("unknown", cause)


def test_a_zoomed_view_of_a_plain_scene_is_not_clear(scene):
    classifier, empty = scene
    assert classifier.judge(turned(empty, zoom=1.2)).verdict != "clear"


def test_glare_on_part_of_the_zone_is_not_clear(scene):
    classifier, empty = scene
    assert classifier.judge(glaring(empty, 260, 150, 30)).verdict != "clear"


@pytest.mark.parametrize("grey", [85, 125])
@pytest.mark.parametrize("at", [(220, 120), (310, 165), (408, 210), (300, 100)])
def test_a_person_nearly_of_the_roads_colour_is_boxed(scene, at, grey):
    classifier, empty = scene
    [box] = classifier.judge(with_box(empty, *at, 12, 30, grey)).boxes
    assert box.left < at[0] + 6 < box.right and box.top < at[1] + 25 < box.bottom


@pytest.mark.parametrize("colour", [(150, 60, 60), 160])
def test_something_plain_over_the_whole_zone_is_no_change_of_light(scene, colour):
    classifier, empty = scene
    assert classifier.judge(with_box(empty, 180, 100, 280, 160, colour)).verdict == "occupied"


def test_a_car_waiting_outside_the_zone_is_no_obstacle(scene):
    classifier, empty = scene
    assert classifier.judge(with_box(empty, 250, 34, 50, 80, (30, 30, 200))).verdict == "clear"


def test_day_and_lamplight_each_have_their_own_references():
    night = glaring(drawn() // 3, 150, 180, 90)
    classifier = Classifier(ZONE, [drawn(), night])
    assert [said(classifier.judge(noisy(p))) for p in (drawn(), night)] == ["clear", "clear"]
    assert said(classifier.judge(with_car(night))) == "occupied"


@pytest.mark.parametrize(
    ("zone", "empties", "picture", "cause"),
    [
        (None, [drawn()], drawn(), "no-zone"),
        (Zone([(700, 0), (800, 0), (800, 99)]), [drawn()], drawn(), "no-zone"),
        (Zone([(300, 99), (900, 99), (900, 250), (300, 250)]), [drawn()], drawn(), "no-zone"),
        (ZONE, [], drawn(), "no-reference"),
        (ZONE, [drawn()], cv2.resize(drawn(), (1280, 720)), "no-reference"),
        (ZONE, [drawn() * 0], drawn(), "no-reference"),
        (ZONE, [drawn() * 0 + 128], drawn() * 0 + 128, "covered"),
        (ZONE, [drawn()], drawn()[:4, :4], "broken-picture"),
        (ZONE, [drawn()], drawn()[..., 0], "broken-picture"),
    ],
)
def test_what_cannot_be_compared_is_unknown(zone, empties, picture, cause):
    sight = Classifier(zone, empties).watch(0, picture)
    assert (sight.verdict, sight.cause) == ("unknown", cause)


def test_a_zone_that_overhangs_the_picture_still_finds_an_obstacle():
    classifier = Classifier(Zone([(230, 99), (900, 99), (900, 250), (230, 250)]), [drawn()])
    assert classifier.judge(with_car(drawn())).verdict == "occupied"


def test_a_stalled_car_is_never_learnt():
    classifier, frames = (
        Classifier(ZONE, [drawn()]),
        [noisy(with_car(drawn()), seed=n) for n in range(10)],
    )
    assert {classifier.watch(600 * n, frames[n % 10]).verdict for n in range(60)} == {"occupied"}


@pytest.mark.parametrize(
    ("picture", "before"), [(drawn(), "clear"), (with_car(drawn()), "occupied")]
)
def test_a_frozen_picture_is_unknown_though_its_clock_ticks(picture, before):
    classifier, still = Classifier(ZONE, [drawn()], frozen_s=2), noisy(picture)
    clocked = [
        cv2.putText(still.copy(), f"12:00:0{n}", (5, 20), 0, 0.7, (255,) * 3) for n in range(4)
    ]
    sights = [classifier.watch(n, compressed(frame, 85)) for n, frame in enumerate(clocked)]
    assert list(map(said, sights)) == [before, before, "frozen", "frozen"]
    assert said(classifier.watch(4, noisy(picture, 1, seed=1))) == before


def test_annotation_draws_on_a_copy():
    picture = with_car(drawn())
    copy = annotated(picture, ZONE, Classifier(ZONE, [drawn()]).judge(picture))
    assert np.array_equal(picture, with_car(drawn()))
    assert tuple(copy[240, 400]) == COLOURS["occupied"]
