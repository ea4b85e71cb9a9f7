"""`crossbuck simulate`: one scenario in virtual time."""

import argparse
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck_cli import reporting
from crossbuck_cli.outcome import Outcome
from crossbuck_simulator.plot import run_and_plot
from crossbuck_simulator.scenario import load_scenario
from crossbuck_simulator.virtual import Simulation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", type=Path, metavar="SCENARIO", help="a scenario file")
    parser.add_argument("--seed", type=int, help="in place of the scenario's own")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="draw a time-distance chart")
    parser.add_argument(
        "--every-message", action="store_true", help="send every heartbeat too, which is slower"
    )


def run(args: argparse.Namespace) -> Outcome:
    if args.plot and args.plot.suffix.lower() != ".svg":
        raise BadInput([Problem("the chart is SVG, so its name must end in .svg", str(args.plot))])
    scenario, site = load_scenario(args.scenario)
    if args.seed is not None:
        scenario = scenario.model_copy(update={"seed": args.seed})
    simulation = Simulation(site, scenario, every_message=args.every_message)
    report = run_and_plot(simulation, scenario.duration_s, args.plot)
    return reporting.outcome(report, with_timeline=True)
