"""`crossbuck operate`: an operator's request."""

import argparse
import asyncio
import logging
from pathlib import Path
from typing import get_args

from crossbuck.runtime import logins, store
from crossbuck.runtime.ask import NoAnswer, ask
from crossbuck.site import links
from crossbuck.site.load import load_site
from crossbuck.vital.names import COORDINATOR
from crossbuck.vital.requests import Action, Order
from crossbuck_cli import options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome

DONE: dict[Action, str] = {
    "reset": "The track is reset. The road stays shut until a train has swept it.",
    "close": "The road is closed by hand.",
    "open": "The road is no longer closed by hand.",
    "local": "The crossing is under local control, and its signals are held at stop.",
    "auto": "The crossing is automatic.",
    "isolate": "The track's detection is isolated, and its signals are held at stop.",
    "restore": "The track's detection is restored.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument("action", choices=get_args(Action), type=str.lower)
    parser.add_argument(
        "--track",
        type=options.between(int, 1, 1000),
        metavar="N",
        help="for reset, isolate and restore",
    )
    parser.add_argument(
        "--minutes", type=options.between(float, 0.01, 1e6), help="how long to isolate for (60)"
    )
    options.add_broker(parser)
    options.add_state(parser)
    parser.add_argument(
        "--key-file", type=Path, metavar="FILE", help="a copy of the coordinator's operator.key"
    )


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.WARNING)
    site = load_site(args.site)
    logins.check()
    key = store.read_key(args.key_file or store.key_file(args.state or store.usual_folder(site)))
    order = Order(action=args.action, track=args.track, for_s=args.minutes and args.minutes * 60)
    try:
        refusal = asyncio.run(
            ask(site, args.broker or links.broker_of(site, COORDINATOR), order, key)
        ).refusal
    except NoAnswer as error:
        return Outcome(str(error), {"done": False, "refusal": str(error)}, SAFETY_FINDING)
    text = f"Refused. {refusal}" if refusal else DONE[order.action]
    status = SAFETY_FINDING if refusal else ALL_WELL
    return Outcome(text, {"done": not refusal, "refusal": refusal}, status)
