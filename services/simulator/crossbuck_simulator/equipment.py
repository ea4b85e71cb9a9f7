"""Lights, arms and signals: what the hardware does with its outputs, and without them."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Literal

from crossbuck.site import wiring
from crossbuck.site.barrier.keys import Arms
from crossbuck.site.model import Site
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck.site.signals.keys import Signal
from crossbuck.vital.messages import Aspect
from crossbuck.vital.names import AMBER, REDS_OFF
from crossbuck_simulator.targets import ROAD

HOLD_S = 3
"""A timer relay holds gravity entry arms up until the reds have been on for this long."""


class ArmPair:
    def __init__(self, name: str, arms: Arms) -> None:
        self.name = name
        self.arms = arms
        self.lowered = 0.0
        """From 0, fully up, to 1, fully down."""
        self.moving = 0
        """1 on the way down, -1 on the way up."""
        self.state: Literal["up", "lowering", "down", "raising"] = "up"

    def move(self, for_s: float, push: int) -> None:
        at_end = self.lowered == (push > 0)
        self.moving = 0 if at_end else push
        if self.moving:
            step = for_s / self.arms.lower_s if push > 0 else -for_s / self.arms.raise_s
            self.lowered = min(1, max(0, round(self.lowered + step, 9)))
            if push > 0:
                self.state = "down" if self.lowered == 1 else "lowering"
            else:
                self.state = "up" if self.lowered == 0 else "raising"

    def steady_for_s(self, push: int) -> float:
        """How long it stays put, or goes on moving, under this push."""
        if self.moving != (0 if self.lowered == (push > 0) else push):
            return 0
        if self.moving > 0:
            return (1 - self.lowered) * self.arms.lower_s
        return self.lowered * self.arms.raise_s if self.moving else math.inf


class Equipment:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.entry = ArmPair("entry", site.barrier.entry)
        self.exit = ArmPair("exit", site.barrier.exit) if site.barrier.exit else None
        self.pairs = [pair for pair in (self.entry, self.exit) if pair]
        self.broken: Counter[str] = Counter()
        """Jammed arms and dark lamps, by how many faults strike each."""
        self.outputs: dict[str, bool] = {}
        """What each relay really does."""
        self.asked: dict[str, bool] = {}
        """What its station asks of it."""
        self.disobedient: set[str] = set()
        """The outputs for which those two differ."""
        self.powered_until_s: dict[str, float] = {}
        self._pins = {p.name: p.station for p in wiring.pins(site) if p.direction == "out"}
        self._forced: dict[str, bool] = {}
        self._crossed: Mapping[str, str] = {}
        self._has_power = True
        self._written: dict[str, Mapping[str, bool]] = {}
        self._reds_on_s = math.inf
        self.cleared_s: dict[str, float] = {}
        """Since when each signal that lets a train on has done so."""
        self.switch(0)

    def is_written(self, station: str, outputs: Mapping[str, bool]) -> bool:
        return self._written.get(station) == outputs

    def write(self, now_s: float, station: str, outputs: Mapping[str, bool]) -> None:
        self.powered_until_s[station] = now_s + self.site.timing.lease_s
        if not self.is_written(station, outputs):
            self._written[station] = outputs
            self.asked |= outputs
            self.switch(now_s)

    def take_as_refreshed(self, until_s: float) -> None:
        """Whatever has power now keeps it until then."""
        self.powered_until_s = dict.fromkeys(self.powered_until_s, until_s)

    def miswire(self, forced: Mapping[str, bool], crossed: Mapping[str, str]) -> None:
        """From now these are stuck, and those follow another. Inputs are passed over."""
        self._crossed = {pin: other for pin, other in crossed.items() if pin in self._pins}
        self._forced = {pin: on for pin, on in forced.items() if pin in self._pins}
        for pin, station in self._pins.items():
            if heartbeat_pin(station) in forced:  # its watchdog relay drops
                self._forced[pin] = False

    def supply(self, has_power: bool) -> None:
        """With no power even a welded relay feeds nothing. The reds have their own battery."""
        self._has_power = has_power
        if not has_power:
            self.powered_until_s = dict.fromkeys(self.powered_until_s, -math.inf)

    def switch(self, now_s: float) -> None:
        """Bring the lamps into line with the outputs and the faults."""
        wrong = {pin: self.asked.get(other, False) for pin, other in self._crossed.items()}
        wrong |= self._forced
        self.outputs |= dict.fromkeys(self.disobedient, False) | self.asked | wrong
        if not self._has_power:
            self.outputs |= dict.fromkeys(self.outputs, False)
        self.disobedient = {pin for pin in wrong if self.outputs[pin] != self.asked.get(pin, False)}
        self.reds_on = not self.outputs.get(REDS_OFF)
        self.reds_lit = self.reds_on and not self.broken[ROAD]
        self.amber_lit = self.outputs.get(AMBER, False)
        self._reds_on_s = min(self._reds_on_s, now_s) if self.reds_on else math.inf
        self.aspects = {name: self._aspect(name, s) for name, s in self.site.signals.items()}
        self.cleared_s = {
            name: self.cleared_s.get(name, now_s)
            for name, aspect in self.aspects.items()
            if aspect != ("caution" if self.site.signals[name].type == "distant" else "stop")
        }

    def _aspect(self, name: str, signal: Signal) -> Aspect:
        # A driver takes a dark signal at its most restrictive.
        lit = not self.broken[name]
        if lit and self.outputs.get(f"{name}.proceed"):
            return "proceed"
        if signal.type == "distant" or (lit and self.outputs.get(f"{name}.caution")):
            return "caution"
        return "stop"

    def run(self, now_s: float, for_s: float) -> None:
        for pair in self.pairs:
            pair.move(for_s, 0 if self.broken[pair.name] else self._push(now_s, pair))

    def steady_for_s(self, now_s: float) -> float:
        """How long the arms go on as they are, if the outputs do."""
        falls_in_s = self._reds_on_s + HOLD_S - now_s
        steady_s = falls_in_s if falls_in_s > 0 else math.inf
        for pair in self.pairs:
            push = 0 if self.broken[pair.name] else self._push(now_s, pair)
            steady_s = min(steady_s, pair.steady_for_s(push))
        return steady_s

    def drop_unrefreshed(self, now_s: float) -> None:
        for station, until_s in list(self.powered_until_s.items()):
            if until_s <= now_s:
                del self.powered_until_s[station]
                self.asked |= dict.fromkeys(self._written.pop(station), False)
                self.switch(now_s)

    def is_shorted(self, pair: ArmPair) -> bool:
        return all(self.outputs.get(f"{pair.name}.{way}") for way in ("raise", "lower"))

    def _push(self, now_s: float, pair: ArmPair) -> int:
        up = self.outputs.get(f"{pair.name}.raise", False)
        down = self.outputs.get(f"{pair.name}.lower", False)
        if pair.arms.drive == "motor":
            return down - up
        if pair is self.exit:
            return 1 if down else -1
        return -1 if up else int(now_s >= self._reds_on_s + HOLD_S - 1e-6)
