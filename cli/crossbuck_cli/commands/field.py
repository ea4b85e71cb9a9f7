"""`crossbuck field`: the simulated field alone, for stations that something else runs."""

import argparse
import logging
import os
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import logins, serving, store
from crossbuck.site.load import load_site
from crossbuck_camera import extra
from crossbuck_cli import options, reporting
from crossbuck_cli.outcome import Outcome
from crossbuck_deployment.simulated import make_keys
from crossbuck_simulator.field_server import MOST_TRAINS, FieldServer, Reply, ask, make_field
from crossbuck_simulator.report import Report

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("site", metavar="SITE", nargs="?", help="run the field of this site")
    which.add_argument(
        "--ask",
        type=options.address,
        metavar="[HOST:]PORT",
        help="get the report of a field that is running",
    )
    parser.add_argument(
        "--trains",
        type=options.between(int, 0, MOST_TRAINS),
        metavar="N",
        help="send this many trains, and report once the road has reopened",
    )
    parser.add_argument(
        "--listen", default="7000", metavar="[HOST:]PORT", help="where stations plug in (7000)"
    )
    parser.add_argument(
        "--speed",
        type=options.between(float, 0.1, 50),
        default=1,
        metavar="X",
        help="run the clock this many times as fast; give every station the same",
    )
    options.add_broker(parser)
    options.add_state(parser)
    parser.add_argument(
        "--keys", type=Path, metavar="FOLDER", help="write brokers' settings and logins there"
    )


def run(args: argparse.Namespace) -> Outcome:
    if args.ask:
        return Outcome(*ask(args.ask, args.trains or 0))
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    site = load_site(args.site)
    # It is about to declare every track empty, which must never reach a real coordinator.
    if not args.state or args.state.resolve() == store.usual_folder(site).resolve():
        raise BadInput("give the field and its stations a --state folder of their own")
    if site.camera and not extra.is_installed():
        log.warning("%s", extra.STAND_IN)
    with serving.listen(args.listen) as listener:
        try:
            if args.keys:
                os.environ[logins.LOGIN_FILE] = str(make_keys(site, args.keys))
            logins.check()
            field = make_field(site, args.site, args.speed, args.state, listener, args.broker)
        except OSError as error:
            problem = Problem(f"cannot write here: {error.strerror}", error.filename)
            raise BadInput([problem]) from None
        server = FieldServer(field, reply)
        serving.until_stopped(server.run(args.trains))
    return reporting.live_outcome(server.report(), server.trouble)


def reply(report: Report, trouble: str) -> Reply:
    outcome = reporting.live_outcome(report, trouble)
    return outcome.text, outcome.data, outcome.status
