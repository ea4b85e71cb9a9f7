"""A stand-in for the camera's sight, where there is no time to draw and judge real pictures."""

import math

from crossbuck.site.camera.keys import Camera
from crossbuck.vital.names import SIGHT_PIN
from crossbuck_camera.vital.sight import Sight, level_of
from crossbuck_simulator.wires import Wires

PICTURE_S = 0.25
CLEAR, OCCUPIED = (level_of(Sight(verdict=verdict)) for verdict in ("clear", "occupied"))
FROZEN = level_of(Sight(verdict="unknown", cause="frozen"))


class StandInCamera:
    def __init__(self, camera: Camera | None, wires: Wires) -> None:
        self._camera = camera
        self._wires = wires
        self._level = CLEAR
        self._taken_s = self._changed_s = -math.inf

    @property
    def is_frozen(self) -> bool:
        """It repeats its last picture."""
        return self._wires.is_stuck(SIGHT_PIN)

    @property
    def next_picture_s(self) -> float:
        return self._taken_s + PICTURE_S if self._camera else math.inf

    def look(self, now_s: float, blocked: bool) -> None:
        if self._camera is None or now_s < self._taken_s + PICTURE_S:
            return
        self._taken_s = now_s
        if not self.is_frozen:
            self._level, self._changed_s = OCCUPIED if blocked else CLEAR, now_s
        elif now_s - self._changed_s >= self._camera.frozen_s:
            self._level = FROZEN
        self._wires.put(now_s, SIGHT_PIN, self._level)
