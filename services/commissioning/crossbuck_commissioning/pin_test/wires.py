"""A station's pins, of which at most one output is on, and only for a set time."""

import asyncio
import math
from collections.abc import Callable

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.watchdog import Heartbeat
from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck.vital.logic import Reading

LOOK_EVERY_S = 0.02
STEADY_S = 0.1
"""A shorter level is a bounce or noise, and proves nothing."""


class Wires:
    def __init__(
        self, site: Site, station: str, driver: Driver, clock: Clock, insist: Callable[[], None]
    ) -> None:
        """`insist` raises unless the crossing is out of service."""
        pins = wiring.pins(site, station)
        self.levels: dict[str, bool | None] = {p.name: None for p in pins if p.direction == "in"}
        self._changed_s = dict.fromkeys(self.levels, -math.inf)
        self._thresholds = {
            pin: sensor.threshold
            for name, sensor in site.sensors.items()
            if sensor.threshold is not None
            for pin in wiring.head_pins(name, sensor)
        }
        self._driver, self._clock, self._insist = driver, clock, insist
        self._timing = site.timing
        self._heartbeat: Heartbeat | None = None
        if station in site.pins.heartbeats:
            self._heartbeat = Heartbeat(heartbeat_pin(station), site.timing.heartbeat_s)

    async def run(self) -> None:
        await self._driver.run(self._read)

    def steady(self) -> dict[str, bool]:
        """The inputs that can be read, and have settled."""
        settled_s = self._clock.now_s() - STEADY_S
        return {
            pin: level
            for pin, level in self.levels.items()
            if level is not None and self._changed_s[pin] <= settled_s
        }

    def is_on(self, pin: str, for_s: float) -> bool:
        return bool(self.levels[pin]) and self._clock.now_s() - self._changed_s[pin] >= for_s

    async def drive(self, pin: str | None, for_s: float, is_done: Callable[[], bool]) -> None:
        """With no pin, the heartbeat runs alone."""
        # A watchdog relay pulls in first, and stays in to show the output dropping by itself.
        around_s = self._timing.lease_s / 2 if self._heartbeat and pin else 0
        try:
            await self._hold(None, around_s, is_done)
            await self._hold(pin, for_s, is_done)
            await self._hold(None, around_s, is_done)
        finally:
            self._driver.write({})

    async def _hold(self, pin: str | None, for_s: float, is_done: Callable[[], bool]) -> None:
        ends_s, repeat_s = self._clock.now_s() + for_s, -math.inf
        while (now_s := self._clock.now_s()) < ends_s and not is_done():
            self._insist()
            if now_s >= repeat_s:
                beat = self._heartbeat.output(now_s) if self._heartbeat else {}
                self._driver.write(beat | ({pin: True} if pin else {}))
                repeat_s = now_s + self._timing.heartbeat_s
                if self._heartbeat:
                    repeat_s = self._heartbeat.due_s
            wake_s = min(ends_s, repeat_s, now_s + LOOK_EVERY_S)
            await asyncio.sleep(self._clock.real_s_until(wake_s))

    def _read(self, reading: Reading) -> None:
        _, pin, value = reading
        level = None if value is None else value >= self._thresholds.get(pin, 1)
        if level != self.levels[pin]:
            self.levels[pin], self._changed_s[pin] = level, self._clock.now_s()
