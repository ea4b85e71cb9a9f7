"""E32 nodes on one half-duplex channel. The hub calls each outpost in turn, and only then may it
speak, so no two of a site's nodes transmit together, even those that cannot hear each other."""

import math
from functools import partial
from itertools import cycle

from crossbuck.site.model import Site
from crossbuck.site.radio import airtime, budget
from crossbuck.site.radio.keys import E32
from crossbuck.vital.logic import Now
from crossbuck.vital.wire import Ignored
from crossbuck_radio_bridge import frames
from crossbuck_radio_bridge.channel import Channel
from crossbuck_radio_bridge.duty_cycle import DutyCycle
from crossbuck_radio_bridge.ends import Ends
from crossbuck_radio_bridge.modem import Received
from crossbuck_radio_bridge.transceiver import Outgoing


def duty_cycle(radio: E32, now_s: float) -> DutyCycle:
    longest_s = airtime.e32_airtime_s(budget.LARGEST_FRAME_BYTES, radio.air_rate_bps, radio.fec)
    return DutyCycle(radio.duty_limit, longest_s, now_s)


class Turns(Channel):
    def __init__(self, site: Site, radio: E32, ends: Ends, now_s: float) -> None:
        super().__init__(site, ends, now_s)
        self._radio = radio
        self._duty_cycle = duty_cycle(radio, now_s)
        self._turn_s = budget.budget(site).round_s / len(ends.links)
        self._order = cycle(ends.links)
        # An answer to its last call before a restart may still be on its way.
        self._next_call_s = now_s + self._turn_s
        self._answer_by_s = -math.inf

    def is_lost(self, now_s: float, neighbour: str) -> bool:
        return self.ends.links[neighbour].session.is_quiet(now_s)

    def hear(self, now_s: float, received: Received) -> None:
        origin = None
        try:
            frame = frames.parse(received.payload)
            origin, to = self.ends.journey(frame.header)
            if to == self.ends.node:
                self._take(now_s, origin, frame)
        except Ignored as ignored:
            self.meter.reject(origin, ignored.cause)

    def _take(self, now_s: float, origin: str, frame: frames.Frame) -> None:
        session = self.ends.links[origin].session
        session.owes_answer = False
        try:
            if self.ends.open(now_s, origin, frame) and session.round_trip_s is not None:
                self.meter.hops[origin].note_delivery(session.round_trip_s)
        finally:
            if session.owes_answer:
                self._answer_by_s = now_s + budget.ANSWER_S

    def speak(self, now: Now) -> Outgoing | None:
        is_hub = self.ends.node == self.ends.hub
        has_turn = now.reached(self._next_call_s) if is_hub else now.s <= self._answer_by_s
        if not has_turn or not self._duty_cycle.permits(now):
            return None
        self._next_call_s, self._answer_by_s = now.s + self._turn_s, -math.inf
        far = next(self._order)
        health = partial(self.health, now.s) if self._duty_cycle.has_spare(now.s) else None
        payload = self.ends.frame_for(now.s, far, health)
        airtime_s = airtime.e32_airtime_s(len(payload), self._radio.air_rate_bps, self._radio.fec)
        self._duty_cycle.spend(now.s, airtime_s)
        self.meter.transmit(now.s, airtime_s)
        self.meter.hops[far].sent += 1
        return Outgoing(None, payload)
