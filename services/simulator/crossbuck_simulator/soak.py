"""Many random scenarios on every core. The result depends only on the seed."""

import math
import random
import signal
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import get_args

from crossbuck.site.model import Site
from crossbuck_simulator.child_processes import die_with_parent
from crossbuck_simulator.random_scenarios import MOST_TRAINS, RandomScenarios
from crossbuck_simulator.report import Report, Rule, Violation
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.virtual import Simulation

SETTLE_S = 60
"""A run goes on this long after its last train, unless the road opens sooner."""
BATCH = 500
"""Trains in hand at once."""


@dataclass
class Failure:
    run: int
    scenario: Scenario
    violation: Violation


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    struck: Counter[tuple[str, str]] = field(default_factory=Counter)
    """By kind of fault and phase."""
    excused: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)
    least_warning_s: float = math.inf
    """In the runs with no violation."""
    in_force: Counter[str] = field(default_factory=Counter)
    """For each rule, the runs in which the judge did not have to set it aside."""
    tested: Counter[str] = field(default_factory=Counter)
    """For each rule, the runs that gave it something to judge."""

    def add(self, other: "Tally") -> None:
        self.counts.update(other.counts)
        self.struck.update(other.struck)
        self.excused.update(other.excused)
        self.in_force.update(other.in_force)
        self.tested.update(other.tested)
        self.failures += other.failures
        self.least_warning_s = min(self.least_warning_s, other.least_warning_s)


def play_out(simulation: Simulation, duration_s: float) -> Report:
    """Run until nothing more can happen."""
    world, play = simulation.world, simulation.play
    simulation.run(duration_s, lambda: world.railway.is_empty and play.next_cue_s == math.inf)
    simulation.run(min(duration_s, play.recorder.t_s + SETTLE_S), lambda: world.road_open)
    if not world.alarms:
        simulation.run(duration_s, lambda: world.road_open or bool(world.alarms))
    if world.road_open:  # long enough for the judge to see that it stays so
        simulation.run(
            min(duration_s, play.recorder.t_s + 2 * SETTLE_S), lambda: not play.judge.waived
        )
    return play.finish()


def one_run(site: Site, name: str, seed: int, job: tuple[int, int]) -> Tally:
    run, trains = job
    spare = int(trains > 1)
    scenario = RandomScenarios(site, f"{seed} {run}").scenario(name, trains - spare, spare)
    simulation = Simulation(site, scenario, every_message=False)
    report = play_out(simulation, scenario.duration_s)
    # A train that sets back over the road, or crosses it in two parts, counts once.
    names = {plan.id for plan in scenario.trains}
    passed = list({p.train: p for p in report.passages if p.train in names}.values())
    unstopped = sum(not passage.was_stopped for passage in passed)
    untroubled = not (scenario.faults or scenario.obstacles or scenario.operator or scenario.levers)
    in_force = [rule for rule in get_args(Rule) if rule not in report.rules_waived]
    tally = Tally(
        struck=Counter((s.fault.kind, s.phase) for s in simulation.world.past_faults),
        excused=Counter(v.excused_by for v in report.violations if v.excused_by),
        in_force=Counter(in_force),
        tested=Counter(report.rules_tested),
    )
    tally.counts.update(
        runs=1,
        trains=len(scenario.trains),
        passages=len(passed),
        unstopped=unstopped,
        untroubled_passages=len(passed) * untroubled,
        untroubled_unstopped=unstopped * untroubled,
        trains_left_waiting=len(simulation.world.railway.trains),
        obstacles_hit=sum(passage.hit_obstacle for passage in report.passages),
        simulated_s=round(report.duration_s),
        road_closed_s=round(report.road_closed_s),
    )
    tally.failures = [Failure(run, scenario, v) for v in report.violations if not v.excused_by]
    if not report.violations:
        tally.least_warning_s = min((p.warning_s for p in report.passages), default=math.inf)
    return tally


def _jobs(seed: int, first_run: int, trains: int) -> Iterator[tuple[int, int]]:
    run = first_run
    while trains:
        share = min(trains, random.Random(f"{seed} {run} trains").randint(1, MOST_TRAINS) + 1)
        yield run, share
        run, trains = run + 1, trains - share


def _become_worker() -> None:
    die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def workers(jobs: int) -> Iterator[ProcessPoolExecutor]:
    pool = ProcessPoolExecutor(jobs, initializer=_become_worker)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def soak(
    site: Site, name: str, passages: int, seed: int, jobs: int, progress: Callable[[Tally], None]
) -> Tally:
    total = Tally()
    with workers(jobs) as pool:
        # Some trains turn back before the road, but a crossing that lets none by must not spin.
        while (left := passages - total.counts["passages"]) and (
            total.counts["trains"] < 10 * passages + 50
        ):
            batch = _jobs(seed, total.counts["runs"], min(left, BATCH))
            for tally in pool.map(partial(one_run, site, name, seed), batch):
                total.add(tally)
                progress(total)
    return total
