"""A range test: one node sends numbered packets, and another answers each with what it has heard.

The packets are as long as a usual frame. They need no key, and a bridge ignores them.
"""

import math
import struct
from dataclasses import dataclass, field
from typing import NamedTuple

from crossbuck.site.model import Site
from crossbuck.site.radio import airtime
from crossbuck.site.radio.keys import E32
from crossbuck.vital.logic import Now
from crossbuck_radio_bridge import turns
from crossbuck_radio_bridge.modem import Received
from crossbuck_radio_bridge.transceiver import Outgoing, Talker

MARK = b"\x00survey1"
LAYOUT = struct.Struct(">8s?BIIIB9x")
SLACK_S = 0.5
PACE = 1.1
"""The sender spends its airtime this much faster, so that the answerer's always suffices."""


class Packet(NamedTuple):
    is_answer: bool
    node: int
    """The one that is to answer."""
    run: int
    number: int
    arrived: int = 0
    loss_db: int = 0
    """The strength at which the answerer heard, without its sign, or 0."""


def _parse(payload: bytes) -> Packet | None:
    if len(payload) != LAYOUT.size or not payload.startswith(MARK):
        return None
    return Packet(*LAYOUT.unpack(payload)[1:])


class Surveying(Talker):
    def __init__(self, site: Site, answerer: str, now_s: float) -> None:
        radio = site.radio
        assert radio
        self.node = sorted(site.nodes).index(answerer)
        self._duty_cycle = turns.duty_cycle(radio, now_s) if isinstance(radio, E32) else None
        if isinstance(radio, E32):
            self._airtime_s = airtime.e32_airtime_s(LAYOUT.size, radio.air_rate_bps, radio.fec)
            self.one_way_s = airtime.e32_latency_s(LAYOUT.size, radio.air_rate_bps, radio.baud)
        else:
            self.one_way_s = airtime.xbee_latency_s(LAYOUT.size, radio.baud, radio.api)

    def send(self, now: Now, to: int | None, packet: Packet, pace: float = 1) -> Outgoing | None:
        if self._duty_cycle:
            if not self._duty_cycle.permits(now):
                return None
            self._duty_cycle.spend(now.s, pace * self._airtime_s)
        return Outgoing(to, LAYOUT.pack(MARK, *packet))


@dataclass
class Findings:
    sent: int = 0
    arrived: int = 0
    """As of the last answer."""
    round_trips_s: list[float] = field(default_factory=list)
    rssi_here_dbm: list[int] = field(default_factory=list)
    rssi_there_dbm: list[int] = field(default_factory=list)


class Surveyor(Surveying):
    def __init__(self, site: Site, to: str, packets: int, run: int, now_s: float) -> None:
        super().__init__(site, to, now_s)
        address = site.nodes[to].address
        self._address = int(address, 16) if address else None
        self._packets = packets
        self._run = run
        self._sent_s = -math.inf
        self.findings = Findings()
        self.is_done = False

    def speak(self, now: Now) -> Outgoing | None:
        if not now.reached(self._sent_s + 2 * self.one_way_s + SLACK_S):
            return None
        self.is_done = self.findings.sent == self._packets
        packet = Packet(False, self.node, self._run, self.findings.sent + 1)
        outgoing = None if self.is_done else self.send(now, self._address, packet, PACE)
        if outgoing:
            self.findings.sent, self._sent_s = packet.number, now.s
        return outgoing

    def hear(self, now_s: float, received: Received) -> None:
        packet, found = _parse(received.payload), self.findings
        awaited = self._sent_s > -math.inf
        if packet and awaited and packet[:4] == (True, self.node, self._run, found.sent):
            found.arrived = packet.arrived
            found.round_trips_s.append(now_s - self._sent_s)
            found.rssi_here_dbm += [received.rssi_dbm] if received.rssi_dbm else []
            found.rssi_there_dbm += [-packet.loss_db] if packet.loss_db else []
            self._sent_s = -math.inf


class Answerer(Surveying):
    def __init__(self, site: Site, here: str, now_s: float) -> None:
        super().__init__(site, here, now_s)
        self.answered = 0
        self._last = Packet(True, self.node, 0, 0)
        self._owed_to: list[int | None] = []

    def hear(self, now_s: float, received: Received) -> None:
        packet, last = _parse(received.payload), self._last
        if packet and packet[:2] == (False, self.node) and packet[2:4] != last[2:4]:
            arrived = 1 + last.arrived * (packet.run == last.run)
            loss_db = -(received.rssi_dbm or 0)
            self._last = packet._replace(is_answer=True, arrived=arrived, loss_db=loss_db)
            self._owed_to = [received.source]

    def speak(self, now: Now) -> Outgoing | None:
        outgoing = self.send(now, self._owed_to.pop(), self._last) if self._owed_to else None
        self.answered += outgoing is not None
        return outgoing
