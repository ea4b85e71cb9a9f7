"""Drives an E32: configures it, then passes frames straight to and from its UART.

The module neither listens before it talks nor hears an ack, so the caller times the turns.
"""

import math

from crossbuck.site.radio.airtime import e32_sending_s
from crossbuck_radio_bridge.e32 import framing
from crossbuck_radio_bridge.e32.configuring import AUX_STUCK, STUCK_S, Configuring, Stage
from crossbuck_radio_bridge.e32.settings import E32Settings
from crossbuck_radio_bridge.modem import Modem, ModemStep, Received, Sent

SETTING_BAUD = 9600


class E32Modem(Modem):
    def __init__(self, settings: E32Settings) -> None:
        super().__init__()
        self.settings = settings
        self._configuring = Configuring(settings)
        self._parser = framing.Parser(self.ignored)
        self._write = b""
        self._sent: Sent | None = None
        self._sent_s = math.inf
        self._stuck_s = math.inf

    @property
    def ready(self) -> bool:
        # AUX is left out: it also falls for each packet received, when the UART still takes data.
        return self._configuring.stage is Stage.DONE and self._sent is None

    @property
    def port_baud(self) -> int:
        """The speed that the port must have after this step. Settings always go at 9600."""
        return SETTING_BAUD if self._configuring.in_setting_mode else self.settings.baud

    def send(self, now_s: float, address: int | None, payload: bytes) -> None:
        """Every module on the channel hears it, whatever the address."""
        if not self.ready:
            raise RuntimeError("the E32 is not ready to send")
        if len(payload) > framing.MOST_PAYLOAD_BYTES:
            self._sent, self._sent_s = Sent(False, 0, "too large"), now_s
            return
        self._write = framing.encode(payload)
        # AUX rises as the last packet starts, so only arithmetic tells when it has ended.
        settings = self.settings
        sending_s = e32_sending_s(len(payload), settings.air_rate_bps, settings.baud, settings.fec)
        self._sent, self._sent_s = Sent(None, 0, ""), now_s + sending_s

    def step(self, now_s: float, data: bytes, aux: bool | None) -> ModemStep:
        events: list[Received | Sent] = []
        write, self._write = self._write, b""
        if data and not self._configuring.in_setting_mode:
            events += [Received(payload, None, None) for payload in self._parser.feed(data)]
        if self._sent and now_s >= self._sent_s:
            events.append(self._sent)
            self._sent, self._sent_s = None, math.inf
        if self._configuring.stage is Stage.DONE:
            self._watch_aux(now_s, idle_but_low=aux is False and not data and not self._sent)
        if self._configuring.stage is not Stage.DONE:
            write = self._configuring.step(now_s, data, aux)
        done = self._configuring.stage is Stage.DONE
        self.trouble = self._configuring.trouble
        level = self._configuring.in_setting_mode
        wake_s = min(self._sent_s, self._stuck_s) if done else self._configuring.wake_s
        return ModemStep(write, {"m0": level, "m1": level}, events, wake_s)

    def _watch_aux(self, now_s: float, idle_but_low: bool) -> None:
        """A module that stays busy for no reason has lost power, and may come back as another."""
        self._stuck_s = min(self._stuck_s, now_s + STUCK_S) if idle_but_low else math.inf
        if now_s >= self._stuck_s:
            self._stuck_s = math.inf
            self._configuring = Configuring(self.settings)
            self._configuring.trouble = AUX_STUCK
