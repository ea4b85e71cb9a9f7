"""Levers and point blades: what the hardware does with the frame's outputs."""

import math
from collections import Counter
from collections.abc import Mapping

from crossbuck.site.lever_frame import pins as pins
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.vital.names import LIES, Lie
from crossbuck_simulator import targets
from crossbuck_simulator.wires import Wires

STROKE_S = 0.8
THROW_S = 0.2


class Slide:
    """Something that travels between normal, at 0, and reversed, at 1."""

    def __init__(self, travel_s: float) -> None:
        self._travel_s = travel_s
        self.at = 0.0
        self.bound_for: Lie = "normal"

    @property
    def lie(self) -> Lie | None:
        """None from the moment that it sets off."""
        return self.bound_for if self.at == (self.bound_for == "reversed") else None

    def run(self, for_s: float) -> None:
        step = for_s / self._travel_s * (1 if self.bound_for == "reversed" else -1)
        self.at = min(1, max(0, round(self.at + step, 9)))

    @property
    def arrives_in_s(self) -> float:
        return abs(LIES.index(self.bound_for) - self.at) * self._travel_s or math.inf


class Machinery:
    def __init__(
        self,
        frame: LeverFrame,
        wires: Wires,
        outputs: Mapping[str, bool],
        broken: Counter[str],
        asked: Mapping[str, bool] | None = None,
    ) -> None:
        """`asked` is what the frame writes, which a faulty wire can keep from `outputs`."""
        self._asked = outputs if asked is None else asked
        self._wires = wires
        self._broken = broken
        self.outputs = outputs
        self.levers = {lever: Slide(STROKE_S) for lever in frame.levers}
        self.motors = {n: {m: Slide(THROW_S) for m in frame.motors(n)} for n in frame.points}
        blades = (blades for motors in self.motors.values() for blades in motors.values())
        self.slides = [*self.levers.values(), *blades]
        self.forced: dict[int, Lie] = {}
        """Where each lever stood that has been moved while it was locked."""

    def is_free(self, lever: int) -> bool:
        return self.outputs.get(pins.lock_coil(lever), False)

    def lie(self, points: int) -> Lie | None:
        lies = {blades.lie for blades in self.motors[points].values()}
        return lies.pop() if len(lies) == 1 else None

    def move(self, lever: int, force: bool = False) -> None:
        """Start a resting lever for its other end, unless its lock holds it."""
        slide = self.levers[lever]
        if slide.lie is None or not (force or self.is_free(lever)):
            return
        if lever in self.forced:
            del self.forced[lever]
        elif not self._asked.get(pins.lock_coil(lever)):
            self.forced[lever] = slide.lie
        slide.bound_for = "normal" if slide.lie == "reversed" else "reversed"

    def run(self, for_s: float) -> None:
        for slide in self.slides:
            if slide.lie is None:
                slide.run(for_s)

    def settle(self, now_s: float) -> None:
        for lie in LIES:
            for lever, slide in self.levers.items():
                self._wires.set(now_s, pins.reed(lever, lie), slide.lie == lie)
            for points, motors in self.motors.items():
                for motor, blades in motors.items():
                    is_jammed = self._broken[targets.points(points)]
                    if self.outputs.get(pins.throw(motor, lie)) and not is_jammed:
                        blades.bound_for = lie
        for motor, blades in (item for motors in self.motors.values() for item in motors.items()):
            for lie in LIES:
                self._wires.set(now_s, pins.detection(motor, lie), blades.lie == lie)
