"""`crossbuck radio survey`: a range test between two of a site's nodes."""

import argparse
import logging
import sys
from collections.abc import Sequence
from statistics import median

from crossbuck.runtime.clock import Clock
from crossbuck_cli import hardware, options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_radio_bridge.survey import Answerer, Findings
from crossbuck_radio_bridge.survey_runner import is_fit, make_talker, run_survey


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
    talker = make_talker(site, args.station, args.to, args.packets, clock)
    if not args.to:
        print(f"Answering as {args.station}. Press Ctrl-C to stop.", file=sys.stderr, flush=True)
    run_survey(hardware.host_of(site, args), args.station, talker, clock, _show_progress)
    if isinstance(talker, Answerer):
        return Outcome(f"Answered {talker.answered} packets.", {"answered": talker.answered})
    return _outcome(talker.findings, args.to)


def _show_progress(sent: int) -> None:
    if sys.stderr.isatty():
        print(f"{sent} sent", end="\r", file=sys.stderr, flush=True)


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
    if not answered:
        lines.append(f"Is `crossbuck radio survey` running at {to}, with no --to?")
    elif not is_fit(found):
        lines.append("That is too many lost: the crossing would often close for no train.")
    data = {"sent": found.sent, "arrived": found.arrived, "answered": answered}
    figures = {key: spread for (key, _, _), spread in spreads.items()}
    return Outcome("\n".join(lines), data | figures, ALL_WELL if is_fit(found) else SAFETY_FINDING)
