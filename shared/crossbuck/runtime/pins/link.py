"""What every way to a station's wires has in common, be it a chip, a module or a broker."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import OnReading
from crossbuck.site.pin import Pin
from crossbuck.vital.logic import Reading

log = logging.getLogger("crossbuck.pins.link")

RETRY_S = 0.25


class Trouble(Exception):
    """What is wrong with some hardware, and how to mend it."""

    def __init__(self, what: str, mend: str) -> None:
        super().__init__(f"{what}: {mend}")
        self.what = what
        self.mend = mend


class Driven(Trouble):
    """An output is on, though the station that owns it should be stopped."""


class Link(ABC):
    def __init__(self, name: str, pins: Iterable[Pin], clock: Clock) -> None:
        pins = list(pins)
        self.name = name
        self.inputs = [pin.name for pin in pins if pin.direction == "in"]
        self.outputs = [pin.name for pin in pins if pin.direction == "out"]
        self.on_lost: Callable[[], None] = lambda: None
        self._clock = clock
        self._on_reading: OnReading = lambda _: None
        self._values: dict[str, float | None] = {}
        self.is_up = False
        self._complaint: str | None = None

    async def run(self, on_reading: OnReading) -> None:
        """Report each input's changes until cancelled, and find the hardware again when lost."""
        self._on_reading = on_reading
        while True:
            try:
                await self._serve()
            except Trouble as trouble:
                self._lose(trouble)
            await asyncio.sleep(RETRY_S)

    @abstractmethod
    async def _serve(self) -> None:
        """Work the hardware until it is lost. Raise `Trouble` to say why."""

    @abstractmethod
    def write(self, outputs: Mapping[str, bool]) -> None:
        """Set every one of its outputs, without waiting."""

    async def flush(self) -> None:  # noqa: B027 - most have nothing to wait for
        """Wait until the last write has left."""

    @abstractmethod
    async def probe(self) -> list[Trouble]:
        """Look at the hardware, and drive nothing. It may raise the one trouble instead."""

    def _found(self) -> None:
        if self._complaint:
            log.warning("%s is working again", self.name)
        self.is_up, self._complaint = True, None

    def _lose(self, trouble: Trouble | None = None) -> None:
        if trouble and str(trouble) != self._complaint:
            self._complaint = str(trouble)
            log.warning("%s is lost: %s", self.name, trouble)
        self.is_up = False
        self._fail_inputs()
        self.on_lost()

    def _fail_inputs(self) -> None:
        # However short the outage, an edge may have been lost in it.
        self._report(self._clock.now_s(), dict.fromkeys(self._values))

    def _report(self, at_s: float, values: Mapping[str, float | None]) -> None:
        for pin, value in values.items():
            if self._values.get(pin) != value:
                self._values[pin] = value
                self._on_reading(Reading(at_s, pin, value))
