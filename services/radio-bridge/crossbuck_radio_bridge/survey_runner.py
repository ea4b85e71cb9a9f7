"""Connects one end of a range test to its radio module."""

import asyncio
import secrets
from collections.abc import Callable

from crossbuck.files.problems import BadInput
from crossbuck.runtime import serving
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.host import Host
from crossbuck.site.model import Site
from crossbuck_radio_bridge.rig import Rig
from crossbuck_radio_bridge.station import make_rig
from crossbuck_radio_bridge.survey import Answerer, Findings, Surveyor
from crossbuck_radio_bridge.transceiver import Transceiver

LEAST_ANSWERED = 0.81
"""A tenth lost each way. The usual leases are chosen to ride out that much."""
PATIENCE_S = 8
LOOK_EVERY_S = 0.05


def make_talker(
    site: Site, node: str, to: str | None, packets: int, clock: Clock
) -> Surveyor | Answerer:
    """With no node to send to, it only answers."""
    if not site.radio:
        raise BadInput(f"{site.name} has no radio")
    for name in filter(None, (node, to)):
        if name not in site.nodes:
            raise BadInput(f"{site.name} has no node {name}. It has: {', '.join(site.nodes)}")
    if node == to:
        raise BadInput("--to names the other end of the link")
    if to:
        return Surveyor(site, to, packets, secrets.randbits(32), clock.now_s())
    return Answerer(site, node, clock.now_s())


def run_survey(
    host: Host, node: str, talker: Surveyor | Answerer, clock: Clock, on_sent: Callable[[int], None]
) -> None:
    """Until every packet is sent, or the process is told to stop."""
    assert host.site.radio
    rig = make_rig(host, node, Transceiver(host.site.radio, talker), clock)
    serving.until_stopped(_work(rig, talker, on_sent))


def is_fit(found: Findings) -> bool:
    return len(found.round_trips_s) >= LEAST_ANSWERED * max(1, found.sent)


async def _work(rig: Rig, talker: Surveyor | Answerer, on_sent: Callable[[int], None]) -> None:
    running = asyncio.create_task(rig.run())
    well_s = rig.clock.now_s()
    try:
        while not (isinstance(talker, Surveyor) and talker.is_done):
            if (await asyncio.wait([running], timeout=LOOK_EVERY_S))[0]:
                running.result()
            well_s = well_s if rig.trouble else rig.clock.now_s()
            if rig.trouble and (rig.port.trouble or rig.clock.now_s() - well_s > PATIENCE_S):
                raise BadInput(rig.trouble)
            if isinstance(talker, Surveyor):
                on_sent(talker.findings.sent)
    finally:
        running.cancel()
        await asyncio.wait([running])
