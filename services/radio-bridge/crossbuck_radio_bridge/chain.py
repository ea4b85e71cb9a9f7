"""XBee nodes in a chain. Each sends to the nearest on the way, and skips it on a failure.

A module acknowledges each hop even when its bridge is dead. So a neighbour is also skipped while
nothing is heard from it, and a relay with nothing to pass on sends a beacon.
"""

import math
from collections import deque
from dataclasses import dataclass
from functools import partial

from crossbuck.site.model import Site
from crossbuck.site.radio import airtime, routes
from crossbuck.site.radio.keys import XBee
from crossbuck.vital.logic import Now
from crossbuck.vital.wire import Ignored
from crossbuck_radio_bridge import frames
from crossbuck_radio_bridge.channel import Channel
from crossbuck_radio_bridge.ends import Ends
from crossbuck_radio_bridge.modem import Received, Sent
from crossbuck_radio_bridge.transceiver import Outgoing

TRIES = 3
LEAST_GAP_ROUNDS = 0.25
"""However often a state changes, its frames are this far apart."""
BEACON_ROUNDS = 1.3
UNPROMPTED_ROUNDS = 1.5
"""An outpost usually speaks as soon as its stations have echoed the hub's frame."""
LOST_ROUNDS = 2
REST_TIME_OUTS = 6
"""A send to a dead module holds up all others, so the next waits for this many time-outs."""
FRAMES_REMEMBERED = 1000
LATELY = 16
"""A frame this few behind another was overtaken by it. Any further may follow a restart."""


@dataclass
class Neighbour:
    name: str
    address: int
    heard_s: float
    sent_s: float
    time_outs: int = 0
    rests_until_s: float = -math.inf


@dataclass
class Post:
    to: str
    payload: bytes | None = None
    """None for this node's own frame, which is made at the moment that it can be sent."""
    counter: int = 0
    tries: int = 0


