"""Running a scenario in virtual time, with its chart if one is wanted."""

from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck_simulator.chart import Chart
from crossbuck_simulator.report import Report
from crossbuck_simulator.virtual import Simulation


def run_and_plot(simulation: Simulation, duration_s: float, plot: Path | None) -> Report:
    chart = Chart(simulation.play.recorder, duration_s)
    if plot:
        simulation.world.watchers.append(chart.watch)
        simulation.world.watch_again_s.append(chart.next_look_s)
    simulation.run(duration_s)
    report = simulation.play.finish()
    if plot:
        try:
            plot.write_text(chart.svg(report), encoding="utf-8")
        except OSError as error:
            raise BadInput([Problem(f"cannot write it: {error.strerror}", str(plot))]) from None
    return report
