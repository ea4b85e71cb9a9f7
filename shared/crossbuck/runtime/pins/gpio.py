"""Pins on a GPIO chip. The kernel stamps, numbers and queues each edge, so none needs polling.

But a chip that has lost its cable or its interrupt is only silent, so its levels are read as well.
"""

import asyncio
import logging
import math
import time
from collections.abc import Mapping, Sequence

import gpiod
from gpiod.line import Bias, Direction, Edge, Value

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.gpio_chips import find_chip, line_troubles
from crossbuck.runtime.pins.link import Link, Trouble
from crossbuck.site.pin import Pin
from crossbuck.site.pins.keys import RECHECK_S
from crossbuck.site.pins.modules import STRAGGLER_S, Address, Gpio

log = logging.getLogger("crossbuck.pins.gpio")

QUEUED_EDGES = 1024
"""The most that the kernel will keep. Past that it drops the oldest."""
LONGEST_CONSUMER_BYTES = 31
BIASES = {"pull-up": Bias.PULL_UP, "pull-down": Bias.PULL_DOWN, "none": Bias.DISABLED}


def _settings(address: Address, is_output: bool) -> gpiod.LineSettings:
    if is_output:
        return gpiod.LineSettings(
            Direction.OUTPUT, active_low=address.active_low, output_value=Value.INACTIVE
        )
    bias = BIASES[address.bias or ("pull-up" if address.active_low else "pull-down")]
    return gpiod.LineSettings(Direction.INPUT, Edge.BOTH, bias, active_low=address.active_low)


class GpioPins(Link):
    def __init__(
        self,
        name: str,
        module: Gpio,
        pins: Sequence[Pin],
        addresses: Mapping[str, Address],
        clock: Clock,
    ) -> None:
        super().__init__(name, pins, clock)
        self._label = module.chip
        self._edge_due_s = module.delay_s
        self._addresses = addresses
        self._lines = {pin.name: addresses[pin.name].line or 0 for pin in pins}
        self._pins = {line: pin for pin, line in self._lines.items()}
        consumer = f"crossbuck {pins[0].station}".encode()[:LONGEST_CONSUMER_BYTES]
        self._consumer = consumer.decode(errors="ignore")
        self._request: gpiod.LineRequest | None = None
        self._error: asyncio.Future[OSError] | None = None
        self._straggler: asyncio.TimerHandle | None = None
        self._early: dict[int, gpiod.EdgeEvent] = {}
        """Edges that wait for one with a lower number."""
        self._doubted: set[str] = set()
        """Inputs whose level was last found changed, and which have had no edge since."""
        self._next_number = 1
        self._levels_read_ns = 0
        self._suspended_s = -math.inf

    def write(self, outputs: Mapping[str, bool]) -> None:
        if self._request and outputs:
            values: dict[int | str, Value] = {
                self._lines[pin]: Value.ACTIVE if on else Value.INACTIVE
                for pin, on in outputs.items()
            }
            try:
                self._request.set_values(values)
            except OSError as error:
                self._break(error)

    async def probe(self) -> list[Trouble]:
        try:
            with find_chip(self._label) as chip:
                return line_troubles(chip, self._lines, self._consumer)
        except OSError as error:
            return [self._trouble(error)]

    async def _serve(self) -> None:
        loop = asyncio.get_running_loop()
        try:
            with self._take_lines() as request:
                self._request, self._next_number = request, 1
                self._error = loop.create_future()
                loop.add_reader(request.fd, self._read_edges, request)
                try:
                    self._read_levels(request)
                    self._found()
                    while not (await asyncio.wait([self._error], timeout=self._recheck_s))[0]:
                        self._compare_levels(request)
                    raise self._error.result()
                finally:
                    loop.remove_reader(request.fd)
                    # A Pi goes on driving a line that has been released.
                    self.write(dict.fromkeys(self.outputs, False))
                    self._request = None
                    self._stop_waiting()
                    self._early.clear()
        except OSError as error:
            raise self._trouble(error) from None

    def _take_lines(self) -> gpiod.LineRequest:
        with find_chip(self._label) as chip:
            if troubles := line_troubles(chip, self._lines, None):
                raise troubles[0]
            return chip.request_lines(
                {
                    line: _settings(self._addresses[pin], pin in self.outputs)
                    for pin, line in self._lines.items()
                },
                self._consumer,
                QUEUED_EDGES,
            )

    def _levels(self, request: gpiod.LineRequest) -> dict[str, float]:
        lines = [self._lines[pin] for pin in self.inputs]
        values = request.get_values(lines) if lines else []
        return {pin: float(v == Value.ACTIVE) for pin, v in zip(self.inputs, values, strict=True)}

    def _read_levels(self, request: gpiod.LineRequest) -> None:
        now_s, self._levels_read_ns = self._clock.now_s(), time.monotonic_ns()
        self._doubted.clear()
        self._report(now_s, self._levels(request))

    @property
    def _recheck_s(self) -> float:
        return self._edge_due_s if self._doubted else RECHECK_S

    def _compare_levels(self, request: gpiod.LineRequest) -> None:
        """A level can be ahead of its edge, so one mismatch is only a doubt."""
        levels = self._levels(request)
        changed = {pin for pin in levels if levels[pin] != self._values.get(pin)}
        if lasting := changed & self._doubted:
            mend = "look at the chip's interrupt wire, and the kernel's log"
            raise Trouble(f"{min(lasting)} changed, and {self._label} gave no edge", mend)
        self._doubted = changed

    def _read_edges(self, request: gpiod.LineRequest) -> None:
        try:
            edges = request.read_edge_events(QUEUED_EDGES)
        except OSError as error:
            self._break(error)
            return
        # The stamps' clock stops in a suspend and ours does not. A pause between these two
        # readings can only make the difference look smaller, so the largest is the true one.
        self._suspended_s = max(self._suspended_s, self._clock.now_s() - time.monotonic())
        self._early |= {e.global_seqno: e for e in edges if e.global_seqno >= self._next_number}
        while edge := self._early.pop(self._next_number, None):
            self._next_number += 1
            self._stop_waiting()
            self._doubted.discard(pin := self._pins[edge.line_offset])
            if edge.timestamp_ns >= self._levels_read_ns:
                level = float(edge.event_type == edge.Type.RISING_EDGE)
                at_s = edge.timestamp_ns / 1e9 + self._suspended_s
                self._report(at_s, {pin: level})
        if self._early and not self._straggler:
            loop = asyncio.get_running_loop()
            self._straggler = loop.call_later(STRAGGLER_S, self._give_up_on_edges, request)

    def _give_up_on_edges(self, request: gpiod.LineRequest) -> None:
        """Nothing says whose the missing edges were, so every input fails for a moment."""
        log.warning("%s lost edges: an input chatters, or this process stalled", self.name)
        self._stop_waiting()
        self._next_number = max(self._early) + 1
        self._early.clear()
        self._fail_inputs()
        try:
            self._read_levels(request)
        except OSError as error:
            self._break(error)

    def _stop_waiting(self) -> None:
        if self._straggler:
            self._straggler.cancel()
            self._straggler = None

    def _break(self, error: OSError) -> None:
        if self._error and not self._error.done():
            self._error.set_result(error)
            self._lose()

    def _trouble(self, error: OSError) -> Trouble:
        mend = "look at the kernel's log; the chip must report edges, on Linux 5.10 or later"
        return Trouble(f"the GPIO chip {self._label} failed ({error.strerror})", mend)
