"""`crossbuck centre`: many crossings on one page."""

import argparse
import logging
import re
from pathlib import Path

from crossbuck.runtime import logins
from crossbuck_cli import options
from crossbuck_cli.outcome import Outcome
from crossbuck_monitor.fleet.archive import USUAL_KEEP
from crossbuck_monitor.fleet.server import run_centre
from crossbuck_monitor.fleet.topics import GROUPS, Shard
from crossbuck_monitor.origin_check import is_own_host


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--broker",
        type=options.broker,
        action="append",
        required=True,
        metavar="URL",
        help="the broker that sites report to; repeat it for each node of a cluster",
    )
    parser.add_argument(
        "--listen", default="8090", metavar="[HOST:]PORT", help="the page's address (8090)"
    )
    parser.add_argument(
        "--state",
        type=Path,
        metavar="FOLDER",
        help="where the events are kept (~/.local/state/crossbuck-centre)",
    )
    parser.add_argument(
        "--keep",
        type=options.between(int, 100, 10**8),
        default=USUAL_KEEP,
        metavar="N",
        help=f"how many of each site's events to keep ({USUAL_KEEP})",
    )
    parser.add_argument(
        "--shard",
        type=_shard,
        default=Shard(),
        metavar="K/N",
        help="take only the Kth of N shares of the sites, counting from 1",
    )
    parser.add_argument(
        "--peer",
        type=_peer,
        action="append",
        default=[],
        metavar="URL",
        help="another shard's page, whose sites are then listed here too",
    )
    parser.add_argument(
        "--forget",
        action="append",
        default=[],
        metavar="SITE",
        help="first take a site that has closed off the list",
    )


def run(args: argparse.Namespace) -> Outcome:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    logins.check()
    centre = run_centre(
        args.broker,
        args.listen,
        folder=args.state,
        keep=args.keep,
        shard=args.shard,
        peers=args.peer,
        forget=args.forget,
    )
    return Outcome("", {"sites": len(centre.crossings)})


def _shard(text: str) -> Shard:
    found = re.fullmatch("([0-9]{1,2})/([0-9]{1,2})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= GROUPS:
        raise argparse.ArgumentTypeError(f"{text!r} is not K/N, with 1 <= K <= N <= {GROUPS}")
    return Shard(int(found[1]), int(found[2]))


def _peer(text: str) -> str:
    found = re.fullmatch(r"(https?://([\w.]+|\[[\w:]+\])(?::([0-9]{1,5}))?)/?", text, re.ASCII)
    # A centre refuses to be called by a domain name.
    if not found or not is_own_host(found[2]) or int(found[3] or 0) > 65535:
        raise argparse.ArgumentTypeError("give a peer by its IP address, as http://127.0.0.1:8091")
    return found[1]
