"""Gives the verdict on a picture. Either way of seeing can say occupied. Only the comparison
with the empty crossing can say clear, because a model that sees nothing proves nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crossbuck.vital.messages import Blindness
from crossbuck_camera.vision.comparison import Comparison
from crossbuck_camera.vision.frozen import Freeze
from crossbuck_camera.vision.model import Model, ModelFailed
from crossbuck_camera.vision.pictures import Picture
from crossbuck_camera.vision.scene import Finding
from crossbuck_camera.vision.window import Window, ZoneUnseen
from crossbuck_camera.vision.zone import Zone
from crossbuck_camera.vital.sight import Box, Sight

LEAST_SIDE_PX = 32


@dataclass(frozen=True)
class Fitted:
    """What depends on the size of the picture."""

    shape: tuple[int, ...]
    comparison: Comparison
    freeze: Freeze


class Classifier:
    def __init__(
        self,
        zone: Zone | None,
        empties: Sequence[Picture],
        model: Model | None = None,
        frozen_s: float = 2,
    ) -> None:
        self.zone = zone
        self.evidence: float | None = None
        """How the last picture differed from the empty crossing, if compared. 1 is the limit."""
        self.repeated_s = 0.0
        """How long the stream has shown nothing new."""
        self._empties = [empty for empty in empties if _is_picture(empty)]
        self._model, self._frozen_s = model, frozen_s
        self._fitted: Fitted | None = None
        if self._empties:
            self._fit(self._empties[-1])

    def judge(self, picture: Picture) -> Sight:
        """A still on its own."""
        self.evidence = None
        if not _is_picture(picture):
            return Sight(verdict="unknown", cause="broken-picture")
        failure: Blindness | None = None
        try:
            named = self._named(picture)
        except ModelFailed:
            named, failure = [], "model-failed"
        if any(box.in_zone for box in named):
            return Sight(verdict="occupied", boxes=tuple(named))
        fitted = self._fit(picture)
        finding = fitted.comparison.find(picture) if fitted else Finding("no-zone")
        self.evidence, boxes = finding.evidence, (*named, *finding.boxes)
        if finding.boxes:
            return Sight(verdict="occupied", boxes=boxes)
        cause = finding.blindness or failure
        return Sight(verdict="unknown" if cause else "clear", cause=cause, boxes=boxes)

    def watch(self, now_s: float, picture: Picture) -> Sight:
        """The next picture of a stream."""
        sight = self.judge(picture)
        fitted = self._fit(picture) if _is_picture(picture) else None
        self.repeated_s = fitted.freeze.lasted_s(now_s, picture) if fitted else 0
        if self.repeated_s >= self._frozen_s:
            # A dark or covered camera repeats itself too, and that is the better thing to say.
            return Sight(verdict="unknown", cause=sight.cause or "frozen", boxes=sight.boxes)
        return sight

    def _named(self, picture: Picture) -> list[Box]:
        return [
            box.model_copy(update={"in_zone": True})
            if self.zone and self.zone.overlaps(box.left, box.top, box.right, box.bottom)
            else box
            for box in (self._model.find(picture) if self._model else ())
        ]

    def _fit(self, picture: Picture) -> Fitted | None:
        """References of another size are left out: the zone cannot be right for both."""
        if self.zone and not (self._fitted and self._fitted.shape == picture.shape):
            height, width = picture.shape[:2]
            try:
                window = Window(self.zone, width, height)
            except ZoneUnseen:
                return None
            empties = [empty for empty in self._empties if empty.shape == picture.shape]
            comparison = Comparison(window, empties)
            self._fitted = Fitted(picture.shape, comparison, Freeze(self.zone, width, height))
        return self._fitted


def _is_picture(picture: Picture) -> bool:
    in_colour = picture.dtype == np.uint8 and picture.shape[2:] == (3,)
    return in_colour and min(picture.shape[:2]) >= LEAST_SIDE_PX
