"""Joins a module's driver to whatever has something to say. There is no I/O here either."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

from crossbuck.site.radio.keys import E32, XBee
from crossbuck.vital.logic import Now
from crossbuck_radio_bridge.e32.driver import E32Modem
from crossbuck_radio_bridge.e32.settings import E32Settings
from crossbuck_radio_bridge.modem import Modem, ModemStep, Received, Sent
from crossbuck_radio_bridge.xbee.driver import XBeeModem


class Outgoing(NamedTuple):
    address: int | None
    payload: bytes


class Talker(ABC):
    @abstractmethod
    def hear(self, now_s: float, received: Received) -> None: ...

    @abstractmethod
    def speak(self, now: Now) -> Outgoing | None:
        """Called whenever the module could take a frame."""

    def sent(self, now_s: float, sent: Sent) -> None:  # noqa: B027 (an E32 has nothing to tell)
        """What became of the last frame. It is not called if the port closes first."""


def _modem(radio: XBee | E32) -> Modem:
    if isinstance(radio, XBee):
        return XBeeModem(radio.api, radio.status_timeout_s)
    settings = E32Settings(
        radio.channel, radio.air_rate_bps, radio.power_dbm, radio.baud, radio.fec
    )
    return E32Modem(settings)


class Transceiver:
    def __init__(self, radio: XBee | E32, talker: Talker) -> None:
        self.radio = radio
        self.talker = talker
        self.modem: Modem | None = None
        self._damaged_before = 0

    @property
    def baud(self) -> int:
        return self.modem.port_baud if isinstance(self.modem, E32Modem) else self.radio.baud

    @property
    def damaged(self) -> int:
        """How many frames the drivers have thrown away."""
        ignored = self.modem.ignored if self.modem else {}
        return self._damaged_before + sum(n for c, n in ignored.items() if c != "late status")

    def plug(self, is_open: bool) -> None:
        """Whatever is on a port that has just opened may be another module."""
        self._damaged_before = self.damaged
        self.modem = _modem(self.radio) if is_open else None

    def step(self, now_s: float, data: bytes, aux: bool | None) -> ModemStep:
        if self.modem is None:
            return ModemStep(b"", {}, [], math.inf)
        now = Now(now_s)
        step = self._tell(now_s, self.modem.step(now_s, data, aux))
        write = step.write
        while self.modem.ready and (outgoing := self.talker.speak(now)):
            self.modem.send(now_s, *outgoing)
            step = self._tell(now_s, self.modem.step(now_s, b"", aux))
            write += step.write
        return ModemStep(write, step.pins, [], min(step.wake_s, now.next_deadline_s))

    def _tell(self, now_s: float, step: ModemStep) -> ModemStep:
        for event in step.events:
            if isinstance(event, Received):
                self.talker.hear(now_s, event)
            else:
                self.talker.sent(now_s, event)
        return step
