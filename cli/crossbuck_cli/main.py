"""Chooses a command, runs it, and prints its outcome."""

import argparse
import importlib
import io
import json
import os
import sys
from importlib.metadata import version
from typing import NoReturn

from crossbuck.files.problems import BadInput
from crossbuck_cli.outcome import BAD_INPUT, Outcome, as_data

COMMANDS = {
    "demo": "run a whole crossing against simulated trains, with a live page",
    "run": "run real stations",
    "init": "write a commented site file",
    "check": "find a site's errors, and list its margins and wiring",
    "schema": "print the JSON Schema of site files, for an editor",
    "doctor": "check a site's broker, ports, radios, pins, camera, keys and disk",
    "pin-test": "prove each wire of a station that is out of service",
    "status": "show a crossing live in the terminal",
    "operate": "ask the coordinator for a reset, a closure, local control or an isolation",
    "simulate": "run one scenario in virtual time",
    "soak": "run random trains and faults in virtual time",
    "fmea": "try every single fault of a site, and list those that are unsafe or hidden",
    "calibrate": "choose a geophone threshold from a recording with known trains",
    "detect": "find the trains in a geophone recording",
    "camera": "judge pictures or a video, or score a camera against labelled pictures",
    "levers": "list a locking sheet's reachable states, and find its faults",
    "power": "size a site's batteries and panels, or read a charger's capture",
    "record": "list a crossing's passages and events, or export them",
    "deploy": "write what each host of a real site needs",
    "centre": "watch many crossings, and keep their events",
    "field": "run a simulated field for stations in containers",
    "radio": "make a site's radio key, survey a link, or decode a capture",
}
INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{self.format_usage()}{self.prog}: {message}")


def parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(prog="crossbuck", description="An open level-crossing control system.")
    parser.add_argument("--version", action="version", version=version("crossbuck"))
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, so a station loads no more than it needs.
        if words[:1] == [name]:
            module = importlib.import_module(f"crossbuck_cli.commands.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.set_defaults(run=module.run)
    return parser.parse_args(words or ["--help"])


def _outcome(words: list[str]) -> Outcome:
    try:
        args = parse(words)
        outcome: Outcome = args.run(args)
    except BadInput as error:
        data = {"problems": [as_data(problem) for problem in error.problems]}
        return Outcome(str(error), data, BAD_INPUT)
    return outcome


def main() -> NoReturn:
    words = sys.argv[1:]
    as_json = "--json" in words
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        outcome = _outcome(words)
        if outcome.text:
            aside = as_json or outcome.status == BAD_INPUT
            print(outcome.text, file=sys.stderr if aside else sys.stdout, flush=True)
        if as_json:
            print(json.dumps(outcome.data), flush=True)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)
    sys.exit(outcome.status)
