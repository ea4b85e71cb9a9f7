"""`crossbuck simulate`: one scenario in virtual time."""

import argparse
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck_cli import reporting
from crossbuck_cli.outcome import Outcome
from crossbuck_simulator.chart import Chart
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
    chart = Chart(simulation.play.recorder, scenario.duration_s)
    if args.plot:
        simulation.world.watchers.append(chart.watch)
        simulation.world.watch_again_s.append(chart.next_look_s)
    simulation.run(scenario.duration_s)
    report = simulation.play.finish()
    if args.plot:
        try:
            args.plot.write_text(chart.svg(report), encoding="utf-8")
        except OSError as error:
            raise BadInput(
                [Problem(f"cannot write it: {error.strerror}", str(args.plot))]
            ) from None
    return reporting.outcome(report, with_timeline=True)
