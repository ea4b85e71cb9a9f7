"""A node's links with its far ends: from its stations' messages to frames, and back."""

import contextlib
import copy
import random
from collections.abc import Callable

from pydantic import ValidationError

from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.site.radio import routes
from crossbuck.site.radio.bits import Writer
from crossbuck.site.radio.budget import (
    ENVELOPE_BYTES,
    INTRODUCTION_BYTES,
    LARGEST_FRAME_BYTES,
    ONE_PACKET_BYTES,
)
from crossbuck.site.radio.payload import BOOT_BITS
from crossbuck.vital import wire
from crossbuck_radio_bridge.frames import Frame, Header, Seal
from crossbuck_radio_bridge.health import NodeHealth
from crossbuck_radio_bridge.link import Link
from crossbuck_radio_bridge.local import LocalStations
from crossbuck_radio_bridge.reports import Reports
from crossbuck_radio_bridge.session import COUNTER_BITS, Session

FRAMES_BETWEEN_REPORTS = 3


class Ends:
    def __init__(self, site: Site, node: str, key: str, chance: random.Random) -> None:
        assert site.radio
        self.node = node
        self.hub = routes.hub(site)
        self.seal = Seal(key, fingerprint(site))
        self.local = LocalStations(site, node)
        self.links: dict[str, Link] = {}
        self.news: set[str] = set()
        """The far ends for which a state has changed since their last frame."""
        self.outbox: dict[str, bytes] = {}
        """The latest message of each far station, until it is published."""
        self.reported: dict[str, NodeHealth] = {}
        self.is_overloaded = False
        self._outposts = routes.outposts(site)
        self._reports = {name: Reports(site, name) for name in site.nodes}
        self._packed: dict[str, bytes] = {}
        self._frames_since_report = self._page = 0
        inward, boot = node != self.hub, chance.getrandbits(BOOT_BITS)
        for far in routes.far_ends(site, node):
            number = self._outposts.index(node if inward else far)
            first = chance.getrandbits(COUNTER_BITS)
            session = Session(self.seal, number, inward, site.radio.lease_s, first)
            self.links[far] = Link(site, node, far, session, boot)

    def journey(self, header: Header) -> tuple[str, str]:
        """Where a frame says that it comes from and goes to."""
        if header.outpost >= len(self._outposts):
            raise wire.Ignored("stranger")
        outpost = self._outposts[header.outpost]
        return (outpost, self.hub) if header.inward else (self.hub, outpost)

    def hear_station(self, now_s: float, payload: bytes) -> None:
        name = self.local.hear(now_s, payload)
        message = self.local.speaking(now_s).get(name) if name else None
        if not message:
            return
        carriers = [f for f, link in self.links.items() if name in link.outgoing.packers]
        if not carriers:
            return
        # Most of a coordinator's changes are to words for the page, which no frame carries.
        out = Writer()
        self.links[carriers[0]].outgoing.packers[message.station].write(out, message.state)
        if self._packed.get(message.station) != (packed := out.finish()):
            self._packed[message.station] = packed
            self.news.update(carriers)

    def frame_for(self, now_s: float, far: str, health: Callable[[], NodeHealth] | None) -> bytes:
        """The states as they are now. `health` is given if there is airtime for a report."""
        link, speaking = self.links[far], self.local.speaking(now_s)
        out = link.load(speaking)
        self._frames_since_report += 1
        is_due = far == self.hub and self._frames_since_report > FRAMES_BETWEEN_REPORTS
        # A report never slows a change down, nor makes a frame take two packets.
        has_room = far not in self.news and not link.session.is_quiet(now_s)
        body = self._with_report(out, health()) if health and is_due and has_room else None
        body = body or _with_no_report(out)
        size = ENVELOPE_BYTES + len(body)
        self.is_overloaded = size > LARGEST_FRAME_BYTES
        if size + INTRODUCTION_BYTES * link.session.is_quiet(now_s) > LARGEST_FRAME_BYTES:
            # Counts grow with the years. The two ends must still be able to meet.
            body = _with_no_report(link.load({}))
        self.news.discard(far)
        return link.close(now_s, body, speaking)

    def _with_report(self, states: Writer, health: NodeHealth) -> bytes | None:
        out = copy.copy(states)
        out.flag(True)
        self._reports[self.node].write(out, health, self._page)
        self._frames_since_report, self._page = 0, self._page + 1
        return body if ENVELOPE_BYTES + len(body := out.finish()) <= ONE_PACKET_BYTES else None

    def open(self, now_s: float, far: str, frame: Frame) -> bool:
        """Take a frame that is for this node, and say whether it was more than a greeting."""
        opened = self.links[far].open(now_s, frame)
        if opened is None:
            return False
        messages, rest = opened
        self.outbox |= {message.station: wire.encode(message) for message in messages}
        if rest.flag():
            before = self.reported.get(far, NodeHealth())
            with contextlib.suppress(ValidationError, wire.Ignored):  # the states still count
                self.reported[far] = self._reports[far].read(rest, before)
        return True


def _with_no_report(states: Writer) -> bytes:
    states.flag(False)
    return states.finish()
