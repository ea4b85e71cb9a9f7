"""Writing scenarios in a line, and reading their reports."""

from pathlib import Path

from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.virtual import Simulation
from tests.support.planned import in_place

EXAMPLES = Path(__file__).parents[2] / "examples"


def train(name="a", at_s=5, side="west", speed_kmh=60, length_m=100, **more):
    return {
        "id": name,
        "at_s": at_s,
        "from": side,
        "speed_kmh": speed_kmh,
        "length_m": length_m,
    } | more


def fault(kind, target, at_s, for_s=None, **more):
    return {"kind": kind, "target": target, "at_s": at_s, "for_s": for_s} | more


def scenario(site, duration_s=200, **lists):
    name = site.name if isinstance(site, Site) else site
    return Scenario.model_validate({"site": name, "duration_s": duration_s, **lists})


def run(site, duration_s=200, logics=None, **lists):
    site = site if isinstance(site, Site) else load_site(site)
    simulation = Simulation(
        site, scenario(site, duration_s, **lists), in_place(logics), every_message=False
    )
    simulation.run(duration_s)
    return simulation.play.finish()


def run_safely(site, duration_s=200, **lists):
    report = run(site, duration_s, **lists)
    assert report.violations == []
    return report


def states(report, name):
    return [event.state for event in report.events if event.id == name]


def times(report, name, state):
    return [event.t_s for event in report.events if (event.id, event.state) == (name, state)]


def alarms(report):
    return {alarm.why for alarm in report.alarms}
