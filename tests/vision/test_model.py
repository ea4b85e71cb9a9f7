import numpy as np
import pytest

from crossbuck.files.problems import BadInput
from crossbuck_camera.vision.classifier import Classifier
from crossbuck_camera.vision.model import Model
from crossbuck_camera.vision.pictures import read_picture
from tests.vision.models import end_to_end, fixed_model
from tests.vision.scenes import ZONE, drawn, with_car

PERSON, TRUCK, COW, KITE = 0, 7, 19, 33
MAIN_OBJECTS = {
    "000000000064": {"car": 2},
    "000000000086": {"person": 0, "motorcycle": 3},
    "000000000349": {"train": 6},
    "000000000529": {"person": 0, "motorcycle": 3},
}


def overlap(box, truth):
    edges = np.array([box.left, box.top, box.right, box.bottom])
    shared = np.prod(np.maximum(np.minimum(edges, truth)[2:] - np.maximum(edges, truth)[:2], 0))
    return shared / (np.prod(edges[2:] - edges[:2]) + np.prod(truth[2:] - truth[:2]) - shared)


@pytest.mark.parametrize("name", ["yolo11n_int8.onnx", "yolox_nano.onnx"])
def test_real_models_find_the_main_objects(reference_data, name):
    model = Model(reference_data / "camera" / "models" / name)
    for stem, objects in MAIN_OBJECTS.items():
        picture = read_picture(reference_data / "camera" / "coco" / f"{stem}.jpg")
        rows = np.loadtxt(reference_data / "camera" / "coco" / f"{stem}.txt")
        truths = np.hstack([rows[:, 1:3] - rows[:, 3:] / 2, rows[:, 1:3] + rows[:, 3:] / 2])
        truths *= picture.shape[1::-1] * 2
        found = model.find(picture)
        for label, number in objects.items():
            boxes, wanted = [b for b in found if b.label == label], truths[rows[:, 0] == number]
            assert max(overlap(box, truth) for box in boxes for truth in wanted) > 0.6


def test_end_to_end_boxes_come_back_in_the_pictures_pixels(tmp_path):
    rows = [(10, 80, 30, 120, 0.9, COW), (0, 80, 9, 99, 0.9, KITE), (0, 80, 9, 99, 0.3, PERSON)]
    [box] = Model(fixed_model(tmp_path / "m.onnx", end_to_end(*rows))).find(drawn())
    assert (box.label, box.left, box.top, box.right, box.bottom) == ("cow", 20, 20, 60, 100)


def test_every_class_of_a_purpose_made_model_counts(tmp_path):
    answer = np.zeros((1, 6, 2100))
    answer[0, :, :2] = np.transpose([(100, 160, 40, 40, 0, 0.8), (101, 160, 40, 40, 0, 0.7)])
    file = fixed_model(tmp_path / "m.onnx", answer, names="{0: 'Pram', 1: 'Tractor'}")
    assert [(box.label, box.left) for box in Model(file).find(drawn())] == [("tractor", 160)]


def test_a_model_with_no_fixed_size_takes_the_one_given(tmp_path):
    file = fixed_model(tmp_path / "m.onnx", end_to_end(), ("n", 3, "h", "w"))
    assert Model(file, size_px=416).prepare(drawn())[0].shape == (1, 3, 416, 416)


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.write_bytes(b"PK not a model"), "not an ONNX model"),
        (lambda path: fixed_model(path, np.zeros((1, 1000))), "no YOLO11 or YOLOX layout"),
        (lambda path: fixed_model(path, end_to_end(), (1, 320, 320, 3)), "not one picture"),
        (lambda path: fixed_model(path, np.zeros((1, 56, 2100)), task="pose"), "not to detect"),
        (lambda path: fixed_model(path, end_to_end(), (1, 3, 640, 640)), "exported for 640"),
    ],
)
def test_an_unusable_model_is_refused_with_the_reason(tmp_path, make, why):
    make(tmp_path / "m.onnx")
    with pytest.raises(BadInput, match=rf"m\.onnx: .*{why}"):
        Model(tmp_path / "m.onnx", size_px=320)


@pytest.mark.parametrize(
    ("row", "empties", "picture", "verdict", "cause"),
    [
        ((10, 80, 111, 131, 0.9, TRUCK), [drawn()], drawn(), "occupied", None),
        ((10, 80, 109, 131, 0.9, TRUCK), [drawn()], drawn(), "clear", None),
        ((10, 80, 111, 131, 0.9, TRUCK), [], drawn(), "occupied", None),
        ((0, 0, 0, 0, 0, 0), [], drawn(), "unknown", "no-reference"),
        ((0, 0, 0, 0, 0, 0), [drawn()], with_car(drawn()), "occupied", None),
        ((0, 0, 0, 0, np.nan, 0), [drawn()], drawn(), "unknown", "model-failed"),
        ((0, 0, 0, 0, np.nan, 0), [drawn()], with_car(drawn()), "occupied", None),
    ],
)
def test_either_way_says_occupied_and_only_both_say_clear(
    tmp_path, row, empties, picture, verdict, cause
):
    model = Model(fixed_model(tmp_path / "m.onnx", end_to_end(row)))
    sight = Classifier(ZONE, empties, model).judge(picture)
    assert (sight.verdict, sight.cause) == (verdict, cause)
