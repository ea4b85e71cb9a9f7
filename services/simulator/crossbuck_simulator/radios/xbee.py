"""An XBee ZigBee router with API firmware.

It reaches only its direct neighbours: ZigBee's own mesh routing is left out, so that a site never
leans on it. The radio listens before it talks and retries, so collisions are part of `Air.loss`.
"""

import re
from collections.abc import Mapping

from crossbuck.site.radio.airtime import xbee_airtime_s
from crossbuck_simulator.radios.air import Air, Module, rssi_dbm

BROADCAST = 0xFFFF
MOST_PAYLOAD_BYTES = 84
MOST_FRAME_BYTES = 300
MOST_UNDER_WAY = 10  # unicasts awaiting their outcome; the true limit is unconfirmed
BOOT_S = 0.2
THINK_S = 0.002
MOST_BACKOFF_S = 0.00224
ACK_S = 0.005
NEEDS_ESCAPE = re.compile(rb"[\x7e\x7d\x11\x13]")
ESCAPE_PAIR = re.compile(rb"\x7d([^\x7e])")


class EmulatedXBee(Module):
    def __init__(self, air: Air, at_m: float, address: int, api: int, baud: int = 9600) -> None:
        super().__init__(air, at_m)
        self.address = address
        self.api = api
        """AP. With 0 the module is transparent, and answers no frame."""
        self.baud = baud
        self.explicit = False
        """AO: whether it delivers 0x91 in place of 0x90."""
        self.joined = True
        self.join_s = 1.0
        """How long it takes to rejoin after booting."""
        self.fail_after_s = 4.8
        """How long a unicast to a dead or distant module takes to fail."""
        self.lost_after_s = 0.1
        """How long a unicast takes to fail when chance loses it or its ack."""
        self._booted = True
        self._input = b""
        self._under_way = 0
        self._last_rssi_dbm = 0
        self._sending_until_s = air.now_s

    def write(self, now_s: float, data: bytes) -> None:
        if data and self._booted and self.api:
            self._from_host(now_s, data, self.baud, self._take)

    def set_pins(self, now_s: float, pins: Mapping[str, bool]) -> None:
        """It has no mode pins."""

    def _power_changed(self, now_s: float) -> None:
        self._booted = self.joined = False
        self._input, self._under_way = b"", 0
        if self.powered:
            self._at(now_s + BOOT_S, self._boot)
            self._at(now_s + BOOT_S + self.join_s, self._join)

    def _boot(self) -> None:
        self._booted = True
        self._emit(b"\x8a\x00")

    def _join(self) -> None:
        self.joined = True
        self._emit(b"\x8a\x02")

    def _emit(self, body: bytes) -> None:
        frame = len(body).to_bytes(2) + body + bytes([~sum(body) & 0xFF])
        if self.api == 2:
            frame = NEEDS_ESCAPE.sub(lambda found: bytes([0x7D, found[0][0] ^ 0x20]), frame)
        if self.api:
            self._to_host(self.air.now_s + THINK_S, b"\x7e" + frame, self.baud)

    def _take(self, data: bytes) -> None:
        rest = self._input + data
        self._input = b""
        while b"\x7e" in rest:
            frame = wire = rest.partition(b"\x7e")[2]
            if self.api == 2:
                wire = wire.partition(b"\x7e")[0]
                frame = ESCAPE_PAIR.sub(lambda pair: bytes([pair[1][0] ^ 0x20]), wire)
            size = int.from_bytes(frame[:2]) + 3
            rest = rest.partition(b"\x7e")[2]
            if size > MOST_FRAME_BYTES:
                continue
            half_an_escape = self.api == 2 and wire.endswith(b"\x7d")
            if len(frame) - half_an_escape >= size:
                if sum(frame[2:size]) & 0xFF == 0xFF:
                    self._obey(frame[2 : size - 1])
                rest = rest[len(wire) if self.api == 2 else size :]
            elif wire == rest:
                self._input = b"\x7e" + rest
                return

    def _obey(self, body: bytes) -> None:
        if len(body) >= 4 and body[0] == 0x08:
            self._answer(body[1], body[2:4])
        elif len(body) >= 14 and body[0] == 0x10:
            self._transmit(body[1], int.from_bytes(body[2:10]), body[14:])

    def _answer(self, frame_id: int, command: bytes) -> None:
        value = {
            b"AP": self.api,
            b"AO": self.explicit,
            b"AI": 0 if self.joined else 0xFF,
            b"DB": -self._last_rssi_dbm,
        }.get(command)
        outcome = b"\x02" if value is None else bytes([0, value])
        if command in (b"SH", b"SL"):
            outcome = b"\x00" + self.address.to_bytes(8)[4 * (command == b"SL") :][:4]
        if frame_id:
            self._emit(bytes([0x88, frame_id]) + command + outcome)

    def _transmit(self, frame_id: int, to: int, payload: bytes) -> None:
        for refused, delivery in (
            (not self.joined, 0x22),
            (to == self.address, 0x23),
            (len(payload) > MOST_PAYLOAD_BYTES, 0x74),
            (self._under_way >= MOST_UNDER_WAY, 0x32),
        ):
            if refused:
                self._report(frame_id, delivery)
                return
        self._under_way += 1
        start_s = max(self.air.now_s + THINK_S, self._sending_until_s)
        airtime_s = xbee_airtime_s(len(payload))
        self.airtime_s += airtime_s
        self._sending_until_s = start_s + self.air.chance.uniform(0, MOST_BACKOFF_S) + airtime_s
        self._at(self._sending_until_s, lambda: self._land(frame_id, to, payload))

    def _land(self, frame_id: int, to: int, payload: bytes) -> None:
        addressed = [
            other
            for other in self.air.modules
            if isinstance(other, EmulatedXBee) and other is not self and other.joined
            if to in (other.address, BROADCAST) and self.air.in_range(self, other)
        ]
        reached = [other for other in addressed if not self.air.loses()]
        for other in reached:
            other._receive(self, payload, to == BROADCAST)
        acked_by = None
        if to == BROADCAST:
            after_s, delivery = ACK_S, 0x00
        elif not addressed:
            after_s, delivery = self.fail_after_s, 0x24
        elif not reached:
            after_s, delivery = self.lost_after_s, 0x01
        elif self.air.loses():
            after_s, delivery = self.lost_after_s, 0x21
        else:
            after_s, delivery, acked_by = ACK_S, 0x00, reached[0]

        def conclude() -> None:
            self._under_way -= 1
            if acked_by:
                self._last_rssi_dbm = rssi_dbm(abs(self.at_m - acked_by.at_m))
            self._report(frame_id, delivery, acked_by)

        self._at(self.air.now_s + after_s, conclude)

    def _report(self, frame_id: int, delivery: int, to: "EmulatedXBee | None" = None) -> None:
        network_address = to._network_address() if to else b"\xff\xfd"
        retries = 2 if delivery in (0x01, 0x21, 0x24) else 0
        if frame_id:
            self._emit(bytes([0x8B, frame_id]) + network_address + bytes([retries, delivery, 0]))

    def _receive(self, sender: "EmulatedXBee", payload: bytes, broadcast: bool) -> None:
        self._last_rssi_dbm = rssi_dbm(abs(self.at_m - sender.at_m))
        source = sender.address.to_bytes(8) + sender._network_address()
        head = b"\x91" + source + b"\xe8\xe8\x00\x11\xc1\x05" if self.explicit else b"\x90" + source
        self._emit(head + (b"\x02" if broadcast else b"\x01") + payload)

    def _network_address(self) -> bytes:
        return (self.address % 0xFFF7 + 1).to_bytes(2)
