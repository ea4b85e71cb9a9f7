"""Cutting a failing scenario down to what it takes to fail."""

import math
from collections.abc import Callable, Iterator

import yaml

from crossbuck_simulator.report import Report, Rule, Violation
from crossbuck_simulator.scenario import Scenario

LISTS = ("trains", "faults", "obstacles", "walkers", "operator", "levers")


def _simpler(scenario: Scenario) -> Iterator[Scenario]:
    for key in LISTS:
        items = getattr(scenario, key)
        for index in range(len(items)):
            yield scenario.model_copy(update={key: items[:index] + items[index + 1 :]})
    for train in scenario.trains:
        if train.moves:
            plain = train.model_copy(update={"moves": train.moves[:-1]})
            trains = tuple(plain if other is train else other for other in scenario.trains)
            yield scenario.model_copy(update={"trains": trains})
    if scenario.vehicles_per_min:
        yield scenario.model_copy(update={"vehicles_per_min": 0})


def shrink(scenario: Scenario, violation: Violation, run: Callable[[Scenario], Report]) -> Scenario:
    scenario = scenario.model_copy(update={"duration_s": math.ceil(violation.t_s) + 5})
    while simpler := next((s for s in _simpler(scenario) if _breaks(run(s), violation.rule)), None):
        scenario = simpler
    return scenario


def _breaks(report: Report, rule: Rule) -> bool:
    return any(v.rule == rule and not v.excused_by for v in report.violations)


def as_yaml(scenario: Scenario) -> str:
    data = scenario.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return yaml.safe_dump(
        {"version": scenario.version} | data, sort_keys=False, default_flow_style=None, width=100
    )
