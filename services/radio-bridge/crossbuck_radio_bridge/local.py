"""The latest word of each station on a bridge's own broker."""

import math
from dataclasses import dataclass, field

from crossbuck.site import links
from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck.vital.boots import Boots
from crossbuck.vital.messages import Message

LARGEST_NUMBER = 2**60


@dataclass
class Speaker:
    latest: Message | None = None
    heard_s: float = -math.inf
    clashes_until_s: float = -math.inf
    boots: Boots = field(default_factory=Boots)


class LocalStations:
    def __init__(self, site: Site, node: str) -> None:
        self.lease_s = site.timing.lease_s
        self._fingerprint = fingerprint(site)
        self._roles = site.stations
        self._speakers = {name: Speaker() for name in links.stations_at(site, node)}

    def hear(self, now_s: float, payload: bytes) -> str | None:
        """Take a message, and return its station if the state has changed."""
        try:
            message = wire.decode(payload)
        except wire.Ignored:
            return None
        speaker = self._speakers.get(message.station)
        if not speaker or not self._is_ours(message) or speaker.boots.is_repeat(message):
            return None
        if speaker.boots.take(message):
            speaker.clashes_until_s = now_s + 2 * self.lease_s
        last = speaker.latest
        speaker.latest, speaker.heard_s = message, now_s
        return None if last and last.state == message.state else message.station

    def _is_ours(self, message: Message) -> bool:
        return (
            message.site == self._fingerprint
            and message.state.role == self._roles[message.station]
            and 0 <= message.seq < LARGEST_NUMBER
        )

    def speaking(self, now_s: float) -> dict[str, Message]:
        """One that has fallen silent, or that runs twice, is left out."""
        return {
            name: speaker.latest
            for name, speaker in self._speakers.items()
            if speaker.latest and speaker.clashes_until_s <= now_s < speaker.heard_s + self.lease_s
        }

    def renew(self, now_s: float) -> None:
        """Take every station as heard just now. Only a simulation can know that."""
        for speaker in self._speakers.values():
            speaker.heard_s = now_s

    def latest(self) -> dict[str, Message]:
        return {name: s.latest for name, s in self._speakers.items() if s.latest}

    def clashing(self, now_s: float) -> list[str]:
        return [name for name, s in self._speakers.items() if now_s < s.clashes_until_s]
