"""Which levers may move, and what locks the others.

Each entry of the sheet forbids one pattern of levers, for as long as its conditions hold:

    1 released_by 2        1 reversed, 2 normal
    1 locks 2              1 reversed, 2 reversed
    1 locks_both_ways 2    1 reversed, 2 moving

Mutual and back locking need nothing more, since no lever of a pattern may complete it. Locking is
preliminary because a moving lever counts as standing at both its ends. A lever that the sheet
names but does not have stays normal.
"""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from crossbuck.vital.locking_sheet import Column, End, Sheet, Term

Position = Literal["normal", "reversed", "moving"]
Pattern = tuple[tuple[int, Position], ...]

OTHER_END: dict[Position, End] = {"normal": "reversed", "reversed": "normal"}
VERBS = {"released_by": "is released by", "locks": "locks", "locks_both_ways": "locks"}


class Refusal(NamedTuple):
    by: int
    text: str


class Stop(NamedTuple):
    """A move is refused while the other levers stand like this."""

    pattern: Pattern
    refusal: Refusal


class Locking:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.stops: dict[tuple[int, Position], list[Stop]] = {
            (lever, start): [] for lever in sheet.levers for start in OTHER_END
        }
        """For each lever, and the end that it would leave."""
        self._forbidden: list[Pattern] = []
        for row in sheet.rows:
            for column, term in row.terms:
                self._add(row.number, column, term)

    def refusal(self, positions: Mapping[int, Position], lever: int) -> Refusal | None:
        """Why a lever may not start for its other end. Undoing a forced move is not refused."""
        if positions[lever] == "moving":
            return Refusal(lever, f"Lever {self.sheet.label(lever)} has not finished its stroke.")
        for pattern, refusal in self.stops[lever, positions[lever]]:
            if _shows(positions, pattern):
                return refusal
        return None

    def is_lawful(self, positions: Mapping[int, Position]) -> bool:
        return not any(_shows(positions, pattern) for pattern in self._forbidden)

    def _add(self, owner: int, column: Column, term: Term) -> None:
        ends: dict[int, Position] = {}
        for lever, end in _ends(owner, column, term):
            if ends.setdefault(lever, end) != end:
                return
        if any(end == "reversed" for n, end in ends.items() if n not in self.sheet.levers):
            return
        ends = {n: end for n, end in ends.items() if n in self.sheet.levers}
        starts: dict[int, list[Position]] = {lever: [OTHER_END[end]] for lever, end in ends.items()}
        one_way = False
        if column == "locks_both_ways":
            if term.lever not in self.sheet.levers:
                return
            # With a condition on the held lever itself, it is held at that end only.
            one_way = term.lever in ends
            starts[term.lever] = [ends[term.lever]] if one_way else ["normal", "reversed"]
            ends[term.lever] = "moving"
        # Positions do not tell which way a lever is going, so they cannot break a one-way lock.
        if not one_way:
            self._forbidden.append(tuple(ends.items()))
        for lever in ends:
            others = tuple((n, position) for n, position in ends.items() if n != lever)
            stop = Stop(others, self._explained(lever, owner, column, term))
            for start in starts[lever]:
                self.stops[lever, start].append(stop)

    def _explained(self, lever: int, owner: int, column: Column, term: Term) -> Refusal:
        label = self.sheet.label
        by = term.lever if lever == owner else owner
        how = " both ways" if column == "locks_both_ways" else ""
        conditions = " and ".join(f"{c.lever} is {c.end}" for c in term.when)
        when = f" when {conditions}" if conditions else ""
        entry = f"{owner} {VERBS[column]} {term.lever}{how}{when}"
        if lever == owner and column == "released_by":
            return Refusal(by, f"Lever {label(lever)} needs {label(by)} reversed first: {entry}.")
        return Refusal(by, f"Lever {label(lever)} is locked by {label(by)}: {entry}.")


def _ends(owner: int, column: Column, term: Term) -> Iterator[tuple[int, End]]:
    yield owner, "reversed"
    if column == "locks":
        yield term.lever, "reversed"
    # A lever that waits for itself is never released.
    elif column == "released_by" and term.lever != owner:
        yield term.lever, "normal"
    for condition in term.when:
        yield condition.lever, condition.end


def _shows(positions: Mapping[int, Position], pattern: Pattern) -> bool:
    return all(positions[lever] in (wanted, "moving") for lever, wanted in pattern)
