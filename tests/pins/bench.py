"""Sites to wire up, and a driver running under test."""

import asyncio
import contextlib
import functools
from pathlib import Path

import yaml

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.choose import driver_for
from crossbuck.site import checks, wiring
from crossbuck.site.model import Site

EXAMPLES = Path(__file__).parents[2] / "examples"
GEOPHONE = {"type": "geophones", "heads": 1, "at_m": -400, "threshold_mm_s": 1, "station": "ground"}
PI = {"type": "gpio", "chip": "pinctrl-*"}


def example(name="bench"):
    return yaml.safe_load((EXAMPLES / f"{name}.yaml").read_text(encoding="utf-8"))


def site_with(pins, **more):
    """The bench, with a geophone too. It need not pass `check`."""
    data = example() | {"pins": pins} | more
    data["sensors"]["geo"] = GEOPHONE
    return Site.model_validate(data)


def numbered(station, inputs, outputs, **more):
    """Addresses for a station's pins, numbered in one series."""
    pins = wiring.pins(site_with({}), station)
    places = {"in": inputs, "out": outputs}
    return {pin.name: {places[pin.direction]: n, **more} for n, pin in enumerate(pins)}


def complaints(data):
    return [str(problem) for problem in checks.problems(Site.model_validate(data))]


def in_a_loop(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


async def until(condition, timeout_s=20):
    async with asyncio.timeout(timeout_s):
        while not condition():  # noqa: ASYNC110 - any condition at all
            await asyncio.sleep(0.005)


async def stop(task):
    task.cancel()
    with contextlib.suppress(asyncio.CancelledError):
        await task


class Running:
    """A driver that runs, and a stand-in for the station that repeats `outputs` to it."""

    def __init__(self, driver):
        self.driver = driver
        self.readings, self.levels = [], {}
        self.outputs = None

    @classmethod
    def of(cls, site, station):
        return cls(driver_for(site, station, site.broker, Clock(), lambda _: None))

    async def __aenter__(self):
        self.task = asyncio.create_task(self.driver.run(self._on_reading))
        self._repeating = asyncio.create_task(self._repeat())
        return self

    async def __aexit__(self, *_):
        await stop(self._repeating)
        await stop(self.task)

    def values(self, pin):
        return [reading.value for reading in self.readings if reading.pin == pin]

    async def reads(self, pin, value):
        await until(lambda: self.levels.get(pin, "nothing") == value)

    def _on_reading(self, reading):
        self.readings.append(reading)
        self.levels[reading.pin] = reading.value

    async def _repeat(self):
        while True:
            if self.outputs is not None:
                self.driver.write(self.outputs)
            await asyncio.sleep(0.02)