class Chain(Channel):
    def __init__(self, site: Site, radio: XBee, ends: Ends, now_s: float) -> None:
        super().__init__(site, ends, now_s)
        self._radio = radio
        self._echoed_s = 1.2 * site.timing.heartbeat_s
        self._neighbours = {
            name: Neighbour(name, int(site.nodes[name].address or "0", 16), now_s, now_s)
            for name in self.meter.hops
        }
        self._by_address = {n.address: n for n in self._neighbours.values()}
        self._ways = {
            end: [self._neighbours[name] for name in routes.next_hops(site, ends.node, end)]
            for end in routes.ends_served(site, ends.node)
        }
        self._adjacent = {way[0].name: way[0] for way in self._ways.values()}
        self._is_relay = ends.node != ends.hub and len(self._ways) > 1
        self._beacon = ends.seal.close(frames.Header(frames.BEACON, False, False, 0, 0), b"")
        self._due_s = dict.fromkeys(ends.links, now_s)
        self._spoke_s = dict.fromkeys(ends.links, -math.inf)
        self._queue: dict[tuple[str, str], Post] = {}
        """At most one frame for each journey, in the order that they came."""
        self._relayed: deque[bytes] = deque(maxlen=FRAMES_REMEMBERED)
        self._sending: tuple[tuple[str, str] | None, Post, Neighbour] | None = None

    def is_lost(self, now_s: float, neighbour: str) -> bool:
        known = self._neighbours[neighbour]
        is_mute = now_s - known.heard_s > LOST_ROUNDS * self._radio.round_s
        return known.time_outs > 0 or (is_mute and neighbour in self._adjacent)

    def hear(self, now_s: float, received: Received) -> None:
        neighbour = self._by_address.get(received.source or 0)
        if neighbour is None:
            self.meter.reject(None, "stranger")
            return
        self.meter.hops[neighbour.name].rssi_dbm = received.rssi_dbm
        try:
            frame = frames.parse(received.payload)
            neighbour.heard_s, neighbour.time_outs, neighbour.rests_until_s = now_s, 0, -math.inf
            if received.payload != self._beacon:
                self._take(now_s, frame)
        except Ignored as ignored:
            self.meter.reject(neighbour.name, ignored.cause)

    def _take(self, now_s: float, frame: frames.Frame) -> None:
        origin, to = journey = self.ends.journey(frame.header)
        if to == self.ends.node:
            if not self.ends.open(now_s, origin, frame) or to != self.ends.hub:
                self._due_s[origin] = min(self._due_s[origin], now_s + self._echoed_s)
            return
        if to not in self._ways or origin == self.ends.node or origin not in self._ways:
            raise Ignored("stranger")
        # Only the ends know the counters in full, so a relay passes a frame on unchecked.
        if frame.whole in self._relayed:
            raise Ignored("repeated")
        counter, waiting = frame.header.counter, self._queue.get(journey)
        self._relayed.appendleft(frame.whole)
        if not waiting or not 0 < frames.nearest(waiting.counter, counter) - counter < LATELY:
            self._queue[journey] = Post(to, frame.whole, counter)

    def speak(self, now: Now) -> Outgoing | None:
        for far, due_s in self._due_s.items():
            gap_s = LEAST_GAP_ROUNDS * self._radio.round_s
            if now.reached(self._spoke_s[far] + gap_s) and (
                far in self.ends.news or now.reached(due_s)
            ):
                self._queue[self.ends.node, far] = Post(far)
        while self._queue:
            journey = next(iter(self._queue))
            post = self._queue.pop(journey)
            post.payload = post.payload or self._own_frame(now.s, post.to)
            if choices := self._choices(now.s, post.to):
                return self._send(now.s, journey, post, choices[post.tries % len(choices)])
        for neighbour in self._adjacent.values() if self._is_relay else ():
            beacon_s = neighbour.sent_s + BEACON_ROUNDS * self._radio.round_s
            if now.reached(max(beacon_s, neighbour.rests_until_s)):
                return self._send(now.s, None, Post(neighbour.name, self._beacon), neighbour)
        return None

    def _own_frame(self, now_s: float, far: str) -> bytes:
        rounds = UNPROMPTED_ROUNDS if far == self.ends.hub else 1
        self._spoke_s[far], self._due_s[far] = now_s, now_s + rounds * self._radio.round_s
        return self.ends.frame_for(now_s, far, None if self._queue else partial(self.health, now_s))

    def _choices(self, now_s: float, to: str) -> list[Neighbour]:
        """The neighbours to try in turn. A lost one is a last resort."""
        awake = [n for n in self._ways[to] if n.rests_until_s <= now_s]
        sound = [n for n in awake if not self.is_lost(now_s, n.name)]
        return sound or awake

    def _send(
        self, now_s: float, journey: tuple[str, str] | None, post: Post, neighbour: Neighbour
    ) -> Outgoing:
        assert post.payload
        hop = self.meter.hops[neighbour.name]
        hop.sent += 1
        hop.retries += post.tries > 0
        neighbour.sent_s, self._sending = now_s, (journey, post, neighbour)
        return Outgoing(neighbour.address, post.payload)

    def sent(self, now_s: float, sent: Sent) -> None:
        assert self._sending
        journey, post, neighbour = self._sending
        hop = self.meter.hops[neighbour.name]
        hop.retries += sent.retries
        airtime_s = airtime.xbee_airtime_s(len(post.payload or b""))
        self.meter.transmit(now_s, (1 + sent.retries) * airtime_s)
        if sent.delivered:
            hop.note_delivery(now_s - neighbour.sent_s)
            neighbour.time_outs = 0
            return
        if now_s - neighbour.sent_s >= self._radio.status_timeout_s - 1e-6:
            neighbour.time_outs += 1
            if neighbour.time_outs > 1:
                neighbour.rests_until_s = now_s + REST_TIME_OUTS * self._radio.status_timeout_s
        post.tries += 1
        if journey and post.tries < TRIES:
            self._queue.setdefault(journey, post)
