"""Which peers are fresh.

Each message echoes the receiver's own clock, so it cannot be older than that reading. Its lease
runs from the reading, not from its arrival: a retained, delayed or replayed message renews nothing.
"""

import math
from collections.abc import Mapping

from crossbuck.vital.boots import Boots
from crossbuck.vital.logic import Heard
from crossbuck.vital.messages import Message
from crossbuck.vital.wire import Ignored


class Peer:
    def __init__(self, lease_s: float) -> None:
        self.lease_s = lease_s
        self.latest: Message | None = None
        self.expires_s = -math.inf
        self.took_over_s = -math.inf
        """When its present boot was first heard."""
        self.earlier_boot: int | None = None
        self.clashes_until_s = -math.inf
        self.differs_until_s = -math.inf
        self.greetings = Boots()


class Peers:
    def __init__(self, station: str, boot: int, leases_s: Mapping[str, float]) -> None:
        self._station = station
        self._boot = boot
        self._peers = {name: Peer(lease_s) for name, lease_s in leases_s.items()}
        self.echo: dict[str, tuple[int, int]] = {}

    def hear(self, now_s: float, message: Message) -> bool:
        """Take a message, and say whether it is news. Raise Ignored if it must have no effect."""
        peer = self._peers.get(message.station)
        if peer is None:
            raise Ignored("stranger")
        last, was_fresh = peer.latest, now_s < peer.expires_s
        if last and last.boot == message.boot and message.seq <= last.seq:
            raise Ignored("stale")

        boot, clock_ms = message.echo.get(self._station, (None, 0))
        proved_s = clock_ms / 1000
        if boot != self._boot or not proved_s <= now_s < proved_s + peer.lease_s:
            if not was_fresh:
                # One of the two must echo first, or neither could ever prove anything.
                # A replay must not take the place of the greeting that is to be echoed.
                if not peer.greetings.is_repeat(message):
                    peer.greetings.take(message)
                    self.echo[message.station] = message.boot, message.clock_ms
                if boot != self._boot:
                    return False
            raise Ignored("stale")

        restarted = last is not None and last.boot != message.boot
        if last and restarted:
            if message.boot == peer.earlier_boot:
                if proved_s <= peer.took_over_s:
                    raise Ignored("stale")
                peer.clashes_until_s = now_s + 2 * peer.lease_s
            peer.earlier_boot, peer.took_over_s = last.boot, now_s
            peer.expires_s = -math.inf
        peer.latest = message
        peer.expires_s = max(peer.expires_s, proved_s + peer.lease_s)
        self.echo[message.station] = message.boot, message.clock_ms
        return not last or not was_fresh or restarted or last.state != message.state

    def note_difference(self, now_s: float, name: str) -> bool:
        """A peer's pins are timed otherwise. Say whether that is news."""
        peer = self._peers.get(name)
        if peer is None:
            return False
        is_news, peer.differs_until_s = peer.differs_until_s <= now_s, now_s + peer.lease_s
        return is_news

    def differing(self, now_s: float) -> list[str]:
        return [name for name, peer in self._peers.items() if now_s < peer.differs_until_s]

    def fresh(self, now_s: float) -> dict[str, Heard]:
        return {
            name: Heard(peer.latest.boot, peer.latest.state)
            for name, peer in self._peers.items()
            if peer.latest and peer.clashes_until_s <= now_s < peer.expires_s
        }

    def clashing(self, now_s: float) -> list[str]:
        return [name for name, peer in self._peers.items() if now_s < peer.clashes_until_s]

    def next_change_s(self, now_s: float) -> float:
        """The first time after this at which a lease, a clash or a difference runs out."""
        soonest_s = math.inf
        for peer in self._peers.values():
            if now_s < peer.expires_s < soonest_s:
                soonest_s = peer.expires_s
            if now_s < peer.clashes_until_s < soonest_s:
                soonest_s = peer.clashes_until_s
            if now_s < peer.differs_until_s < soonest_s:
                soonest_s = peer.differs_until_s
        return soonest_s
