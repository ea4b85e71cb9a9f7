"""The part of the picture around the zone, at the one scale that the comparison works at."""

import math

import cv2
import numpy as np

from crossbuck_camera.vision.pictures import Array, Picture, resized
from crossbuck_camera.vision.zone import Zone, area
from crossbuck_camera.vital.sight import Box

ZONE_CELLS = 12_000
"""The zone is scaled to this many cells. On one track and two lanes a person is about 8 by 22."""
MOST_CELLS = 60_000
LEAST_ZONE_PX = 100
MARGIN_CELLS = 10
"""Someone whose feet are in the zone is mostly outside it."""
MOST_UNSEEN = 0.03
"""The share of the zone that may lie beyond the picture's edge."""


class ZoneUnseen(Exception):
    """The zone lies outside the picture, or is too small in it to judge."""


class Window:
    def __init__(self, zone: Zone, width: int, height: int) -> None:
        seen = zone.within(0, 0, width, height)
        if area(seen) < LEAST_ZONE_PX:
            raise ZoneUnseen
        self.whole = area(seen) >= (1 - MOST_UNSEEN) * area(zone.points)
        low, high = np.min(seen, axis=0), np.max(seen, axis=0)
        cell_px = math.sqrt(max(area(seen) / ZONE_CELLS, np.prod(high - low) / MOST_CELLS, 1))
        self._corner = np.maximum(low - MARGIN_CELLS * cell_px, 0).astype(int)
        self._end = np.minimum(high + MARGIN_CELLS * cell_px, (width, height)).astype(int)
        extent = self._end - self._corner
        self._size = np.maximum(np.rint(extent / cell_px), 2).astype(int)
        self._cell_px = extent / self._size
        outline = (np.array(seen) - self._corner) / self._cell_px - 0.5
        self.inside: Array = np.zeros(self._size[::-1], np.uint8)
        cv2.fillPoly(self.inside, [np.rint(outline * 16).astype(np.int32)], (1,), shift=4)
        self.near: Array = cv2.dilate(self.inside, np.ones((MARGIN_CELLS + 3,) * 2, np.uint8))

    def cut(self, picture: Picture) -> Array:
        (left, top), (right, bottom) = self._corner, self._end
        cells = resized(picture[top:bottom, left:right], *self._size.tolist())
        return cv2.GaussianBlur(cells, (3, 3), 0.6)

    def box(self, cells: tuple[int, ...], confidence: float) -> Box:
        """Of a change, from its left, top, width and height in cells."""
        left, top = np.rint(self._corner + cells[:2] * self._cell_px).tolist()
        width, height = np.rint(cells[2:4] * self._cell_px).tolist()
        edges = {"left": left, "top": top, "right": left + width, "bottom": top + height}
        return Box(label="change", confidence=confidence, in_zone=True, **edges)
