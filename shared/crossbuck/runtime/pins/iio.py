"""Analogue inputs on a converter, through the files that Linux's IIO gives it."""

import asyncio
import math
import re
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.link import Trouble
from crossbuck.runtime.pins.polled import Polled, cut_wires, velocity_mm_s
from crossbuck.site.pin import Pin
from crossbuck.site.pins.modules import Address, Iio

DEVICES = Path("/sys/bus/iio/devices")
SAMPLE_EVERY_S = 0.007
"""No divisor of a mains period, so that a steady hum is not always sampled at the same phase."""
LONGEST_TEXT_BYTES = 64


def _text(path: Path) -> str:
    with path.open("rb", buffering=0) as file:
        return file.read(LONGEST_TEXT_BYTES).decode(errors="replace").strip()


def _number(path: Path) -> float:
    try:
        if math.isfinite(number := float(_text(path))):
            return number
    except ValueError:
        pass
    raise Trouble(f"{path} does not hold a number", "look at the kernel's log")


def _names(folder: Path) -> list[str]:
    given = [_text(folder / file) for file in ("name", "label") if (folder / file).exists()]
    return [*given, folder.resolve().parent.name]


def _find_device(name: str) -> Path:
    known = {folder: _names(folder) for folder in sorted(DEVICES.glob("iio:device*"))}
    matches = [folder for folder, names in known.items() if name in names]
    if len(matches) == 1:
        return matches[0]
    if not known:
        raise Trouble("this computer has no IIO device", "load the converter's overlay or driver")
    choices = dict.fromkeys(each for names in known.values() for each in names if each != name)
    what = f"{len(matches) or 'no'} IIO devices are called {name}"
    raise Trouble(what, f"set `device` to one of {', '.join(choices)}")


class Channel:
    def __init__(self, device: Path, name: str) -> None:
        self._raw = device / f"in_{name}_raw"
        if not self._raw.exists():
            known = sorted(path.name[3:-4] for path in device.glob("in_*_raw"))
            mend = f"use one of {', '.join(known)}" if known else "use another converter"
            raise Trouble(f"{device} has no channel {name}", mend)

        def setting(word: str, default: float) -> float:
            # A channel has its own, or shares one with all of its type.
            owners = name, re.sub(r"\d+", "", name), re.split(r"\d", name)[0]
            paths = (device / f"in_{owner}_{word}" for owner in owners)
            return next((_number(path) for path in paths if path.exists()), default)

        self._offset, self._scale = setting("offset", 0), setting("scale", 1)

    def millivolts(self) -> float:
        return (_number(self._raw) + self._offset) * self._scale


class IioPins(Polled):
    def __init__(
        self,
        name: str,
        module: Iio,
        pins: Sequence[Pin],
        addresses: Mapping[str, Address],
        clock: Clock,
    ) -> None:
        super().__init__(name, pins, clock, module.timeout_s)
        self._module = module
        self._addresses = {pin: addresses[pin] for pin in self.inputs}

    def write(self, outputs: Mapping[str, bool]) -> None:
        """A converter has no outputs."""

    async def probe(self) -> list[Trouble]:
        return cut_wires(await asyncio.to_thread(self._measure))

    async def _serve(self) -> None:
        try:
            while True:
                asked_s = self._clock.now_s()
                # Each sample blocks while the converter works.
                self._take(asked_s, await asyncio.to_thread(self._measure))
        finally:
            self._stop_timer()

    def _measure(self) -> dict[str, float | None]:
        samples: dict[str, list[float]] = {pin: [] for pin in self.inputs}
        ends_s = time.monotonic() + self._module.window_s
        try:
            # Found each time, since its number or its gain can change.
            device = _find_device(self._module.device)
            channels = {p: Channel(device, at.channel or "") for p, at in self._addresses.items()}
            while True:
                for pin, channel in channels.items():
                    samples[pin].append(channel.millivolts())
                if time.monotonic() >= ends_s:
                    break
                time.sleep(SAMPLE_EVERY_S)
        except OSError as error:
            what = f"{self._module.device} cannot be read ({error.strerror})"
            raise Trouble(what, "look at its wiring, and stop any buffered capture") from None
        return {pin: velocity_mm_s(at, samples[pin]) for pin, at in self._addresses.items()}
