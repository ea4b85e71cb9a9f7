"""A radio bridge with no I/O: messages and serial bytes in, messages and serial bytes out."""

import random

from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.site.radio.keys import XBee
from crossbuck.vital.reasons import Reason, Why
from crossbuck_radio_bridge.chain import Chain
from crossbuck_radio_bridge.channel import Channel
from crossbuck_radio_bridge.ends import Ends
from crossbuck_radio_bridge.health import BridgeHealth, NodeHealth
from crossbuck_radio_bridge.transceiver import Transceiver
from crossbuck_radio_bridge.turns import Turns

OVERLOADED = "Its detectors' counts no longer fit a frame. Restart them, and reset their tracks."


class Bridge:
    def __init__(
        self, site: Site, node: str, key: str, chance: random.Random, now_s: float
    ) -> None:
        """Outside a simulation, `chance` must be a `random.SystemRandom`."""
        assert site.radio
        self.site = site
        self.radio = radio = site.radio
        self.node = node
        self.ends = Ends(site, node, key, chance)
        self.channel: Channel
        if isinstance(radio, XBee):
            self.channel = Chain(site, radio, self.ends, now_s)
        else:
            self.channel = Turns(site, radio, self.ends, now_s)
        self.transceiver = Transceiver(radio, self.channel)
        self._fingerprint = fingerprint(site)

    def receive(self, now_s: float, payload: bytes) -> bool:
        """Take a local station's message, and say whether the transceiver needs a step."""
        self.ends.hear_station(now_s, payload)
        return bool(self.ends.news)

    def take_messages(self) -> dict[str, bytes]:
        """What far stations have said since the last call."""
        messages, self.ends.outbox = self.ends.outbox, {}
        return messages

    def health(self, now_s: float, port_trouble: str | None = None) -> BridgeHealth:
        own = self.channel.health(now_s)
        nodes = {self.node: own.model_copy(update={"noise": own.noise + self.transceiver.damaged})}
        for far, link in self.ends.links.items():
            if now_s - link.session.accepted_s < self.radio.lease_s:
                nodes[far] = self.ends.reported.get(far, NodeHealth())
        modem = self.transceiver.modem
        clashes = [Reason(Why.CLASH, name).text for name in self.ends.local.clashing(now_s)]
        others = " ".join(clashes + [OVERLOADED] * self.ends.is_overloaded)
        trouble = port_trouble or (modem and modem.trouble) or others or None
        return BridgeHealth(site=self._fingerprint, bridge=self.node, trouble=trouble, nodes=nodes)
