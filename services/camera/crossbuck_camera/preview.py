"""Which pictures are shown to people, and when. Times are real seconds."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from crossbuck_camera.picture_message import LARGEST_JPEG_BYTES, id_of
from crossbuck_camera.vision.pictures import Picture, jpeg
from crossbuck_camera.vital.sight import Sight

SHORTEST_GAP_S = 0.25
LONGEST_GAP_S = 1
WIDEST_PX = 800
QUALITY = 70
REMEMBERED = 12
REMEMBERED_BYTES = 48 << 20
SAMPLES_ACROSS = 64
STIRRED_LEVELS, STIRRED_SHARE = 30, 0.002


class Judged(NamedTuple):
    at_s: float
    picture: Picture
    sight: Sight


class Preview:
    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._latest: Judged | None = None
        self._obstruction: Judged | None = None
        """The first picture of one, which no later picture may replace until it has been shown."""
        self._shown: deque[tuple[str, Judged]] = deque(maxlen=REMEMBERED)
        self._last: Judged | None = None
        self._shown_s = -math.inf

    def add(self, judged: Judged) -> None:
        was_occupied = self._latest and self._latest.sight.verdict == "occupied"
        if judged.sight.verdict == "occupied" and not was_occupied:
            self._obstruction = self._obstruction or judged
        self._latest = judged

    def is_due(self, now_s: float, has_news: bool) -> bool:
        if now_s - self._shown_s < SHORTEST_GAP_S:
            return False
        is_late = now_s - self._shown_s >= LONGEST_GAP_S
        return has_news or is_late or _differ(self._next(now_s), self._last)

    def show(self, now_s: float) -> tuple[Judged | None, bytes]:
        judged = self._last = self._next(now_s)
        self._obstruction, self._shown_s = None, now_s
        if not judged:
            return None, b""
        small = _small(judged.picture)
        self._shown.append((id_of(small), judged))
        while len(self._shown) > max(2, REMEMBERED_BYTES // judged.picture.nbytes):
            self._shown.popleft()
        return judged, small

    def recall(self, picture_id: str) -> Judged | None:
        """One of the last few that were shown, at its full size."""
        return dict(self._shown).get(picture_id)

    def _next(self, now_s: float) -> Judged | None:
        if self._latest and now_s - self._latest.at_s > self._timeout_s:
            self._latest = None
        return self._obstruction or self._latest


def _differ(one: Judged | None, other: Judged | None) -> bool:
    if one is other or not one or not other:
        return one is not other
    if (one.sight.verdict, one.sight.cause) != (other.sight.verdict, other.sight.cause):
        return True
    if one.picture.shape != other.picture.shape:
        return True
    step = max(1, one.picture.shape[1] // SAMPLES_ACROSS)
    apart = one.picture[::step, ::step].astype(np.int16) - other.picture[::step, ::step]
    return bool(np.mean(np.abs(apart) > STIRRED_LEVELS) > STIRRED_SHARE)


def _small(picture: Picture) -> bytes:
    width_px = min(WIDEST_PX, picture.shape[1])
    while len(small := jpeg(picture, width_px, QUALITY)) > LARGEST_JPEG_BYTES and width_px > 1:
        width_px = width_px * 2 // 3
    return small
