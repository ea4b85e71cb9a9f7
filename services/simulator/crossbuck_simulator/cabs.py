"""The fitted engines: what their odometers and tag readers sense, and what their outputs do.

Each train takes the first engine that is free and running, and waits for one if there is none.
"""

import math
from collections.abc import Mapping

from crossbuck.site.lever_frame import yard
from crossbuck.site.model import Site
from crossbuck.site.train_stop import markers
from crossbuck.site.train_stop import pins as pins
from crossbuck.site.train_stop.keys import TAG_M, TrainStop
from crossbuck.vital.messages import Aspect
from crossbuck_simulator.train import Train, sensed_from_m
from crossbuck_simulator.wires import Wires

PRESS_S = 0.5
"""A driver who is being held presses the restart button this long, again and again."""
RUN_OUT_M_S2 = 1.5
"""An engine whose train has left comes to rest out of sight, as its odometer must show."""
EDGES_WAIT_S = 0.9
"""An odometer's edges may be handed over this late. No cab takes under a second for a stand."""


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
        self.first_tag_m = 0.0
        """How far from the road its cab was first given a tag's true number, on this trip."""
        self._is_cruising = False
        self._homes_m: dict[str, tuple[float, float]] = {}
        """How far its track's homes, and their outermost tags, lie from west to east."""
        self._reader = f"{name}.{pins.TAG}"
        self._odometer = [f"{name}.{pin}" for pin in pins.ODOMETER]
        self._brake_off, self._button = f"{name}.{pins.BRAKE_OFF}", f"{name}.{pins.RESTART}"
        steps_v = stop.power_steps_v
        self._shares = {
            f"{name}.{pins.power(len(steps_v) - n)}": v / steps_v[0] for n, v in enumerate(steps_v)
        }

    def is_free(self, outputs: Mapping[str, bool]) -> bool:
        return self.train is None and not self._forward_m_s and self._is_let_go(outputs)

    def _is_let_go(self, outputs: Mapping[str, bool]) -> bool:
        return outputs.get(self._brake_off, False) and self.power(outputs) == 1

    def is_on(self, outputs: Mapping[str, bool], pin: str) -> bool:
        return outputs.get(f"{self.name}.{pin}", False)

    def power(self, outputs: Mapping[str, bool]) -> float:
        return next((share for pin, share in self._shares.items() if outputs.get(pin)), 0)

    def couple(self, train: Train) -> None:
        self.train, train.cab = train, self.name
        self.at_m, self._stood_s, self._tags_m = self._reader_m(train), math.inf, {}
        self._homes_m, self._is_cruising, self.first_tag_m = {}, False, 0
        for number, tag in sorted(markers.tags(self._site).items()):
            signal = self._site.signals[tag.signal]
            if signal.track == train.plan.track:
                outwards = -yard.onward(signal.side)
                self._tags_m[number] = outwards * (signal.distance_m + tag.before_m)
                self._homes_m[tag.signal] = outwards * signal.distance_m, self._tags_m[number]

    def steady_for_s(self, now_s: float) -> float:
        """Until its driver wakes."""
        train = self.train
        if train and train.plan.driver == "asleep" and train.plan.wakes_after_s:
            return self._stood_s + train.plan.wakes_after_s - now_s
        return math.inf

    def may_wait_s(self, outputs: Mapping[str, bool], aspects: Mapping[str, Aspect]) -> float:
        """How long its readings can be put off, since a sound cab would do nothing about them."""
        if not (self.train and self._is_cruising and self._is_let_go(outputs)):
            return 0
        speed_m_s = abs(self._forward_m_s)
        for home, (home_m, outermost_m) in self._homes_m.items():
            is_heeded = 0 < self.at_m / outermost_m < 1 + speed_m_s / abs(outermost_m)
            has_heard = self.at_m / home_m < 1 or self.is_on(outputs, pins.CLEAR_LAMP)
            if is_heeded and not (has_heard and aspects[home] == "proceed"):
                return 0
        return EDGES_WAIT_S - self._stop.odometer_m / speed_m_s

    def has_readings(self, outputs: Mapping[str, bool]) -> bool:
        """It moves, or its driver is pressing the button."""
        return bool(self._forward_m_s) or self._is_pressing(outputs)

    def _is_pressing(self, outputs: Mapping[str, bool]) -> bool:
        train = self.train
        is_manned = train is None or (train.plan.driver == "alert" and not train.speed_m_s)
        return is_manned and not outputs.get(self._brake_off)

    def _reader_m(self, train: Train) -> float:
        """The engine leads until its train sets back."""
        return train.west_end_m + train.plan.length_m * (train.plan.side == "west")

    def run(self, from_s: float, to_s: float, outputs: Mapping[str, bool]) -> None:
        train, is_braked = self.train, not outputs.get(self._brake_off)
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
        presses = self._is_pressing(outputs) and to_s % (2 * PRESS_S) < PRESS_S
        self._wires.set(to_s, self._button, presses)

    def _roll(self, from_s: float, to_s: float, train: Train) -> None:
        from_m, self.at_m = self.at_m, self._reader_m(train)
        moved_m = self.at_m - from_m
        reach_m = abs(moved_m) + TAG_M if abs(moved_m) > 1e-9 else 0
        for number, tag_m in self._tags_m.items():
            for end in (-1, 1) if abs(tag_m - from_m) < reach_m else ():
                share = (tag_m + end * TAG_M / 2 - from_m) / moved_m
                if 0 < share <= 1:
                    level = number if end * moved_m < 0 else 0
                    self._wires.put(from_s + share * (to_s - from_s), self._reader, level)
                    if self._wires.levels[self._reader] == number:
                        self.first_tag_m = self.first_tag_m or abs(tag_m)

        forward_m = moved_m * yard.onward(train.plan.side) * (1 + train.plan.odometer_error)
        forward_m_s = forward_m / (to_s - from_s)
        self._is_cruising = bool(forward_m) and math.isclose(forward_m_s, self._forward_m_s)
        self._turn_wheels(from_s, to_s, forward_m_s)

    def _turn_wheels(self, from_s: float, to_s: float, forward_m_s: float) -> None:
        self._forward_m_s, forward_m = forward_m_s, forward_m_s * (to_s - from_s)
        was, self._edges = self._edges, self._edges + forward_m / self._stop.odometer_m
        edges = range(math.floor(min(was, self._edges)), math.floor(max(was, self._edges)))
        for edge in edges if forward_m > 0 else reversed(edges):
            at_s = from_s + (to_s - from_s) * (edge + 1 - was) / (self._edges - was)
            # Going forwards, a rises, b rises, a falls and b falls.
            rises = (edge % 4 < 2) == (forward_m > 0)
            self._wires.set(at_s, self._odometer[edge % 2], rises)


class Cabs:
    def __init__(self, site: Site, wires: Wires, outputs: Mapping[str, bool]) -> None:
        stop = site.train_stop
        self.engines = [Engine(site, stop, name, wires) for name in stop.cabs] if stop else []
        self._outputs = outputs

    @property
    def are_ready(self) -> bool:
        return all(engine.power(self._outputs) == 1 for engine in self.engines)

    def steady_for_s(self, now_s: float) -> float:
        return min((engine.steady_for_s(now_s) for engine in self.engines), default=math.inf)

    def next_reading_in_s(self, aspects: Mapping[str, Aspect], are_sound: bool) -> float:
        """After any fault a cab may be wrong about its place, so it gets each edge as it comes."""
        soonest_s = math.inf
        for engine in self.engines:
            if engine.has_readings(self._outputs):
                wait_s = engine.may_wait_s(self._outputs, aspects) if are_sound else 0
                soonest_s = min(soonest_s, wait_s)
        return soonest_s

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
