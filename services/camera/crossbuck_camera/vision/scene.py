"""The empty crossing, as a set of like pictures shows it, and the comparison with it."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from crossbuck.vital.messages import Blindness
from crossbuck_camera.vision import change
from crossbuck_camera.vision.aim import Aim
from crossbuck_camera.vision.light import Light, middle
from crossbuck_camera.vision.pictures import Array
from crossbuck_camera.vision.view import WHITE, Glance, View
from crossbuck_camera.vision.window import Window
from crossbuck_camera.vital.sight import Box

STEADY, KNOWN, LOST = 0.8, 0.4, 0.08
"""Shares of the landmarks in place. Below them they are sought elsewhere, the zone is never
clear, and the view is of somewhere else."""
LEAST_LIKENESS = 0.4
"""From -1 to 1. Below this the ground's own markings are hidden."""
LEAST_CONTRAST, MOST_CONTRAST = 0.5, 1.25
"""Fog and a veil of light fade the markings, and an obstacle with them."""
MARKED, LEAST_MARKED = 6, 0.05
"""A marking stands out by this many grey levels. Ground with a smaller share of them is plain."""
MOST_TINT = 1.3
"""How much lighter or darker the whole zone may turn than the rest of the picture."""
MOST_GLARE = 0.15
"""The share of the zone that may be burnt out to white."""
VEILED = 200
"""A zone that cannot be made out is blinded if it is lighter than this, and otherwise covered."""
MOST_BOXES = 10
JOIN = np.ones((9, 9), np.uint8)


@dataclass(frozen=True)
class Finding:
    blindness: Blindness | None = None
    boxes: tuple[Box, ...] = ()
    evidence: float | None = None
    """An obstacle from 1 up."""


class Scene:
    def __init__(self, window: Window, glances: Sequence[Glance], cuts: Sequence[Array]) -> None:
        self._window = window
        self._view, self._aim = View(glances), Aim(glances)
        self._light = Light(cuts, window.near)
        self._whole_zone = self._boxes(window.inside)
        self._cells = np.flatnonzero(window.inside)[::5]
        pattern = _pattern(self._light.ground).ravel()
        self._marks = self._cells[np.abs(pattern[self._cells]) >= MARKED]
        self._pattern = pattern[self._marks]
        self._ground = self._light.ground.ravel()[self._cells] + 1

    def compare(self, glance: Glance, cut: Array) -> Finding:
        grey = cv2.cvtColor(cut, cv2.COLOR_BGR2GRAY).astype(np.float32)
        levels = grey.ravel()[self._cells]
        gain, own_gain = self._view.gain(glance), middle((levels + 1) / self._ground)
        likeness, contrast = self._markings(grey, own_gain)
        in_place = self._aim.in_place(glance.edges)
        hidden, faded = likeness < LEAST_LIKENESS, contrast < LEAST_CONTRAST
        glare = np.mean(levels >= WHITE) > MOST_GLARE

        if self._view.is_dark(glance):
            return Finding("dark")
        # A plain-sided train takes detail away too, but leaves the landmarks round it.
        if self._view.is_smeared(glance) and not (hidden and in_place >= KNOWN):
            return Finding("blinded" if middle(levels) > VEILED else "covered")
        if in_place < STEADY and self._aim.found_elsewhere(glance, in_place):
            return Finding("moved")
        if in_place < LOST:
            return Finding("blinded" if glare else "moved")
        if faded and likeness > 1 - LEAST_LIKENESS:
            return Finding("blinded" if middle(levels) > VEILED else "covered")
        if hidden:
            return Finding(None, self._whole_zone)

        contrast = min(max(contrast, LEAST_CONTRAST), MOST_CONTRAST)
        unexplained = self._light.unexplained(cut, gain, contrast)
        weights = change.evidence(unexplained, self._window.inside)
        if (evidence := float(weights.max())) >= 1:
            return Finding(None, self._boxes(weights), evidence)
        if glare or in_place < KNOWN:
            return Finding("blinded" if glare else "moved")
        # Something plain over the whole zone would pass for a change of light.
        if faded or not 1 / MOST_TINT < own_gain / gain < MOST_TINT:
            return Finding(None, self._whole_zone)
        return Finding(evidence=evidence)

    def _markings(self, grey: Array, gain: float) -> tuple[float, float]:
        """Their likeness to those of the empty crossing, and their share of its contrast."""
        if self._marks.size < LEAST_MARKED * self._cells.size:
            return 1, 1
        shares = _pattern(grey).ravel()[self._marks] / self._pattern
        return float(np.mean(np.sign(shares))), middle(np.abs(shares)) / gain

    def _boxes(self, weights: Array) -> tuple[Box, ...]:
        joined = cv2.morphologyEx((weights >= 1).astype(np.uint8), cv2.MORPH_CLOSE, JOIN)
        outlines, _ = cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
        boxes = []
        for outline in sorted(outlines, key=cv2.contourArea, reverse=True)[:MOST_BOXES]:
            left, top, width, height = cv2.boundingRect(outline)
            weight = float(weights[top : top + height, left : left + width].max())
            confidence = round(weight / (1 + weight), 3)
            boxes.append(self._window.box((left, top, width, height), confidence))
        return tuple(boxes)


def _pattern(grey: Array) -> Array:
    pattern: Array = grey - cv2.blur(grey, (15, 15))
    return pattern
