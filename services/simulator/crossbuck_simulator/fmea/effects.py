"""Running a fault for as long as anything can come of it."""

import math
from dataclasses import dataclass
from functools import partial

from crossbuck.site.model import COORDINATOR, Site
from crossbuck_simulator.fmea.forks import in_a_copy
from crossbuck_simulator.fmea.passages import TRAIN_AT_S, Passage
from crossbuck_simulator.fmea.trials import Run
from crossbuck_simulator.lulls import Lulls
from crossbuck_simulator.report import Alarm, Report, Violation
from crossbuck_simulator.scenario import TrainPlan
from crossbuck_simulator.virtual import Logics, Simulation

NOTICE_S = 5
"""A run goes on this long after all seems over, in case an alarm is on its way."""


@dataclass(frozen=True)
class Effect:
    dangers: list[Violation]
    alarm: Alarm | None
    """The first that the sound passage does not raise too."""
    changes_nothing: bool
    second_train: TrainPlan | None = None


def effect_in(report: Report, passage: Passage, second_train: TrainPlan | None = None) -> Effect:
    # A road that stays shut is a nuisance, and endangers nobody.
    dangers = [violation for violation in report.violations if violation.rule != "road-reopens"]
    usual = {alarm.text for alarm in passage.report.alarms}
    alarm = next((alarm for alarm in report.alarms if alarm.text not in usual), None)
    events, sound = ([(e.id, e.state) for e in each.events] for each in (report, passage.report))
    return Effect(dangers, alarm, events == sound and not (dangers or alarm), second_train)


def effects_of(site: Site, logics: Logics, runs: list[Run]) -> list[Effect]:
    """The runs are of one passage, in order of time. Each branches off as its fault draws near."""
    simulation = Simulation(site, runs[0].passage.scenario, logics, every_message=False)
    lulls, effects = Lulls(site), []
    for run in runs:
        branch_s = math.floor(run.fault.at_s - lulls.warm_up_s)
        if branch_s > simulation.play.recorder.t_s:
            simulation.run(branch_s)
        effects.append(in_a_copy(partial(_play, simulation, run, lulls)))
    return effects


def _play(simulation: Simulation, run: Run, lulls: Lulls) -> Effect:
    world, play, fault, passage = simulation.world, simulation.play, run.fault, run.passage
    timing = world.site.timing
    time_outs_s = max(timing.shut_alarm_s, timing.overdue_s + timing.approach_locking_s)
    # Waiting out every time-out costs too much where each message has to be simulated.
    patience_s = NOTICE_S if run.is_lasting and lulls.forbids(fault) else time_outs_s

    play.add_fault(fault)
    simulation.run(1 + max(TRAIN_AT_S, fault.at_s if run.is_lasting else fault.until_s))
    _see_out(simulation, passage.ends_s + time_outs_s, patience_s)
    second = None
    if _may_lie_in_wait(simulation, run):
        at_s = math.ceil(play.recorder.t_s + timing.least_open_s)
        second = passage.scenario.trains[0].model_copy(update={"id": "b", "at_s": at_s})
        play.add_train(second)
        simulation.run(at_s + 1)
        _see_out(simulation, at_s + passage.ends_s + time_outs_s, patience_s)
    return effect_in(play.recorder.finish(), passage, second)


def _may_lie_in_wait(simulation: Simulation, run: Run) -> bool:
    """Nobody is being told, and the next train could meet something that the first did not."""
    if simulation.world.alarms or run.passage.story != "through":
        return False
    if run.is_lasting:
        return run.fault.at_s > TRAIN_AT_S
    return simulation.stations[COORDINATOR].station.state != run.passage.final_state


def _see_out(simulation: Simulation, limit_s: float, patience_s: float) -> None:
    """Run until the line is empty and the road open, or all has long stood waiting for a person."""
    world, recorder = simulation.world, simulation.play.recorder

    def is_over() -> bool:
        return world.road_open and not world.railway.trains

    def waits() -> bool:
        return bool(world.alarms) and all(train.is_held for train in world.railway.trains)

    while recorder.t_s < limit_s:
        simulation.run(limit_s, lambda: is_over() or waits())
        simulation.run(recorder.t_s + patience_s, lambda: is_over() or not waits())
        if is_over() or waits():
            break
    simulation.run(recorder.t_s + NOTICE_S)
