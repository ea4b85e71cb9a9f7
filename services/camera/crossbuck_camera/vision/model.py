"""The user's own ONNX detector, which names what it sees."""

import ast
import os
from pathlib import Path

import cv2
import numpy as np

from crossbuck.files.problems import BadInput, Problem
from crossbuck_camera.vision.layouts import Size, recognise
from crossbuck_camera.vision.pictures import Array, Picture, resized
from crossbuck_camera.vital.sight import Box

COCO_CLASSES = 80
COCO_OBSTACLES = {
    **{0: "person", 1: "bicycle", 2: "car", 3: "motorcycle", 5: "bus", 6: "train", 7: "truck"},
    **{17: "horse", 18: "sheep", 19: "cow", 20: "elephant", 21: "bear", 22: "zebra", 23: "giraffe"},
}
USUAL_SIZE_PX = 320
SIZES_PX = range(32, 2049, 32)
PADDING = 114
SAME_OBJECT_OVERLAP = 0.45
MOST_BOXES = 50
INPUT_TYPES = {"tensor(float)": np.float32, "tensor(float16)": np.float16}


class ModelFailed(Exception):
    """The model gave no answer for a picture, or one that makes no sense."""


class Model:
    def __init__(
        self,
        path: str | os.PathLike[str],
        confidence: float = 0.5,
        threads: int = 1,
        size_px: int | None = None,
    ) -> None:
        self.confidence = confidence
        try:
            self._load(Path(path), threads, size_px)
        except Exception as error:  # onnxruntime's errors share no narrower base
            raise BadInput([Problem(_reason(error), str(path))]) from None

    def find(self, picture: Picture) -> list[Box]:
        """People, vehicles, trains and large animals, likeliest first. Raises ModelFailed."""
        height, width = picture.shape[:2]
        tensor, scale, corner = self.prepare(picture)
        try:
            output = self.infer(tensor)[0].astype(np.float32, copy=False)
        except Exception as error:
            raise ModelFailed(str(error)) from error
        if not np.isfinite(output.max()):
            raise ModelFailed("the model's answer is not all numbers")
        boxes, scores, classes = self.layout.read(output, self.size, self.confidence)
        boxes = np.clip((boxes - corner * 2) / scale, 0, (width, height) * 2)
        extents = np.hstack([boxes[:, :2], boxes[:, 2:] - boxes[:, :2]])
        kept = cv2.dnn.NMSBoxesBatched(
            extents.tolist(), scores.tolist(), classes.tolist(), 0, SAME_OBJECT_OVERLAP
        )
        found = []
        for n in kept:
            label = self._label(int(classes[n]))
            if label and scores[n] >= self.confidence and extents[n, 2:].min() > 0:
                left, top, right, bottom = (round(edge, 1) for edge in boxes[n].tolist())
                edges = {"left": left, "top": top, "right": right, "bottom": bottom}
                score = round(float(scores[n]), 3)
                found.append(Box(label=label, confidence=score, in_zone=False, **edges))
        return found[:MOST_BOXES]

    def prepare(self, picture: Picture) -> tuple[Array, float, tuple[int, int]]:
        """The model's input, with the picture's scale and its top left corner in it."""
        (full_height, full_width), (width, height) = picture.shape[:2], self.size
        scale = min(width / full_width, height / full_height)
        across, down = max(1, round(full_width * scale)), max(1, round(full_height * scale))
        centred = self.layout.ultralytics
        left, top = ((width - across) // 2, (height - down) // 2) if centred else (0, 0)
        planes = cv2.split(resized(picture, across, down))
        tensor = np.empty((1, 3, height, width), self._type)
        tensor[..., :top, :] = tensor[..., top + down :, :] = PADDING
        tensor[..., :left] = tensor[..., left + across :] = PADDING
        for n, plane in enumerate(planes[::-1] if centred else planes):
            tensor[0, n, top : top + down, left : left + across] = plane
        if centred:
            tensor *= 1 / 255
        return tensor, scale, (left, top)

    def infer(self, tensor: Array) -> Array:
        return np.asarray(self._session.run(None, {self._input: tensor})[0])

    def _label(self, number: int) -> str | None:
        """Every class of a model trained for the purpose is an obstacle."""
        return COCO_OBSTACLES.get(number) if self._coco else self._names.get(number, "object")

    def _load(self, path: Path, threads: int, size_px: int | None) -> None:
        import onnxruntime  # It is large, and a station with no model does without it.

        if not path.is_file():
            raise ValueError("there is no such file")
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        options.log_severity_level = 4
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        self._session = onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
        first, *others = self._session.get_inputs()
        if others or len(first.shape) != 4 or first.shape[1] != 3 or first.type not in INPUT_TYPES:
            raise ValueError(f"takes {first.type} {first.shape}, not one picture [1, 3, H, W]")
        self._input, self._type = first.name, INPUT_TYPES[first.type]
        self.size = _size(first.shape[3], first.shape[2], size_px)
        output = self.infer(np.zeros((1, 3, self.size[1], self.size[0]), self._type))
        about = self._session.get_modelmeta().custom_metadata_map
        if (task := about.get("task", "detect")) != "detect":
            raise ValueError(f"is made to {task}, not to detect")
        if not (layout := recognise(output, self.size)):
            raise ValueError(f"gives {list(output.shape)}, which is no YOLO11 or YOLOX layout")
        self.layout = layout
        self._names = _names(about.get("names", ""))
        if self._names:
            self._coco = len(self._names) == COCO_CLASSES and self._names.get(6) == "train"
        else:
            self._coco = layout.classes in (COCO_CLASSES, None)


def _size(width: object, height: object, size_px: int | None) -> Size:
    if isinstance(width, int) and isinstance(height, int):
        if size_px not in (None, max(width, height)):
            raise ValueError(f"was exported for {width} x {height} pixels, not for {size_px}")
        return width, height
    if size_px is not None and size_px not in SIZES_PX:
        raise ValueError(f"takes a multiple of 32 pixels up to {SIZES_PX[-1]}, not {size_px}")
    return size_px or USUAL_SIZE_PX, size_px or USUAL_SIZE_PX


def _names(text: str) -> dict[int, str]:
    try:
        return {int(n): str(name).lower()[:40] for n, name in ast.literal_eval(text).items()}
    except (ValueError, SyntaxError, AttributeError, TypeError):
        return {}


def _reason(error: Exception) -> str:
    if type(error) is ValueError:
        return str(error)
    return f"is not an ONNX model that can be run: {str(error).strip().rpartition(':')[2].strip()}"
