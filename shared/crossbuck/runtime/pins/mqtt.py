"""Pins as MQTT topics, for remote I/O modules and test rigs.

A pin's message has no date, and may have waited in a backlog. So the driver sends itself echoes on
the same connection. Once one is back, so is all that the broker had taken before it.
"""

import asyncio
import contextlib
import math
import secrets
from collections.abc import Callable, Mapping

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import TIMEOUT_S, Connection, first_of
from crossbuck.runtime.pins.link import Trouble
from crossbuck.runtime.pins.polled import Polled
from crossbuck.site import topics, wiring
from crossbuck.site.model import Site
from crossbuck.site.sensors.base import BaseSensor

LONGEST_NUMBER_BYTES = 32
LEAST_APART_S = 0.0001
ECHOES_A_TIMEOUT = 2


def parse(payload: bytes, analogue: bool) -> float | None:
    if len(payload) > LONGEST_NUMBER_BYTES:
        return None
    try:
        value = float(payload)
    except ValueError:
        return None
    usable = math.isfinite(value) if analogue else value in (0, 1)
    return abs(value) if usable else None


class Spacing:
    """Parts a sensor's edges again after a network has bunched them.

    They keep their order, but a whole wheel that arrived in one packet would pass for noise.
    Edges in a row from one head are left as they came, since those may well be noise.
    """

    def __init__(self, sensor: BaseSensor) -> None:
        self._least_s = sensor.sensing_s + LEAST_APART_S
        self._last_pin = ""
        self._last_s = -math.inf

    def stamp_s(self, pin: str, now_s: float) -> float:
        self._last_s = max(now_s, self._last_s + self._least_s * (pin != self._last_pin))
        self._last_pin = pin
        return self._last_s

    def forget(self) -> None:
        self._last_s = -math.inf


class MqttPins(Polled):
    _late = "no echo came back"
    _mend_for_lateness = "look for a flood on the pins' topics, and at the broker's access list"

    def __init__(
        self, site: Site, station: str, broker: str, clock: Clock, ignore: Callable[[str], None]
    ) -> None:
        pins = [pin for pin in wiring.pins(site, station) if site.pins.is_topic(pin.name)]
        super().__init__("the pins' broker", pins, clock, site.pins.timeout_s)
        self._topics = {pin.name: topics.pin(site, pin.name) for pin in pins}
        self._listened = {self._topics[pin.name]: pin for pin in pins if pin.direction == "in"}
        self._ignore = ignore
        self._written: Mapping[str, bool] = {}
        self._silent_s: dict[str, float] = {}
        """When each input fails, by the loop's clock. One timer serves all, while there are any."""
        self._wheels: dict[str, Spacing] = {}
        for name, sensor in site.sensors.items():
            if sensor.has_overlapping_heads:
                self._wheels |= dict.fromkeys(wiring.head_pins(name, sensor), Spacing(sensor))
        self._echo_topic = topics.pin_echo(site, station)
        self._awaited: tuple[bytes, float] | None = None
        """The echo that is on its way, and when it was sent."""
        self._has_echoed = asyncio.Event()
        heard = [*self._listened, self._echo_topic]
        self._connection = Connection(broker, f"{station}-pins", heard, self._on_message)
        self._connection.on_lost = self._on_broker_lost

    def write(self, outputs: Mapping[str, bool]) -> None:
        # Changes go before refreshes, and what is switched off before what is switched on.
        was, self._written = self._written, outputs
        for name in sorted(outputs, key=lambda pin: (outputs[pin] == was.get(pin), outputs[pin])):
            self._connection.publish(self._topics[name], b"1" if outputs[name] else b"0")

    async def flush(self) -> None:
        await self._connection.flush()

    async def probe(self) -> list[Trouble]:
        listening = asyncio.create_task(self._serve())
        try:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._has_echoed.wait(), TIMEOUT_S)
            if not self._connection.connected.is_set():
                what = f"the pins' broker at {self._connection.address} cannot be reached"
                return [Trouble(what, "start it, or look at its address and this station's login")]
            if not self._has_echoed.is_set():
                return [Trouble(f"{self._late} on {self._echo_topic}", self._mend_for_lateness)]
            await asyncio.sleep(self._timeout_s)
        finally:
            listening.cancel()
            await asyncio.wait([listening])
        mend = f"have its I/O module publish it, not retained, within each {self._timeout_s:g} s"
        silent = [pin for pin in self.inputs if self._values.get(pin) is None]
        return [Trouble(f"no value came on {self._topics[pin]}", mend) for pin in silent]

    async def _serve(self) -> None:
        try:
            await first_of(self._connection.run(), self._send_echoes())
        finally:
            self._stop_timer()

    async def _send_echoes(self) -> None:
        while True:
            await self._connection.connected.wait()
            # Random, since `doctor` and a second copy of the station use the same topic.
            token = secrets.token_hex(8).encode()
            self._awaited = token, self._clock.now_s()
            self._connection.publish(self._echo_topic, token)
            await asyncio.sleep(self._timeout_s / ECHOES_A_TIMEOUT)

    def _on_broker_lost(self) -> None:
        self._stop_timer()
        self._lose()

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        if topic != self._echo_topic:
            self._on_input(topic, payload, retained)
        elif self._awaited and payload == self._awaited[0]:
            self._take(self._awaited[1], {})
            self._has_echoed.set()

    def _on_input(self, topic: str, payload: bytes, retained: bool) -> None:
        pin = self._listened[topic]
        value = parse(payload, pin.analogue)
        if retained or value is None:
            self._ignore("retained" if retained else "malformed")
            return
        if not self.is_up:
            return
        loop = asyncio.get_running_loop()
        silent_s = loop.time() + self._timeout_s
        if not self._silent_s:
            loop.call_at(silent_s, self._fail_the_silent)
        self._silent_s[pin.name] = silent_s
        at_s = now_s = self._clock.now_s()
        if pin.name in self._wheels and self._values.get(pin.name) not in (None, value):
            at_s = self._wheels[pin.name].stamp_s(pin.name, now_s)
            if at_s > now_s + self._timeout_s:
                self._wheels[pin.name].forget()
                self._fail(pin.name)
                return
        self._report(at_s, {pin.name: value})

    def _fail_the_silent(self) -> None:
        loop = asyncio.get_running_loop()
        now_s, before = loop.time(), self._silent_s
        self._silent_s = {pin: at_s for pin, at_s in before.items() if at_s > now_s}
        if self._silent_s:
            loop.call_at(min(self._silent_s.values()), self._fail_the_silent)
        for pin in before:
            if pin not in self._silent_s:
                self._fail(pin)

    def _fail(self, pin: str) -> None:
        self._report(self._clock.now_s(), {pin: None})
