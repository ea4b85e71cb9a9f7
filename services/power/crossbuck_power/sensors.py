"""Where a watcher's samples come from. Each source runs until it is cancelled."""

import asyncio
from collections.abc import Callable, Coroutine
from functools import partial
from pathlib import Path

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.serial_port import Port
from crossbuck.site.power.keys import Hwmon, VeDirect
from crossbuck_power import hwmon, vedirect
from crossbuck_power.gauge import Gauge
from crossbuck_power.sample import Sample
from crossbuck_power.simulated import SimulatedSupply

POLL_S = 1

Tell = Callable[[Sample | str], None]
"""Takes a sample, or why there is none."""
Source = Callable[[Tell], Coroutine[object, object, None]]


def real(sensor: VeDirect | Hwmon) -> Source:
    if isinstance(sensor, VeDirect):
        return partial(_listen, sensor.port)
    return partial(_poll, Path(sensor.path))


def simulated(supply: SimulatedSupply, gauge: Gauge, clock: Clock) -> Source:
    async def run(tell: Tell) -> None:
        now_s = clock.now_s()
        while True:
            before_s, now_s = now_s, clock.now_s()
            tell(supply.advance(now_s - before_s, gauge.extras_on))
            await asyncio.sleep(POLL_S)

    return run


async def _listen(path: str, tell: Tell) -> None:
    parser = vedirect.Parser()

    def on_data(data: bytes) -> None:
        for block in parser.feed(data):
            if sample := vedirect.sample(block):
                tell(sample)

    def on_change() -> None:
        tell(port.trouble or f"no valid block comes from {path}: check the cable")

    port = Port(path, vedirect.BAUD, on_data, on_change)
    await port.run()


async def _poll(path: Path, tell: Tell) -> None:
    while True:
        try:
            # A stuck I2C bus blocks a read, and stations may share this process.
            tell(await asyncio.to_thread(hwmon.read, path))
        except hwmon.Unreadable as error:
            tell(str(error))
        await asyncio.sleep(POLL_S)
