"""Whether the camera can see at all, from a glance at the whole picture."""

from collections.abc import Sequence
from functools import cached_property

import cv2
import numpy as np

from crossbuck.vital.messages import Blindness
from crossbuck_camera.vision.light import middle
from crossbuck_camera.vision.pictures import Array, Picture, resized

TILE_PX, TILES_ACROSS, TILES_DOWN = 15, 12, 8
WIDTH_PX, HEIGHT_PX = TILE_PX * TILES_ACROSS, TILE_PX * TILES_DOWN
INNER = np.pad(np.ones((TILES_DOWN - 2, TILES_ACROSS - 2), bool), 1).ravel()
"""Captions and borders lie round the edge, and stay sharp whatever is over the lens."""
DARKEST = 30
WHITE = 245
MOST_WHITE = 0.5
LEAST_CONTRAST = 1
LEAST_BRIGHTNESS = 0.35
LEAST_DETAIL = 0.35
"""These two are shares of what the pictures of the empty crossing have."""


class Glance:
    def __init__(self, picture: Picture) -> None:
        grey = cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY)
        self.large = resized(grey, 2 * WIDTH_PX, 2 * HEIGHT_PX)
        self.small = resized(self.large, WIDTH_PX, HEIGHT_PX).astype(np.float32)
        self.sample = self.small[1::3, 1::3]
        self.brightness = middle(self.sample, 0.9)
        """Of the brightest tenth, which a dark train does not hide and a caption does not fill."""
        self.white = float(np.mean(self.sample >= WHITE))
        smooth = cv2.GaussianBlur(self.small, (5, 5), 1)
        self.edges = smooth - cv2.blur(smooth, (7, 7))
        fine = tiled(self.small - smooth)[INNER]
        self.contrasts = np.sqrt(np.einsum("ij,ij->i", fine, fine)) / TILE_PX

    @cached_property
    def fault(self) -> Blindness | None:
        """What is wrong with it whatever it is a picture of."""
        if self.brightness < DARKEST:
            return "dark"
        if self.white > MOST_WHITE:
            return "blinded"
        return "covered" if self.contrasts.max() < LEAST_CONTRAST else None


class View:
    def __init__(self, empties: Sequence[Glance]) -> None:
        self._ground = np.median([empty.sample for empty in empties], axis=0) + 1
        self._brightness = min(empty.brightness for empty in empties)
        contrasts = np.median([empty.contrasts for empty in empties], axis=0)
        self._rank = 1 - float(np.mean(contrasts >= LEAST_CONTRAST)) / 4
        self._detail = min(self._detail_of(empty) for empty in empties)

    def gain(self, glance: Glance) -> float:
        """How much brighter most of the picture is than the empty crossing."""
        return middle((glance.sample + 1) / self._ground)

    def is_dark(self, glance: Glance) -> bool:
        return glance.brightness < LEAST_BRIGHTNESS * self._brightness

    def is_smeared(self, glance: Glance) -> bool:
        return self._detail_of(glance) < LEAST_DETAIL * self._detail

    def _detail_of(self, glance: Glance) -> float:
        """Of the sharpest quarter of the tiles that usually have any."""
        return middle(glance.contrasts, self._rank) / glance.brightness


def tiled(small: Array, step: int = 1) -> Array:
    """One row for each tile."""
    tiles = small.reshape(TILES_DOWN, TILE_PX, TILES_ACROSS, TILE_PX).swapaxes(1, 2)
    return tiles[..., ::step, ::step].reshape(TILES_DOWN * TILES_ACROSS, -1)
