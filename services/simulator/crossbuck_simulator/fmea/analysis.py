"""Every trial of every fault, on every core."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from crossbuck.site.model import Site
from crossbuck_simulator.fmea.effects import Effect, effect_in, effects_of
from crossbuck_simulator.fmea.modes import Mode, as_tried, modes
from crossbuck_simulator.fmea.passages import Passage, passages
from crossbuck_simulator.fmea.rows import Row, sum_up
from crossbuck_simulator.fmea.trials import Run, Trial, trials
from crossbuck_simulator.soak import workers
from crossbuck_simulator.virtual import Logics

TO_BE_RIDDEN_OUT = ("duplicate", "replay", "bounce", "disk-full")
"""Each strikes one message, edge or write at a time, and its beginning and end are no events."""
LARGEST_BATCH = 40


@dataclass
class Analysis:
    site: Site
    rows: list[Row]

    @property
    def unsafe(self) -> list[Row]:
        return [row for row in self.rows if row.is_unsafe]

    @property
    def hidden(self) -> list[Row]:
        return [row for row in self.rows if row.hidden]

    @property
    def trials(self) -> int:
        return sum(row.trials for row in self.rows)

    @property
    def summary(self) -> str:
        found = f"{len(self.unsafe)} unsafe, {len(self.hidden)} hidden"
        return f"{len(self.rows)} faults in {self.trials} trials: {found}."


def analyse(
    site: Site,
    name: str,
    wanted: Sequence[Mode] | None = None,
    jobs: int = 1,
    progress: Callable[[int, int], None] = lambda done, total: None,
    logics: Logics = None,
) -> Analysis:
    """`name` is how a scenario finds the site. `progress` is told of the trials that are done."""
    wanted = modes(site) if wanted is None else wanted
    sound = passages(site, name, logics)
    plans = {mode: list(trials(site, as_tried(site, mode), sound)) for mode in wanted}
    every = [trial for plan in plans.values() for trial in plan]
    effects: dict[Run, Effect] = {}
    left = Counter(trial.run for trial in every if trial.run)
    with workers(jobs) as pool:

        def note(found: Mapping[Run, Effect]) -> None:
            effects.update(found)
            for run in found:
                del left[run]
            progress(len(every) - left.total(), len(every))

        def carry_out(runs: Iterable[Run]) -> None:
            batches = _batches(dict.fromkeys(runs), jobs)
            found = (pool.map if jobs > 1 else map)(partial(effects_of, site, logics), batches)
            for batch, its_effects in zip(batches, found, strict=True):
                note(dict(zip(batch, its_effects, strict=True)))

        first = (t for t in every if t.is_throughout and t.fault.kind in TO_BE_RIDDEN_OUT)
        carry_out(trial.run for trial in first if trial.run)
        for plan in plans.values():
            note(_ridden_out(plan, effects))
        carry_out(left)

    def effect(trial: Trial) -> Effect:
        return effects[trial.run] if trial.run else effect_in(trial.passage.report, trial.passage)

    rows = [sum_up(site, mode, [(t, effect(t)) for t in plan]) for mode, plan in plans.items()]
    return Analysis(site, rows)


def _ridden_out(plan: list[Trial], effects: Mapping[Run, Effect]) -> dict[Run, Effect]:
    """Where such a fault changed nothing in a whole passage, it has been tried in each phase."""
    runs = [trial.run for trial in plan if trial.run and trial.is_throughout]
    whole = {run.passage: effects[run] for run in runs if run in effects}
    unchanged = {passage: effect for passage, effect in whole.items() if effect.changes_nothing}
    return {t.run: unchanged[t.passage] for t in plan if t.run and t.passage in unchanged}


def _batches(runs: Collection[Run], jobs: int) -> list[list[Run]]:
    size = min(LARGEST_BATCH, 1 + len(runs) // (4 * jobs))
    by_passage: dict[Passage, list[Run]] = {}
    for run in sorted(runs, key=lambda run: run.fault.at_s):
        by_passage.setdefault(run.passage, []).append(run)
    return [some[n : n + size] for some in by_passage.values() for n in range(0, len(some), size)]
