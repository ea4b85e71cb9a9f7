"""`crossbuck init`: a site file to start from."""

import argparse
from pathlib import Path

from crossbuck.site.timing import PRESETS
from crossbuck_cli.outcome import Outcome
from crossbuck_commissioning.site_template import write_site


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the file to write")
    parser.add_argument(
        "--from", dest="source", default="rural", metavar="SITE", help="the site to copy (rural)"
    )
    parser.add_argument(
        "--preset", choices=PRESETS, type=str.lower, help="use US or UK practice for its timings"
    )


def run(args: argparse.Namespace) -> Outcome:
    name = write_site(args.file, args.source, args.preset)
    advice = f"Wrote {args.file}. Edit it, then run: crossbuck check {args.file}"
    return Outcome(advice, {"file": str(args.file), "name": name})
