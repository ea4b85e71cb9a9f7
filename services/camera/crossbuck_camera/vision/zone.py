"""The danger zone: a polygon in pixels of the camera's full picture."""

import math
from collections.abc import Sequence
from itertools import combinations

import cv2
import numpy as np

from crossbuck.site.camera.keys import Point

Line = tuple[Point, Point]
MOST_POINTS = 100
FARTHEST_PX = 100_000


class Zone:
    def __init__(self, points: Sequence[Point]) -> None:
        given = [(float(x), float(y)) for x, y in points]
        if not all(abs(value) <= FARTHEST_PX for point in given for value in point):
            raise ValueError(f"a zone's points lie within {FARTHEST_PX} pixels of the picture")
        # A double click repeats a point, and drawing tools end on the first one.
        self.points: tuple[Point, ...] = tuple(a for a, b in _edges(given) if a != b)
        if not 3 <= len(self.points) <= MOST_POINTS:
            raise ValueError(f"a zone needs 3 to {MOST_POINTS} different points")
        if all(_turn(self.points[0], self.points[1], point) == 0 for point in self.points):
            raise ValueError("the zone has no area: its points lie on one line")
        if any(_cross(a, b) for a, b in combinations(_edges(self.points), 2)):
            raise ValueError("the zone's outline crosses itself: give its points in order")
        if area(self.points) < 1:
            raise ValueError("the zone is smaller than a pixel: give pixels, not fractions")

    @classmethod
    def between(cls, line_a: Sequence[Point], line_b: Sequence[Point]) -> "Zone":
        """The ground between two lines, whichever way each of them is drawn."""
        if len(line_a) != 2 or len(line_b) != 2:
            raise ValueError("each line needs two points")
        (a, b), (c, d) = line_a, line_b
        if _cross((a, b), (c, d)):
            raise ValueError("the two lines cross each other")
        outlines = [
            outline
            for outline in ((a, b, c, d), (a, b, d, c))
            if not any(_cross(one, other) for one, other in combinations(_edges(outline), 2))
        ]
        return cls(max(outlines, key=area))

    def overlaps(self, left: float, top: float, right: float, bottom: float) -> bool:
        """Whether a box shares any point with the zone, as an overhanging lorry does."""
        return bool(self.within(left, top, right, bottom))

    def covers(self, other: "Zone", width: int, height: int) -> bool:
        """Whether all that a picture shows of the other lies in this one, to within a pixel."""
        own, others = (np.zeros((height, width), np.uint8) for _ in range(2))
        for ground, zone in ((own, self), (others, other)):
            cv2.fillPoly(ground, [np.rint(zone.points).astype(np.int32)], (1,))
        return not np.any(others > cv2.dilate(own, np.ones((3, 3), np.uint8)))

    def within(self, left: float, top: float, right: float, bottom: float) -> list[Point]:
        """The outline of the part that lies in a box."""
        inside = list(self.points)
        for axis, limit, sign in ((0, left, 1), (0, right, -1), (1, top, 1), (1, bottom, -1)):
            inside = _cut(inside, axis, limit, sign)
        return inside


def _edges(points: Sequence[Point]) -> list[Line]:
    return list(zip(points, [*points[1:], *points[:1]], strict=True))


def _turn(a: Point, b: Point, c: Point) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _cross(a: Line, b: Line) -> bool:
    return _turn(*a, b[0]) * _turn(*a, b[1]) < 0 and _turn(*b, a[0]) * _turn(*b, a[1]) < 0


def area(points: Sequence[Point]) -> float:
    return abs(math.fsum(_turn((0, 0), a, b) for a, b in _edges(points))) / 2


def _cut(points: list[Point], axis: int, limit: float, sign: int) -> list[Point]:
    """What is left of a polygon on one side of a level or upright line."""
    kept = []
    for a, b in _edges(points):
        a_in, b_in = sign * (a[axis] - limit) >= 0, sign * (b[axis] - limit) >= 0
        if a_in:
            kept.append(a)
        if a_in != b_in:
            along = (limit - a[axis]) / (b[axis] - a[axis])
            kept.append((a[0] + along * (b[0] - a[0]), a[1] + along * (b[1] - a[1])))
    return kept
