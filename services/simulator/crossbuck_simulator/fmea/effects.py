"""Running a fault for as long as anything can come of it."""

import math
from dataclasses import dataclass
from functools import partial

from crossbuck.site.model import Site
from crossbuck.vital.names import COORDINATOR
from crossbuck_simulator.fmea.forks import in_a_copy
from crossbuck_simulator.fmea.passages import TRAIN_AT_S, Passage
from crossbuck_simulator.fmea.trials import Run
from crossbuck_simulator.quiet_spells import QuietSpells
from crossbuck_simulator.report import Alarm, Report, Violation
from crossbuck_simulator.scenario import TrainPlan
from crossbuck_simulator.train import Train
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
    spells, effects = QuietSpells(site), []
    for run in runs:
        branch_s = math.floor(run.fault.at_s - spells.warm_up_s)
        if branch_s > simulation.play.recorder.t_s:
            simulation.run(branch_s)
        effects.append(in_a_copy(partial(_play, simulation, run, spells)))
    return effects


def _play(simulation: Simulation, run: Run, spells: QuietSpells) -> Effect:
    play, fault, passage = simulation.play, run.fault, run.passage
    is_costly = run.is_lasting and spells.forbids(fault)
    play.add_fault(fault)
    simulation.run(1 + max(TRAIN_AT_S, fault.at_s if run.is_lasting else fault.until_s))
    _see_out(simulation, passage.ends_s, is_costly)
    second = None
    if _may_lie_in_wait(simulation, run):
        at_s = math.ceil(play.recorder.t_s + simulation.world.site.timing.least_open_s)
        second = passage.scenario.trains[0].model_copy(update={"id": "b", "at_s": at_s})
        play.add_train(second)
        simulation.run(at_s + 1)
        _see_out(simulation, at_s + passage.ends_s, is_costly)
    return effect_in(play.recorder.finish(), passage, second)


def _may_lie_in_wait(simulation: Simulation, run: Run) -> bool:
    """Nobody is being told, and the next train could meet something that the first did not."""
    if simulation.world.alarms or run.passage.story != "through":
        return False
    if run.is_lasting:
        return run.fault.at_s > TRAIN_AT_S
    return simulation.stations[COORDINATOR].station.state != run.passage.final_state


def _see_out(simulation: Simulation, ends_s: float, is_costly: bool) -> None:
    """Run until the line is empty and the road open, or all is waiting for a person.

    That wait outlasts every time-out, unless each message has to be simulated meanwhile.
    """
    world, recorder, timing = (
        simulation.world,
        simulation.play.recorder,
        simulation.world.site.timing,
    )
    time_outs_s = max(timing.shut_alarm_s, timing.overdue_s + timing.approach_locking_s)
    limit_s, patience_s = ends_s + time_outs_s, NOTICE_S if is_costly else time_outs_s

    def is_kept_off(train: Train) -> bool:
        if train.front_m < train.home_m:
            return world.equipment.aspects[train.home] == "stop" and train.can_stop_at_home
        return train.to_road_m < 0 and not train.on_road

    def is_over() -> bool:
        return world.road_open and not world.railway.trains

    def waits() -> bool:
        trains = world.railway.trains
        return bool(world.alarms) and all(
            t.is_held or (is_costly and is_kept_off(t)) for t in trains
        )

    while recorder.t_s < limit_s:
        simulation.run(limit_s, lambda: is_over() or waits())
        simulation.run(recorder.t_s + patience_s, lambda: is_over() or not waits())
        if is_over() or waits():
            break
    if not (is_costly and waits()):
        simulation.run(recorder.t_s + NOTICE_S)
