"""A sheet's reachable states, and the faults that only a search can find."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

from crossbuck.files.problems import Problem
from crossbuck.vital.locking_sheet import Sheet
from crossbuck_lever_frame.analysis.states import ALL_NORMAL, Frame, Part, Work, each
from crossbuck_lever_frame.analysis.trials import Trials
from crossbuck_lever_frame.vital.engine import Locking

MOST_STATES = 100_000
SAMPLE_STATES = 100
"""How many are listed when they cannot all be."""
SEARCH_STEPS = 5_000_000
TRIAL_STEPS = 8_000_000
ROUND_STEPS = (1_000, 3_000, 10_000, 10_000, 30_000, 100_000, 300_000)
"""What each trial may spend. Easy levers are settled before a hard one can take all the work."""


class State(NamedTuple):
    reversed: list[int]
    free: list[int]


@dataclass
class Exploration:
    states: list[State] = field(default_factory=list)
    count: int | None = None
    """How many states can be reached, if that is known."""
    problems: list[Problem] = field(default_factory=list)
    """Each is proved."""
    unchecked: list[str] = field(default_factory=list)
    """What was neither proved sound nor proved faulty."""

    @property
    def complete(self) -> bool:
        """Every reachable state is in `states`."""
        return len(self.states) == self.count


def explore(sheet: Sheet, most_states: int = MOST_STATES) -> Exploration:
    frame, found = Frame(Locking(sheet)), Exploration()
    work = Work(SEARCH_STEPS)
    searched, too_large = [], 0
    for group in frame.groups():
        free, whole = Part(frame, group, work).search(most_states)
        if whole:
            searched.append(free)
            found.problems += _faults(sheet, frame, group, free)
        else:
            too_large |= group
    if too_large:
        _try_levers(sheet, frame, too_large, found)
    else:
        found.count = prod(map(len, searched))

    if found.count and found.count <= most_states:
        listed = {ALL_NORMAL: 0}
        for free in searched:
            listed = {a | b: listed[a] | free[b] for a in listed for b in free}
    else:
        listed, _ = Part(frame, frame.whole, Work(SEARCH_STEPS)).search(SAMPLE_STATES)
    states = (State(frame.numbers(state), frame.numbers(free)) for state, free in listed.items())
    found.states = sorted(states, key=lambda state: (len(state.reversed), state.reversed))
    found.problems.sort(key=lambda problem: problem.line or 0)
    return found


def _faults(sheet: Sheet, frame: Frame, group: int, free: dict[int, int]) -> Iterator[Problem]:
    """The faults of a group whose every state is known."""
    pulled = 0
    for state in free:
        pulled |= state
    for number in frame.numbers(group & ~pulled):
        yield _never_pulled(sheet, number)
    if not any(_one_way_locks(sheet, frame, group)):
        return
    returning, queue = {ALL_NORMAL}, [ALL_NORMAL]
    for state in queue:
        for bit in each(group):
            if free.get(state ^ bit, 0) & bit and state ^ bit not in returning:
                returning.add(state ^ bit)
                queue.append(state ^ bit)
    blamed = 0
    for state in queue:
        for bit in each(free[state] & ~blamed):
            if state ^ bit not in returning:
                blamed |= bit
                yield _no_way_back(sheet, frame.numbers(bit)[0], frame.numbers(state ^ bit))


def _one_way_locks(sheet: Sheet, frame: Frame, levers: int) -> Iterator[list[tuple[int, bool]]]:
    """For each lock that holds a lever at one end only, the places that engage it, that lever last.

    Under any other lock a move can be undone at once, since the stroke back passes through the same
    position. So a frame with none of these has a way back from every state.
    """
    for owner in frame.numbers(levers):
        for term in sheet.levers[owner].locks_both_ways:
            places = {c.lever: c.end == "reversed" for c in term.when} | {owner: True}
            if term.lever in places and term.lever in frame.bits:
                order = sorted(places.keys() & frame.bits, key=lambda n: (n == term.lever, n))
                yield [(frame.bits[number], places[number]) for number in order]


def _try_levers(sheet: Sheet, frame: Frame, levers: int, found: Exploration) -> None:
    trials, work = Trials(frame), Work(TRIAL_STEPS)
    open_levers = frame.numbers(levers)
    one_way = list(_one_way_locks(sheet, frame, levers))
    blamed: set[int] = set()
    for steps in ROUND_STEPS:
        answers = {n: trials.can_pull(frame.bits[n], steps, work) for n in open_levers}
        found.problems += [_never_pulled(sheet, n) for n in answers if answers[n] is False]
        open_levers = [n for n in answers if answers[n] is None]
        for moves in one_way:
            number = frame.numbers(moves[-1][0])[0]
            if number not in blamed and (state := trials.dead_end(moves, steps, work)):
                blamed.add(number)
                found.problems.append(_no_way_back(sheet, number, frame.numbers(state)))
    if open_levers := frame.numbers(frame.state(open_levers) & ~trials.pulled):
        found.unchecked.append(f"whether these levers can ever be pulled: {_listed(open_levers)}")
    if held := sorted({frame.numbers(moves[-1][0])[0] for moves in one_way} - blamed):
        reason = f"since these levers are held at one end only: {_listed(held)}"
        found.unchecked.append(f"whether every state has a way back, {reason}")


def _never_pulled(sheet: Sheet, number: int) -> Problem:
    message = f"lever {sheet.label(number)} can never be pulled"
    return Problem(message, sheet.file, sheet.levers[number].line)


def _no_way_back(sheet: Sheet, number: int, reverse: list[int]) -> Problem:
    trap = f"with {_listed(reverse)} reversed, there is no way back to all normal"
    message = f"lever {sheet.label(number)} leads to a dead end: {trap}"
    return Problem(message, sheet.file, sheet.levers[number].line)


def _listed(numbers: list[int]) -> str:
    return " ".join(map(str, numbers))
