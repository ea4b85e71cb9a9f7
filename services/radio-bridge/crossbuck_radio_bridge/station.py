"""Putting a radio bridge together."""

import secrets
from urllib.parse import quote

from crossbuck.runtime import store
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.host import Host
from crossbuck.site import wiring
from crossbuck.site.model import FASTEST_RADIO
from crossbuck_radio_bridge.bridge import Bridge
from crossbuck_radio_bridge.rig import Rig
from crossbuck_radio_bridge.runner import BridgeRunner
from crossbuck_radio_bridge.transceiver import Transceiver


def assemble(host: Host, node: str) -> BridgeRunner:
    key, clock = store.radio_key(host.folder), Clock(min(host.speed, FASTEST_RADIO))
    bridge = Bridge(host.site, node, key, secrets.SystemRandom(), clock.now_s())
    rig = make_rig(host, node, bridge.transceiver, clock)
    return BridgeRunner(bridge, rig, host.broker_of(node))


def make_rig(host: Host, node: str, transceiver: Transceiver, clock: Clock) -> Rig:
    driver = host.pins(node, clock) if wiring.pins(host.site, node) else None
    return Rig(transceiver, node, host.port or _port(host, node), driver, clock)


def _port(host: Host, node: str) -> str:
    if not host.field:
        return host.site.nodes[node].port
    return "tcp://{}:{}/{}".format(*host.field, quote(node))
