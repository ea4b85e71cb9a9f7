"""Where a lever is, from the reed switch at each end of its stroke."""

import math
from collections.abc import Iterable

from crossbuck.vital.logic import Inputs, Now
from crossbuck.vital.messages import LeverPosition
from crossbuck_lever_frame.vital.plan import (
    FrameTiming,
)

POSITIONS: dict[tuple[float | None, ...], LeverPosition] = {
    (1, 0): "normal",
    (0, 1): "reversed",
    (0, 0): "moving",
}
LONGEST_CHATTER_S = 1


class Reeds:
    def __init__(self, timing: FrameTiming, pins: Iterable[str]) -> None:
        self._timing = timing
        self.pins = list(pins)
        self.position: LeverPosition | None = None
        """None while the switches have failed, contradict each other or will not settle."""
        self._first_edge_s = self._last_edge_s = -math.inf

    def note_edge(self, at_s: float) -> None:
        if at_s - self._last_edge_s > self._timing.bounce_s:
            self._first_edge_s = at_s
        self._last_edge_s = at_s

    def sense(self, now: Now, inputs: Inputs) -> None:
        raw = POSITIONS.get(tuple(inputs.levels.get(pin) for pin in self.pins))
        # Quick to lock and slow to free, so that no bounce can pass for the end of a stroke.
        steady_s = self._timing.debounce_s if raw == "moving" else self._timing.bounce_s
        if now.reached(self._last_edge_s + steady_s):
            self.position = raw
        elif self._last_edge_s - self._first_edge_s > LONGEST_CHATTER_S:
            self.position = None
