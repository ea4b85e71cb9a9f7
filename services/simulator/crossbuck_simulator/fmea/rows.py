"""One row for each fault, which sums up its trials."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from crossbuck.site.model import Site
from crossbuck_simulator.fmea import remedies
from crossbuck_simulator.fmea.effects import Effect
from crossbuck_simulator.fmea.modes import Mode
from crossbuck_simulator.fmea.trials import LASTING, Trial
from crossbuck_simulator.scenario import Scenario


@dataclass
class Row:
    target: str
    fault: str
    other: str | None
    outcome: Literal["safe", "unsafe"]
    alarmed: bool
    """If it begins before a train and lasts, a person is told, from at least one side."""
    hidden: bool
    is_proof: bool
    alarm: str
    told_after_s: float | None
    told_within_s: float | None
    """The least and the most time from a lasting fault to its alarm, where one came."""
    danger: str
    rules: list[str]
    causes: list[str]
    """The faults that cannot be survived, of which this is one."""
    unexplained: bool
    remedy: str
    trials: int
    unsafe_trials: int
    untold_trials: int
    """Those that were unsafe and raised no alarm."""
    phases: list[str]
    sides: list[str]
    durations: list[str]
    scenario: str | None = None
    """The file that `replay` is saved in."""
    replay: Scenario | None = field(default=None, repr=False)

    @property
    def is_unsafe(self) -> bool:
        return self.outcome == "unsafe"


def sum_up(site: Site, mode: Mode, results: list[tuple[Trial, Effect]]) -> Row:
    unsafe = [(trial, effect) for trial, effect in results if effect.dangers]
    dangers = [danger for _, effect in unsafe for danger in effect.dangers]
    told = [(t, e.alarm) for t, e in results if e.alarm and t.duration == LASTING]
    told_s = [round(alarm.t_s - trial.fault.at_s, 1) for trial, alarm in told]
    words = Counter(e.alarm.text for t, e in results if e.alarm and t.is_throughout)
    causes = _each(name for danger in dangers for name in danger.suspects)
    unexplained = any(not danger.suspects for danger in dangers)
    danger, replay = _worst(unsafe) if unsafe else ("", None)
    return Row(
        target=mode.target,
        fault=mode.kind,
        other=mode.other,
        outcome="unsafe" if unsafe else "safe",
        alarmed=bool(words),
        hidden=not words,
        is_proof=remedies.is_proof(site, mode),
        alarm=words.most_common(1)[0][0] if words else "",
        told_after_s=min(told_s) if words else None,
        told_within_s=max(told_s) if words else None,
        danger=danger,
        rules=_each(danger.rule for danger in dangers),
        causes=causes,
        unexplained=unexplained,
        remedy=remedies.remedy(site, mode, causes, unexplained, hidden=not words),
        trials=len(results),
        unsafe_trials=len(unsafe),
        untold_trials=sum(not effect.alarm for _, effect in unsafe),
        phases=_each(trial.phase for trial, _ in unsafe),
        sides=_each(trial.passage.way.name for trial, _ in unsafe),
        durations=_each(trial.duration for trial, _ in unsafe),
        replay=replay,
    )


def _worst(unsafe: list[tuple[Trial, Effect]]) -> tuple[str, Scenario]:
    """What has no listed cause comes first, and then a train that meets an unwarned road."""
    trial, effect, danger = min(
        ((trial, effect, danger) for trial, effect in unsafe for danger in effect.dangers),
        key=lambda found: (bool(found[2].suspects), found[2].rule != "warned"),
    )
    sound, duration_s = trial.passage.scenario, math.ceil(danger.t_s) + 5
    trains = tuple(t for t in (*sound.trains, effect.second_train) if t and t.at_s < duration_s)
    faults = (trial.run.fault if trial.run else trial.fault,)
    changes = {"duration_s": duration_s, "trains": trains, "faults": faults}
    return danger.detail, sound.model_copy(update=changes)


def _each(words: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(words))
