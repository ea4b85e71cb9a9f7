"""`crossbuck pin-test`: proving each wire of a station that is out of service."""

import argparse
import asyncio
import logging
import sys
from collections import Counter

from crossbuck.files.columns import table
from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import logins
from crossbuck.runtime.pins.link import Trouble
from crossbuck.site import wiring
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins.modules import Gpio
from crossbuck_cli import hardware, options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_commissioning.pin_test.guide import Guide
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
    pins = _pins(site, args)
    _find_chips(site, args.station)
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


def _pins(site: Site, args: argparse.Namespace) -> list[Pin]:
    if site.pins.driver == "sim":
        raise BadInput([Problem("its pins are simulated, so it has no wires", args.site)])
    if args.station in site.nodes:
        raise BadInput(f"{args.station} is a radio node: `crossbuck doctor` tries its module")
    pins = wiring.pins(site, args.station)
    if not pins:
        wired = dict.fromkeys(p.station for p in wiring.pins(site) if p.station not in site.nodes)
        raise BadInput(f"{args.station} has no pins at {site.name}. These have: {', '.join(wired)}")
    names = [pin.name for pin in pins]
    if unknown := [name for name in args.pin or () if name not in names]:
        raise BadInput(f"{args.station} has no pin {unknown[0]}. It has: {', '.join(names)}")
    return [pin for pin in pins if pin.name in (args.pin or names)]


def _find_chips(site: Site, station: str) -> None:
    """Before anyone closes a line for it. Unlike asking a Modbus module, this disturbs nothing."""
    modules = (site.pins.module_of(pin.name) for pin in wiring.pins(site, station))
    for label in {module.chip for module in modules if isinstance(module, Gpio)}:
        from crossbuck.runtime.pins.gpio_chips import find_chip  # only Linux has gpiod

        try:
            find_chip(label).close()
        except Trouble as trouble:
            raise BadInput(str(trouble)) from None


def _summary(guide: Guide, counts: Counter[str]) -> str:
    stopped = harmless(guide.stopped or "")
    if not guide.has_begun:
        return f"\nRefused, and nothing was driven. {stopped}"
    rows = [(name, each.result, harmless(each.detail)) for name, each in guide.results.items()]
    total = ", ".join(f"{counts[word]} {word}" for word in ("proved", "failed", "skipped"))
    ending = [f"Stopped, and every output was dropped. {stopped}"] * bool(stopped)
    return "\n".join(["", table(("Pin", "Result", "Detail"), rows), "", f"{total}.", *ending])
