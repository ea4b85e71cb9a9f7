"""What an entry on the list is, and what it is shown of a violation."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from crossbuck.site.model import Site
from crossbuck.vital.reasons import Why
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import Rule
from crossbuck_simulator.scenario import Fault, Scenario, Walker
from crossbuck_simulator.train import Train

JUST_NOW_S = 5
SEQUENCE_S = 60
"""A fault of the arms or lights that ended longer ago than this explains nothing."""
PASSAGE_S = 300


class Trait(NamedTuple):
    """One key of a train's plan, and its harmless value."""

    train: str
    key: str
    harmless: object = None


Culprit = Fault | Walker | Trait


def without(scenario: Scenario, culprit: Culprit) -> Scenario:
    trains = tuple(
        plan.model_copy(update={culprit.key: culprit.harmless})
        if isinstance(culprit, Trait) and plan.id == culprit.train
        else plan
        for plan in scenario.trains
    )
    faults = tuple(fault for fault in scenario.faults if fault != culprit)
    walkers = tuple(walker for walker in scenario.walkers if walker != culprit)
    return scenario.model_copy(update={"trains": trains, "faults": faults, "walkers": walkers})


@dataclass(frozen=True)
class Breach:
    recorder: Recorder
    rule: Rule
    subject: str
    train: Train | None
    signal: str = ""
    misled_s: Mapping[int, float] = field(default_factory=dict)
    """When each track's sensors were last misled, if ever."""

    @property
    def site(self) -> Site:
        return self.recorder.world.site

    @property
    def inside_s(self) -> float:
        """How long its train has been on the line."""
        return self.recorder.world.now_s - self.train.entered_s if self.train else 0

    @property
    def is_of_a_train(self) -> bool:
        """A train met a road that was not shut for it."""
        return bool(self.train) and self.subject in ("warning", "arms down", "entry")

    def faults(
        self, kinds: Collection[str], parts: Collection[str], within_s: float
    ) -> list[Fault]:
        return self.recorder.world.strikes(kinds, parts, within_s)


Find = Callable[[Breach], Iterable[Culprit]]


class Entry(NamedTuple):
    name: str
    remedy: str
    find: Find
    alarms: tuple[Why, ...] = ()
    """One of these must be raised, since the crossing can know of the fault."""
    told_within_s: float = 0
    """How long after the violation that may be."""


ENTRIES: dict[str, Entry] = {}


def entry(name: str, remedy: str, *alarms: Why, told_within_s: float = 0) -> Callable[[Find], Find]:
    def register(find: Find) -> Find:
        ENTRIES[name] = Entry(name, remedy, find, alarms, told_within_s)
        return find

    return register


def suspects(breach: Breach) -> list[tuple[Entry, Culprit]]:
    return [(each, culprit) for each in ENTRIES.values() for culprit in each.find(breach)]


COMES_ON = ("pin-high", "pins-swapped")
FIT_SIGNALS = "Fit train signals, so that the train can be held."
