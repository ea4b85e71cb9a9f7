"""Drives an XBee: one send at a time, each ended by its transmit status or by a time-out."""

import math
from typing import NamedTuple

from crossbuck_radio_bridge.modem import Modem, ModemStep, Received, Sent
from crossbuck_radio_bridge.xbee import frames
from crossbuck_radio_bridge.xbee.module_check import ModuleCheck
from crossbuck_radio_bridge.xbee.parser import Parser
from crossbuck_radio_bridge.xbee.strength import STRENGTH, Strengths

IDLE_S = 0.1  # well over the 16 ms for which a USB adapter may hold part of a frame
MOST_PAYLOAD_BYTES = 84


class Sending(NamedTuple):
    frame_id: int
    broadcast: bool
    deadline_s: float


class XBeeModem(Modem):
    def __init__(self, api: int, status_timeout_s: float = 5) -> None:
        super().__init__()
        self.api = api
        self.status_timeout_s = status_timeout_s
        self._parser = Parser(api, self.ignored)
        self._module_check = ModuleCheck(api)
        self._strengths = Strengths()
        self._idle_s = math.inf
        self._frame_id = 0
        self._sending: Sending | None = None
        self._write = b""
        self._events: list[Received | Sent] = []

    @property
    def ready(self) -> bool:
        return self._module_check.passed and self._sending is None and not self._events

    def send(self, now_s: float, address: int | None, payload: bytes) -> None:
        """With no address, this broadcasts."""
        if not self.ready:
            raise RuntimeError("the XBee is not ready to send")
        if len(payload) > MOST_PAYLOAD_BYTES:
            self._events.append(Sent(False, 0, "too large"))
            return
        self._frame_id = self._frame_id % 255 + 1  # id 0 would get no status
        to = frames.BROADCAST if address is None else address
        request = frames.Transmit(self._frame_id, to, frames.UNKNOWN_NETWORK_ADDRESS, 0, 0, payload)
        self._write = frames.encode(request, self.api)
        deadline_s = now_s + self.status_timeout_s
        self._sending = Sending(self._frame_id, to == frames.BROADCAST, deadline_s)

    def step(self, now_s: float, data: bytes, aux: bool | None) -> ModemStep:
        for frame in self._read(now_s, data):
            self._handle(now_s, frame)
        if self._sending and now_s >= self._sending.deadline_s:
            self._finish(Sent(False, 0, "no status"))
            self._module_check.repeat()
        write, self._write = self._write, b""
        for query in (self._module_check.ask(now_s), self._strengths.ask(now_s)):
            if query:
                write += frames.encode(query, self.api)
        self.trouble = self._module_check.trouble
        events, self._events = self._events, []
        deadline_s = self._sending.deadline_s if self._sending else math.inf
        return ModemStep(
            write, {}, events, min(deadline_s, self._idle_s, self._module_check.wake_s)
        )

    def _read(self, now_s: float, data: bytes) -> list[frames.Frame]:
        if data:
            found = self._parser.feed(data)
            self._idle_s = now_s + IDLE_S if self._parser.waiting else math.inf
            return found
        if now_s < self._idle_s:
            return []
        self._idle_s = math.inf
        return self._parser.flush()

    def _handle(self, now_s: float, frame: frames.Frame) -> None:
        match frame:
            case frames.ExplicitReceive() if not frame.is_serial_data:
                self._strengths.heard(None)
                self.ignored["not serial data"] += 1
            case frames.Receive() | frames.ExplicitReceive():
                self._strengths.heard(frame.source)
                rssi_dbm = self._strengths.dbm(frame.source)
                self._events.append(Received(frame.payload, frame.source, rssi_dbm))
            case frames.TransmitStatus():
                self._on_transmit_status(frame)
            case frames.ModemStatus():
                self._on_modem_status(frame)
            case frames.AtResponse() if frame.command == STRENGTH:
                self._strengths.hear(now_s, frame)
            case frames.AtResponse():
                self._module_check.hear(frame)
            case _:
                self.ignored["unexpected type"] += 1

    def _on_transmit_status(self, status: frames.TransmitStatus) -> None:
        if status.delivery == frames.DELIVERED:
            self._strengths.heard(None)  # the ack is now the last thing heard
        elif status.delivery == frames.NOT_JOINED:
            self._module_check.restart("the XBee has not joined a network")
        if self._sending is None or status.frame_id != self._sending.frame_id:
            self.ignored["late status"] += 1
        elif status.delivery != frames.DELIVERED:
            self._finish(Sent(False, status.retries, status.meaning))
        else:
            # A broadcast reports success even when nobody heard it.
            self._finish(Sent(None if self._sending.broadcast else True, status.retries, ""))

    def _on_modem_status(self, status: frames.ModemStatus) -> None:
        if status.status in frames.RESETS:
            self._module_check.restart("the XBee has just been reset")
            if self._sending:
                self._finish(Sent(False, 0, "module reset"))
        elif status.status == frames.LEFT_NETWORK:
            self._module_check.restart("the XBee has left its network")
        else:
            self._module_check.repeat()

    def _finish(self, sent: Sent) -> None:
        self._sending = None
        self._events.append(sent)
