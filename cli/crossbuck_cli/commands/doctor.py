"""`crossbuck doctor`: what stands between a site file and a working crossing."""

import argparse
import asyncio
import logging
import shutil
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from crossbuck.runtime import logins
from crossbuck.site.load import load_site
from crossbuck_cli import hardware, options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_commissioning.doctor.checks import Check, Result
from crossbuck_commissioning.doctor.examine import examine
from crossbuck_terminal.text import harmless, wrapped

WORDS: dict[Result, str] = {
    "passed": "ok",
    "failed": "FAILED",
    "not-checked": "not checked",
    "not-applicable": "none",
}
MARGIN = " " * 15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "--station",
        action="append",
        metavar="NAME",
        help="what runs on this computer, as for `run`; the default is all that is not far away",
    )
    options.add_broker(parser)
    options.add_state(parser)
    parser.add_argument(
        "--listen",
        type=options.address,
        default="8080",
        metavar="[HOST:]PORT",
        help="the page's address (8080)",
    )


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.CRITICAL)
    site = load_site(args.site)
    logins.check()
    checks = asyncio.run(examine(hardware.host_of(site, args), args.station, args.listen))
    counts = Counter(check.result for check in checks)
    total = ", ".join(f"{counts[r]} {r.replace('-', ' ')}" for r in list(WORDS)[:3])
    text = "\n".join([*_lines(checks), "", f"{total}."])
    data = {"version": 1, "site": site.name, "checks": [asdict(check) for check in checks]}
    return Outcome(text, data, SAFETY_FINDING if counts["failed"] else ALL_WELL)


def _lines(checks: list[Check]) -> Iterator[str]:
    width = max(20, shutil.get_terminal_size((1000, 24)).columns - len(MARGIN))
    for area in dict.fromkeys(check.area for check in checks):
        yield area.capitalize()
        for check in (check for check in checks if check.area == area):
            lead = f"  {WORDS[check.result]}"
            named = check.detail if check.name == area else f"{check.name}: {check.detail}"
            for text in filter(None, (named, check.mend and f"To mend: {check.mend}")):
                for line in wrapped(harmless(text), width):
                    yield lead.ljust(len(MARGIN)) + line
                    lead = ""
