"""Whether a fault that cannot be survived really caused a violation.

The scenario is run again without that fault, and the violation must then be gone. Where the
crossing can know of the fault, it must also have told a person.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, reduce

from crossbuck.vital.reasons import Why
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import Report, Rule, Violation
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.train import Train
from crossbuck_simulator.unsurvivable.entries import JUST_NOW_S as JUST_NOW_S
from crossbuck_simulator.unsurvivable.entries import PASSAGE_S as PASSAGE_S
from crossbuck_simulator.unsurvivable.entries import SEQUENCE_S as SEQUENCE_S
from crossbuck_simulator.unsurvivable.entries import Breach, Culprit, Entry, suspects, without

SAME_TIME_S = 30
"""Two violations of one kind, with no train to tell them apart, are one if they are this close."""
UNMOVED_S = 0.5
"""One that comes back this near to where another was is that other one."""


@dataclass
class Case:
    violation: Violation
    subject: str
    train: str | None
    suspects: list[tuple[Entry, Culprit]]
    told_s: dict[Why, float]
    """When each kind of alarm had last stood, at that moment."""

    def suspect(self, found: Iterable[tuple[Entry, Culprit]]) -> None:
        self.suspects += [each for each in found if each not in self.suspects]
        self.violation.suspects = tuple(dict.fromkeys(entry.name for entry, _ in self.suspects))

    def is_like(self, other: "Case") -> bool:
        own, its = self.violation.rule, other.violation.rule
        return (own, self.subject, self.train) == (its, other.subject, other.train)

    def apart_s(self, other: "Case") -> float:
        return abs(self.violation.t_s - other.violation.t_s)

    def is_same(self, again: "Case", first_run: Iterable["Case"]) -> bool:
        """Another run's may come later, if its train was held, but is not one of the others."""
        if not self.is_like(again):
            return False
        others = (other for other in first_run if other is not self and other.is_like(again))
        nearest_s = min(map(again.apart_s, others), default=math.inf)
        if self.apart_s(again) <= SAME_TIME_S:
            return nearest_s > UNMOVED_S
        return self.train is not None and nearest_s > SAME_TIME_S

    def was_told(self, entry: Entry, report: Report) -> bool:
        t_s = self.violation.t_s
        told = {why for why, at_s in self.told_s.items() if at_s > t_s - SEQUENCE_S}
        told |= {Why(a.why) for a in report.alarms if t_s <= a.t_s <= t_s + entry.told_within_s}
        # A station that is down cannot tell of anything, and its silence is the alarm.
        return not entry.alarms or not told.isdisjoint((*entry.alarms, Why.SILENT))


Rerun = Callable[[Scenario], Sequence[Case]]


def settle(cases: Sequence[Case], report: Report, scenario: Scenario, rerun: Rerun) -> None:
    """Give each violation its excuse, if it has one."""

    @cache
    def cases_without(culprits: frozenset[Culprit]) -> Sequence[Case]:
        return rerun(reduce(without, culprits, scenario))

    def remains(case: Case, culprits: Iterable[Culprit]) -> bool:
        return any(case.is_same(again, cases) for again in cases_without(frozenset(culprits)))

    for case in cases:
        told = [
            (entry, culprit) for entry, culprit in case.suspects if case.was_told(entry, report)
        ]
        causes = (entry for entry, culprit in told if not remains(case, [culprit]))
        if (cause := next(causes, None)) is None and len(told) > 1:
            # Each of several may be enough by itself, so take them out one after another.
            culprits = [culprit for _, culprit in told]
            causes = (
                told[n][0] for n in range(1, len(told)) if not remains(case, culprits[: n + 1])
            )
            cause = next(causes, None)
        case.violation.excused_by = cause.name if cause else None


def excuse(recorder: Recorder, rule: Rule, subject: str, train: Train | None) -> str | None:
    """The first listed fault that could explain a violation now. Only `settle` can confirm it."""
    return next((entry.name for entry, _ in suspects(Breach(recorder, rule, subject, train))), None)
