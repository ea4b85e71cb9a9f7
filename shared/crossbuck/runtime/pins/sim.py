"""Pins wired to the simulated field, over a socket that stands in for the cables.

It is not the broker, so a detector goes on counting while the broker is down. Each line is JSON:
first the station's name, then its outputs one way and lists of timed readings the other.
The times are the kernel's, so the field may be in another container but not on another computer.
"""

import asyncio
import contextlib
import json
from collections.abc import Iterable, Mapping

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.link import Link, Trouble
from crossbuck.site.pin import Pin

LONGEST_LINE_BYTES = 1 << 20


def line(value: object) -> bytes:
    return json.dumps(value).encode() + b"\n"


def send(writer: asyncio.StreamWriter, value: object) -> None:
    """Write a line, or hang up on a reader that has fallen too far behind."""
    if writer.transport.get_write_buffer_size() > LONGEST_LINE_BYTES:
        writer.transport.abort()
    elif not writer.is_closing():
        writer.write(line(value))


class SimPins(Link):
    def __init__(
        self, station: str, field: tuple[str, int], clock: Clock, pins: Iterable[Pin] = ()
    ) -> None:
        super().__init__("the simulated field", pins, clock)
        self._station = station
        self._field = field
        self._writer: asyncio.StreamWriter | None = None

    def write(self, outputs: Mapping[str, bool]) -> None:
        if self._writer:
            send(self._writer, dict(outputs))

    async def probe(self) -> list[Trouble]:
        return []

    async def _serve(self) -> None:
        with contextlib.suppress(OSError):
            reader, self._writer = await asyncio.open_connection(
                *self._field, limit=LONGEST_LINE_BYTES
            )
            with contextlib.closing(self._writer):
                send(self._writer, self._station)
                self._found()
                while (text := await reader.readline()).endswith(b"\n"):
                    for at_s, pin, value in json.loads(text):
                        self._values.pop(pin, None)  # a repeat is news: each picture is a reading
                        self._report(at_s, {pin: value})
        self._lose()
