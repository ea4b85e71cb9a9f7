"""A copy of a picture with the zone, the boxes and the verdict drawn on it."""

import cv2
import numpy as np

from crossbuck_camera.vision.pictures import Picture
from crossbuck_camera.vision.zone import Zone
from crossbuck_camera.vital.sight import Sight

Colour = tuple[int, int, int]
COLOURS = {"clear": (80, 200, 60), "occupied": (50, 50, 235), "unknown": (0, 190, 255)}
OUTSIDE = (230, 190, 120)
FONT = cv2.FONT_HERSHEY_SIMPLEX


def annotated(picture: Picture, zone: Zone | None, sight: Sight) -> Picture:
    copy = picture.copy()
    size = max(1.0, copy.shape[1] / 700)
    pen = round(2 * size)
    if zone:
        outline = np.rint(zone.points).astype(np.int32)
        cv2.polylines(copy, [outline], True, COLOURS[sight.verdict], pen, cv2.LINE_AA)
    for box in sight.boxes:
        colour = COLOURS["occupied"] if box.in_zone else OUTSIDE
        corner = round(box.left), round(box.top)
        cv2.rectangle(copy, corner, (round(box.right), round(box.bottom)), colour, pen)
        text = box.label if box.label == "change" else f"{box.label} {box.confidence:.2f}"
        _tag(copy, text, corner, colour, size / 2)
    verdict = f"{sight.verdict}: {sight.cause}" if sight.cause else sight.verdict
    _tag(copy, verdict, (0, copy.shape[0]), COLOURS[sight.verdict], size * 0.7)
    return copy


def _tag(picture: Picture, text: str, foot: tuple[int, int], colour: Colour, size: float) -> None:
    pen = max(1, round(size * 2))
    (width, height), below = cv2.getTextSize(text, FONT, size, pen)
    left = max(0, min(foot[0], picture.shape[1] - width - 6))
    bottom = max(foot[1], height + below + 4)
    cv2.rectangle(
        picture, (left, bottom - height - below - 4), (left + width + 6, bottom), colour, -1
    )
    cv2.putText(
        picture, text, (left + 3, bottom - below - 1), FONT, size, (0, 0, 0), pen, cv2.LINE_AA
    )
