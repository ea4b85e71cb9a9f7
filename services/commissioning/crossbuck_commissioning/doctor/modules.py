"""Asking a radio module how it is set. Nothing is written to its settings, or sent on the air."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable, Coroutine

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.pins.link import Trouble
from crossbuck.runtime.serial_port import Port
from crossbuck.site.radio.keys import E32, XBee
from crossbuck_radio_bridge.e32 import configuring
from crossbuck_radio_bridge.e32.driver import SETTING_BAUD
from crossbuck_radio_bridge.e32.settings import E32Settings
from crossbuck_radio_bridge.xbee import frames
from crossbuck_radio_bridge.xbee.driver import XBeeModem
from crossbuck_radio_bridge.xbee.parser import Parser

PATIENCE_S = 2
TURN_S = 0.02
MOST_HEARD_BYTES = 4096
ADDRESS_HALVES = b"SH", b"SL"


class Line:
    def __init__(self, path: str, baud: int) -> None:
        self.port = Port(path, baud, self._hear, lambda: None)
        self._heard = b""

    def take(self) -> bytes:
        heard, self._heard = self._heard, b""
        return heard

    async def until(self, is_done: Callable[[], object], for_s: float = PATIENCE_S) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(for_s):
                while not (self.port.trouble or is_done()):  # noqa: ASYNC110 (each call is a turn)
                    await asyncio.sleep(TURN_S)
        if self.port.trouble:
            raise Trouble(self.port.trouble, "mend its port first")

    def _hear(self, data: bytes) -> None:
        self._heard = (self._heard + data)[-MOST_HEARD_BYTES:]


@contextlib.asynccontextmanager
async def _running(work: Coroutine[object, object, None]) -> AsyncIterator[None]:
    task = asyncio.create_task(work)
    try:
        yield
    finally:
        task.cancel()
        await asyncio.wait([task])


async def xbee(radio: XBee, node: str) -> str:
    """What is right with it. Raises Trouble."""
    line, modem, clock = Line(radio.nodes[node].port, radio.baud), XBeeModem(radio.api), Clock()
    parser, halves = Parser(radio.api, modem.ignored), dict[bytes, bytes]()

    def check_up() -> bool:
        line.port.write(modem.step(clock.now_s(), line.take(), None).write)
        return modem.ready or bool(modem.trouble)

    def has_address() -> bool:
        for frame in parser.feed(line.take()):
            if isinstance(frame, frames.AtResponse) and not frame.status:
                halves[frame.command] = frame.value.rjust(4, b"\0")
        return all(half in halves for half in ADDRESS_HALVES)

    async with _running(line.port.run()):
        await line.until(lambda: line.port.is_open)
        await line.until(check_up)
        if not modem.ready:
            mend = f"set it to AP={radio.api}, {radio.baud} baud and its neighbours' PAN ID"
            raise Trouble(modem.trouble or "the XBee does not answer", mend)
        for half in ADDRESS_HALVES:
            line.port.write(frames.encode(frames.AtCommand(1, half), radio.api))
        await line.until(has_address, PATIENCE_S / 2)
    address = b"".join(halves.get(half, b"") for half in ADDRESS_HALVES).hex().upper()
    if address != (wanted := radio.nodes[node].address):
        what = f"the XBee's address is {address or 'not given'}, and the site file has {wanted}"
        raise Trouble(what, f"fit the right module, or set radio.nodes.{node}.address everywhere")
    return f"the XBee {address} is in API mode {radio.api}, and has joined a network"


async def e32(radio: E32, node: str, pins: Driver) -> str:
    """It answers only with M0 and M1 raised, which takes it off the air for that time."""
    line, heard = Line(radio.nodes[node].port, SETTING_BAUD), bytearray()
    wanted = E32Settings(radio.channel, radio.air_rate_bps, radio.power_dbm, radio.baud, radio.fec)

    def reply() -> bytes:
        pins.write({f"{node}.m0": True, f"{node}.m1": True})
        heard.extend(line.take())
        last = heard[-configuring.REPLY_BYTES :]
        is_whole = len(last) == configuring.REPLY_BYTES and last[0] in configuring.REPLY_HEADS
        return bytes(last[1:]) * is_whole

    async with _running(line.port.run()):
        await line.until(lambda: line.port.is_open)
        async with _running(pins.run(lambda _: None)):
            await line.until(lambda: reply() and False, 2 * configuring.BLIND_SETTLE_S)
            heard.clear()
            line.port.write(configuring.READ_BACK)
            await line.until(reply, configuring.REPLY_S)
            kept = reply()
    if not kept:
        what, _, mend = configuring.NO_ANSWER.partition(": ")
        raise Trouble(what, mend)
    if kept != wanted.parameters():
        what = f"the E32 is set to {kept.hex(' ')}, and should be {wanted.parameters().hex(' ')}"
        raise Trouble(what, f"run {node} once, which writes the settings")
    return f"the E32 is on channel {radio.channel}, at {radio.air_rate_bps} bps, as it should be"
