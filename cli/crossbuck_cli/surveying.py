"""`crossbuck radio survey`: a range test between two of a site's nodes."""

import argparse
import asyncio
import logging
import secrets
import sys
from collections.abc import Sequence
from statistics import median

from crossbuck.files.problems import BadInput
from crossbuck.runtime import serving
from crossbuck.runtime.clock import Clock
from crossbuck_cli import hardware, options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_radio_bridge.rig import Rig
from crossbuck_radio_bridge.station import make_rig
from crossbuck_radio_bridge.survey import Answerer, Findings, Surveyor
from crossbuck_radio_bridge.transceiver import Transceiver

LEAST_ANSWERED = 0.81
"""A tenth lost each way. The usual leases are chosen to ride out that much."""
PATIENCE_S = 8
LOOK_EVERY_S = 0.05


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument("--station", required=True, metavar="NODE", help="the node that is here")
    parser.add_argument("--to", metavar="NODE", help="the node to test; without it, only answer")
    parser.add_argument(
        "--packets",
        type=options.between(int, 1, 100_000),
        default=100,
        metavar="N",
        help="how many to send (100)",
    )
    options.add_broker(parser)
    hardware.add_arguments(parser)


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.WARNING)
    site, clock = hardware.site_of(args), Clock()
    if not site.radio:
        raise BadInput(f"{site.name} has no radio")
    for name in filter(None, (args.station, args.to)):
        if name not in site.nodes:
            raise BadInput(f"{site.name} has no node {name}. It has: {', '.join(site.nodes)}")
    if args.station == args.to:
        raise BadInput("--to names the other end of the link")
    talker: Surveyor | Answerer
    if args.to:
        talker = Surveyor(site, args.to, args.packets, secrets.randbits(32), clock.now_s())
    else:
        talker = Answerer(site, args.station, clock.now_s())
        print(f"Answering as {args.station}. Press Ctrl-C to stop.", file=sys.stderr, flush=True)
    rig = make_rig(
        hardware.host_of(site, args), args.station, Transceiver(site.radio, talker), clock
    )
    serving.until_stopped(_work(rig, talker))
    if isinstance(talker, Answerer):
        return Outcome(f"Answered {talker.answered} packets.", {"answered": talker.answered})
    return _outcome(talker.findings, args.to)


async def _work(rig: Rig, talker: Surveyor | Answerer) -> None:
    running = asyncio.create_task(rig.run())
    well_s = rig.clock.now_s()
    try:
        while not (isinstance(talker, Surveyor) and talker.is_done):
            if (await asyncio.wait([running], timeout=LOOK_EVERY_S))[0]:
                running.result()
            well_s = well_s if rig.trouble else rig.clock.now_s()
            if rig.trouble and (rig.port.trouble or rig.clock.now_s() - well_s > PATIENCE_S):
                raise BadInput(rig.trouble)
            if isinstance(talker, Surveyor) and sys.stderr.isatty():
                print(f"{talker.findings.sent} sent", end="\r", file=sys.stderr, flush=True)
    finally:
        running.cancel()
        await asyncio.wait([running])


def _spread(values: Sequence[float]) -> dict[str, float] | None:
    if not values:
        return None
    spread = {"least": min(values), "median": median(values), "most": max(values)}
    return {name: round(value, 3) for name, value in spread.items()}


def _outcome(found: Findings, to: str) -> Outcome:
    answered = len(found.round_trips_s)
    spreads = {
        ("round_trip_s", "Round trip", "s"): _spread(found.round_trips_s),
        ("rssi_here_dbm", "Signal here", "dBm"): _spread(found.rssi_here_dbm),
        ("rssi_there_dbm", "Signal there", "dBm"): _spread(found.rssi_there_dbm),
    }
    lines = [f"Of {found.sent} packets, {found.arrived} reached {to} and {answered} came back."]
    for (_, label, unit), s in spreads.items():
        if s:
            lines.append(f"{label}: {s['median']:g} {unit}, from {s['least']:g} to {s['most']:g}.")
    is_fit = answered >= LEAST_ANSWERED * max(1, found.sent)
    if not answered:
        lines.append(f"Is `crossbuck radio survey` running at {to}, with no --to?")
    elif not is_fit:
        lines.append("That is too many lost: the crossing would often close for no train.")
    data = {"sent": found.sent, "arrived": found.arrived, "answered": answered}
    figures = {key: spread for (key, _, _), spread in spreads.items()}
    return Outcome("\n".join(lines), data | figures, ALL_WELL if is_fit else SAFETY_FINDING)
