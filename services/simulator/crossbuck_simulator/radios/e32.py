"""An Ebyte E32 in transparent transmission.

Its two power-saving modes are only sketched: mode 1 acts as mode 0, and mode 2 does nothing.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from crossbuck.site.radio.airtime import e32_packet_s, uart_s
from crossbuck_simulator.radios.air import Air, Module

FACTORY_PARAMETERS = bytes.fromhex("00 00 1A 17 44")
BAUDS = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
AIR_RATES_BPS = (300, 1200, 2400, 4800, 9600, 19200, 19200, 19200)
NORMAL, WAKE_UP, POWER_SAVING, SLEEP = range(4)
PACKET_BYTES = 58
BUFFER_BYTES = 512
SELF_CHECK_S = 0.2
MODE_CHANGE_S = 0.02
COMMAND_S = 0.03
TURNAROUND_S = 0.005
OUTPUT_NOTICE_S = 0.005  # AUX falls this long before received data comes out


@dataclass
class Packet:
    data: bytes
    start_s: float
    end_s: float
    overlapped_by: list[Module] = field(default_factory=list)


class EmulatedE32(Module):
    def __init__(self, air: Air, at_m: float) -> None:
        super().__init__(air, at_m)
        self.parameters = self.saved = FACTORY_PARAMETERS
        self.saves = 0
        self.ignores_settings = False
        """Like some boards, it echoes new settings and keeps the old."""
        self.stray = b""
        """Bytes that come before each reply."""
        self._pins = {"m0": False, "m1": False}
        self._mode = NORMAL
        self._buffer = b""
        self._packet: Packet | None = None
        self._busy_until_s = self._awake_s = -math.inf

    @property
    def aux(self) -> bool:
        busy_until_s = max(self._busy_until_s, self._in_until_s, self._out_until_s)
        return self.powered and not self._buffer and self.air.now_s >= busy_until_s

    def write(self, now_s: float, data: bytes) -> None:
        if not data or not self.powered or now_s < self._awake_s or self._mode == POWER_SAVING:
            return
        for at in range(0, len(data), PACKET_BYTES):
            self._from_host(now_s, data[at : at + PACKET_BYTES], self._baud(), self._take)
        self._at(self._input_ends_s(), self._work)

    def set_pins(self, now_s: float, pins: Mapping[str, bool]) -> None:
        if (wanted := {**self._pins, **pins}) != self._pins:
            self._pins = wanted
            self._at(now_s + 0.001, self._work)

    def _power_changed(self, now_s: float) -> None:
        self.parameters, self._buffer, self._packet = self.saved, b"", None
        self._mode = self._pins_mode()
        if self.powered:
            self._pause(now_s + SELF_CHECK_S)

    def _pins_mode(self) -> int:
        return 2 * self._pins["m1"] + self._pins["m0"]

    def _baud(self) -> int:
        return 9600 if self._mode == SLEEP else BAUDS[self.parameters[2] >> 3 & 7]

    def _channel(self) -> int:
        return self.parameters[3] & 0x1F

    def _waveform(self) -> tuple[int, bool]:
        return AIR_RATES_BPS[self.parameters[2] & 7], bool(self.parameters[4] & 0x04)

    def _input_ends_s(self) -> float:
        return self._in_until_s + uart_s(3, self._baud())

    def _pause(self, until_s: float) -> None:
        self._busy_until_s = self._awake_s = until_s
        self._at(until_s, self._work)

    def _take(self, data: bytes) -> None:
        self._buffer = (self._buffer + data)[:BUFFER_BYTES]
        self._work()

    def _work(self) -> None:
        """Start whatever can start now."""
        now_s = self.air.now_s
        if self._packet or not self.powered:
            return
        input_ended = now_s >= self._input_ends_s()
        if self._buffer and self._mode == SLEEP:
            if input_ended:
                self._obey(now_s)
        elif len(self._buffer) >= PACKET_BYTES or (self._buffer and input_ended):
            self._transmit(now_s + TURNAROUND_S)
        elif self._mode != self._pins_mode():
            if self.aux:
                self._mode = self._pins_mode()
                self._pause(now_s + MODE_CHANGE_S)
            elif now_s < self._out_until_s:
                self._at(self._out_until_s, self._work)

    def _obey(self, now_s: float) -> None:
        command, self._buffer = self._buffer, b""
        reply = b""
        if command == b"\xc1\xc1\xc1":
            reply = b"\xc0" + self.parameters
        elif len(command) == 6 and command[0] in (0xC0, 0xC2):
            reply = command
            if not self.ignores_settings:
                self.parameters = command[1:]
                if command[0] == 0xC0:
                    self.saved = self.parameters
                    self.saves += 1
        if reply:
            self._to_host(now_s + COMMAND_S, self.stray + reply, self._baud())
        self._pause(max(now_s, self._out_until_s))

    def _transmit(self, start_s: float) -> None:
        data, self._buffer = self._buffer[:PACKET_BYTES], self._buffer[PACKET_BYTES:]
        airtime_s = e32_packet_s(len(data), *self._waveform())
        self.airtime_s += airtime_s
        packet = self._packet = Packet(data, start_s, start_s + airtime_s)
        for other in self._others_on_channel():
            if other._packet and other._packet.end_s > start_s:
                other._packet.overlapped_by.append(self)
                packet.overlapped_by.append(other)
        self._at(packet.end_s, lambda: self._land(packet))

    def _land(self, packet: Packet) -> None:
        self._packet = None
        for other in self._others_on_channel():
            if not other._listens_to(self, packet):
                continue
            # A module is in range of itself, which makes it half duplex.
            if any(self.air.in_range(other, rival) for rival in packet.overlapped_by):
                self.air.collisions += 1
            elif not self.air.loses():
                other._to_host(packet.end_s + OUTPUT_NOTICE_S, packet.data, other._baud())
        self._work()

    def _listens_to(self, sender: "EmulatedE32", packet: Packet) -> bool:
        addresses = {self.parameters[:2], sender.parameters[:2]}
        return (
            self.powered
            and self._mode in (NORMAL, WAKE_UP)
            and self._awake_s <= packet.start_s
            and self._waveform() == sender._waveform()
            and (len(addresses) == 1 or b"\xff\xff" in addresses)
            and self.air.in_range(self, sender)
        )

    def _others_on_channel(self) -> list["EmulatedE32"]:
        return [
            other
            for other in self.air.modules
            if isinstance(other, EmulatedE32) and other is not self
            if other._channel() == self._channel()
        ]
