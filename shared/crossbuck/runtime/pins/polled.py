"""Hardware that must be asked for its inputs.

From the start of one reading to the end of the next is never more than `timeout_s`, or the inputs
fail. So a level that lasts that long is either seen or known to have been missed.
"""

import asyncio
import math
from collections.abc import Iterable, Mapping, Sequence

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.link import Link, Trouble
from crossbuck.site.pin import Pin
from crossbuck.site.pins.modules import Address


def velocity_mm_s(address: Address, samples: Sequence[float]) -> float | None:
    """The RMS about the zero. That is a waveform's level, and leaves a steady level as it is."""
    if address.least is not None and min(samples) < address.least:
        return None
    off_zero = (sample - address.zero for sample in samples)
    return address.scale * math.hypot(*off_zero) / math.sqrt(len(samples))


def cut_wires(values: Mapping[str, float | None]) -> list[Trouble]:
    mend = "mend its wire, or lower `least`"
    return [Trouble(f"{pin} reads too low", mend) for pin in values if values[pin] is None]


class Polled(Link):
    _late = "it was not read"
    _mend_for_lateness = "look at its cable and this computer's load, or raise timeout_s"

    def __init__(self, name: str, pins: Iterable[Pin], clock: Clock, timeout_s: float) -> None:
        super().__init__(name, pins, clock)
        self._timeout_s = timeout_s
        self._stale_s = math.inf
        self._timer: asyncio.TimerHandle | None = None

    def _take(self, asked_s: float, values: Mapping[str, float | None]) -> None:
        now_s = self._clock.now_s()
        # The timer is late too when it is this process that stalled.
        if now_s > self._stale_s:
            self._go_stale()
        self._stop_timer()
        if now_s > asked_s + self._timeout_s:
            self._go_stale()
            return
        self._stale_s = asked_s + self._timeout_s
        loop = asyncio.get_running_loop()
        self._timer = loop.call_later(self._stale_s - now_s, self._go_stale)
        self._found()
        self._report(now_s, values)

    def _go_stale(self) -> None:
        self._stop_timer()
        self._lose(Trouble(f"{self._late} within {self._timeout_s:g} s", self._mend_for_lateness))

    def _stop_timer(self) -> None:
        self._stale_s = math.inf
        if self._timer:
            self._timer.cancel()
