"""`crossbuck demo`: a whole crossing on this computer."""

import argparse
import logging
import sys
from functools import partial
from pathlib import Path

from crossbuck_cli import options
from crossbuck_cli.outcome import Outcome
from crossbuck_cli.reporting import event_line, live_outcome
from crossbuck_simulator import demo


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", nargs="?", help="a bundled site or a file (rural)")
    script = parser.add_mutually_exclusive_group()
    script.add_argument(
        "--trains",
        type=options.between(int, 0, 1000),
        metavar="N",
        help="send this many trains, and end once the road has reopened",
    )
    script.add_argument("--scenario", type=Path, metavar="FILE", help="play a scenario, and end")
    parser.add_argument(
        "--speed",
        type=options.between(float, 0.1, 50),
        default=1,
        metavar="X",
        help="run the clock this many times as fast",
    )
    parser.add_argument(
        "--listen", default="0", metavar="[HOST:]PORT", help="the page's address (a free port)"
    )
    parser.add_argument(
        "--embedded-broker", action="store_true", help="even if Mosquitto is installed"
    )


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.WARNING)
    path, scenario = demo.load_demo(args.site, args.scenario)
    say = partial(print, file=sys.stderr if args.json else sys.stdout, flush=True)
    runner = demo.Demo(
        say, lambda event: say(event_line(event)), args.trains, args.speed, args.embedded_broker
    )
    report = runner.play(path, scenario, args.listen)
    return live_outcome(report, runner.trouble)
