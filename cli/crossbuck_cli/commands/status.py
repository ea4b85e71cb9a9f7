"""`crossbuck status`: the crossing, live in a terminal."""

import argparse
import asyncio
import logging
import sys

from crossbuck.runtime import logins, serving
from crossbuck.site import links
from crossbuck.site.load import load_site
from crossbuck.vital.names import COORDINATOR
from crossbuck_cli import options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_terminal import screen
from crossbuck_terminal.follower import Follower
from crossbuck_terminal.status import one_snapshot, show_live, snapshot_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    options.add_broker(parser)
    parser.add_argument("--once", action="store_true", help="print one snapshot, and end")
    parser.add_argument(
        "--speed",
        type=options.between(float, 0.1, 50),
        metavar="X",
        help="a demo's speed, if it is below 1 or is not a whole number of tenths",
    )


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.WARNING)
    site = load_site(args.site)
    logins.check()
    follower = Follower(site, args.broker or links.broker_of(site, COORDINATOR), args.speed)
    if not (args.once or args.json):
        serving.until_stopped(show_live(follower))
        return Outcome("", {})
    state = asyncio.run(one_snapshot(site, follower))
    text = snapshot_text(follower, state, screen.is_capable(sys.stdout) and not args.json)
    status = SAFETY_FINDING if state["alarms"] else ALL_WELL
    return Outcome(text, {"version": 1, "site": site.name} | state, status)
