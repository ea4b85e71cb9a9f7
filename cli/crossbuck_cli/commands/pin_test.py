"""`crossbuck pin-test`: proving each wire of a station that is out of service."""

import argparse
import asyncio
import logging
import sys
from collections import Counter

from crossbuck.files.columns import table
from crossbuck.runtime import logins
from crossbuck.site.load import load_site
from crossbuck_cli import hardware, options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_commissioning.pin_test.guide import Guide
from crossbuck_commissioning.pin_test.preparation import choose_pins, find_chips
from crossbuck_terminal.text import harmless


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument("--station", required=True, metavar="NAME", help="a station or a supply")
    parser.add_argument("--pin", action="append", metavar="NAME", help="only this; may be repeated")
    parser.add_argument(
        "--hold",
        type=options.between(float, 0.1, 30),
        default=3,
        metavar="SECONDS",
        help="how long a lamp, a bell or a lock is on (3)",
    )
    options.add_broker(parser)


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.WARNING)
    site = load_site(args.site)
    logins.check()
    pins = choose_pins(site, args.site, args.station, args.pin)
    find_chips(site, args.station)
    broker = hardware.host_of(site, args).broker_of(args.station)
    out = sys.stderr if args.json else sys.stdout
    guide = Guide(site, args.station, pins, broker, args.hold, out)
    asyncio.run(guide.run())
    counts = Counter[str](result.result for result in guide.results.values())
    data = {
        "version": 1,
        "site": site.name,
        "station": args.station,
        "began": guide.has_begun,
        "stopped": guide.stopped,
        "pins": [
            {"name": pin.name, "direction": pin.direction, **guide.results[pin.name]._asdict()}
            for pin in pins
        ],
    }
    is_well = counts["proved"] == len(pins) and not guide.stopped
    return Outcome(_summary(guide, counts), data, ALL_WELL if is_well else SAFETY_FINDING)


def _summary(guide: Guide, counts: Counter[str]) -> str:
    stopped = harmless(guide.stopped or "")
    if not guide.has_begun:
        return f"\nRefused, and nothing was driven. {stopped}"
    rows = [(name, each.result, harmless(each.detail)) for name, each in guide.results.items()]
    total = ", ".join(f"{counts[word]} {word}" for word in ("proved", "failed", "skipped"))
    ending = [f"Stopped, and every output was dropped. {stopped}"] * bool(stopped)
    return "\n".join(["", table(("Pin", "Result", "Detail"), rows), "", f"{total}.", *ending])
