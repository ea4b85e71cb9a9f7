"""The fitted engines: what their odometers and tag readers sense, and what their outputs do.

Each train takes the first engine that is free and running, and waits for one if there is none.
"""

import math
from collections.abc import Mapping

from crossbuck.site import markers, yard
from crossbuck.site.model import Site
from crossbuck.site.train_stop import TAG_M, TrainStop
from crossbuck.site.wiring import cab as pins
from crossbuck_simulator.train import Train, sensed_from_m
from crossbuck_simulator.wires import Wires

PRESS_S = 0.5
"""A driver who is being held presses the restart button this long, again and again."""
RUN_OUT_M_S2 = 1.5
"""An engine whose train has left comes to rest out of sight, as its odometer must show."""


class Engine:
    def __init__(self, site: Site, stop: TrainStop, name: str, wires: Wires) -> None:
        self.name = name
        self.train: Train | None = None
        track, side = next((s.track, s.side) for s in site.signals.values())
        self.at_m = -yard.onward(side) * sensed_from_m(site, track, side)
        """Where its reader and its aerial are, from west to east."""
        self._site = site
        self._stop = stop
        self._wires = wires
        self._edges = 0.5
        self._tags_m: dict[int, float] = {}
        self._stood_s = math.inf
        self._forward_m_s = 0.0

    def is_free(self, outputs: Mapping[str, bool]) -> bool:
        return self.train is None and not self._forward_m_s and self.power(outputs) == 1

    def is_on(self, outputs: Mapping[str, bool], pin: str) -> bool:
        return outputs.get(f"{self.name}.{pin}", False)

    def power(self, outputs: Mapping[str, bool]) -> float:
        steps_v = self._stop.power_steps_v
        allowed = (v for n, v in enumerate(steps_v[::-1], 1) if self.is_on(outputs, pins.power(n)))
        return max(allowed, default=0) / steps_v[0]

    def couple(self, train: Train) -> None:
        self.train, train.cab = train, self.name
        self.at_m, self._stood_s, self._tags_m = self._reader_m(train), math.inf, {}
        for number, tag in markers.tags(self._site).items():
            signal = self._site.signals[tag.signal]
            if signal.track == train.plan.track:
                self._tags_m[number] = -yard.onward(signal.side) * (
                    signal.distance_m + tag.before_m
                )

    def _reader_m(self, train: Train) -> float:
        """The engine leads until its train sets back."""
        return train.west_end_m + train.plan.length_m * (train.plan.side == "west")

    def run(self, from_s: float, to_s: float, outputs: Mapping[str, bool]) -> None:
        train, is_braked = self.train, not self.is_on(outputs, pins.BRAKE_OFF)
        if train:
            self._roll(from_s, to_s, train)
            train.control(self.power(outputs), is_braked)
            self._stood_s = (
                min(self._stood_s, to_s) if is_braked and not train.speed_m_s else math.inf
            )
            if to_s - self._stood_s >= (train.plan.wakes_after_s or math.inf):
                train.wake()
        elif self._forward_m_s:
            speed_m_s = max(0, abs(self._forward_m_s) - RUN_OUT_M_S2 * (to_s - from_s))
            self._turn_wheels(from_s, to_s, math.copysign(speed_m_s, self._forward_m_s))
        is_manned = train is None or (train.plan.driver == "alert" and not train.speed_m_s)
        presses = is_manned and is_braked and to_s % (2 * PRESS_S) < PRESS_S
        self._wires.set(to_s, f"{self.name}.{pins.RESTART}", presses)

    def _roll(self, from_s: float, to_s: float, train: Train) -> None:
        from_m, self.at_m = self.at_m, self._reader_m(train)
        moved_m = self.at_m - from_m
        for number, tag_m in self._tags_m.items() if abs(moved_m) > 1e-9 else ():
            for end in (-1, 1):
                share = (tag_m + end * TAG_M / 2 - from_m) / moved_m
                if 0 < share <= 1:
                    level = number if end * moved_m < 0 else 0
                    self._wires.put(
                        from_s + share * (to_s - from_s), f"{self.name}.{pins.TAG}", level
                    )

        forward_m = moved_m * yard.onward(train.plan.side) * (1 + train.plan.odometer_error)
        self._turn_wheels(from_s, to_s, forward_m / (to_s - from_s))

    def _turn_wheels(self, from_s: float, to_s: float, forward_m_s: float) -> None:
        self._forward_m_s, forward_m = forward_m_s, forward_m_s * (to_s - from_s)
        was, self._edges = self._edges, self._edges + forward_m / self._stop.odometer_m
        edges = range(math.floor(min(was, self._edges)), math.floor(max(was, self._edges)))
        for edge in edges if forward_m > 0 else reversed(edges):
            at_s = from_s + (to_s - from_s) * (edge + 1 - was) / (self._edges - was)
            # Going forwards, a rises, b rises, a falls and b falls.
            rises = (edge % 4 < 2) == (forward_m > 0)
            self._wires.set(at_s, f"{self.name}.{pins.ODOMETER[edge % 2]}", rises)


class Cabs:
    def __init__(self, site: Site, wires: Wires, outputs: Mapping[str, bool]) -> None:
        stop = site.train_stop
        self.engines = [Engine(site, stop, name, wires) for name in stop.cabs] if stop else []
        self._outputs = outputs

    @property
    def are_ready(self) -> bool:
        return all(engine.power(self._outputs) == 1 for engine in self.engines)

    def steady_for_s(self) -> float:
        """Not at all while an engine has a train, or is not ready for one."""
        return (
            math.inf
            if all(engine.is_free(self._outputs) for engine in self.engines)
            and all(engine.is_on(self._outputs, pins.BRAKE_OFF) for engine in self.engines)
            else 0
        )

    def couple(self, train: Train) -> bool:
        """Give a train its engine, and say whether it may now run."""
        for engine in self.engines:
            if engine.is_free(self._outputs):
                engine.couple(train)
                return True
        return not self.engines

    def run(self, from_s: float, to_s: float) -> None:
        for engine in self.engines:
            engine.run(from_s, to_s, self._outputs)
            if engine.train and engine.train.has_left:
                engine.train = None
