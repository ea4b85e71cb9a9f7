"""The locking worked out a second way, so that one slip in the code cannot clear a signal.

This is a tappet frame in bits. Each entry of the sheet is a bar, and each lever's tappet has a
notch for that bar at one end of its travel, at both, or at neither. A bar must have some notch to
lie in, and a tappet in mid-stroke offers none. A move is tried on the whole frame at once, and is
allowed if it leaves no further bar without a notch.

It shares nothing with the engine but the sheet. Keep it so.
"""

from collections import defaultdict
from collections.abc import Mapping

from crossbuck.vital.locking_sheet import Sheet, Term


class SecondOpinion:
    def __init__(self, sheet: Sheet) -> None:
        self._bars = 0
        self._at_normal: dict[int, int] = defaultdict(int)
        self._at_reversed: dict[int, int] = defaultdict(int)
        self._holding: dict[int, int] = defaultdict(int)
        """The bars that bear on a lever both ways. They lie easy while it rests at either end."""
        for row in sheet.rows:
            for term in row.released_by:
                bar = self._new_bar(row.number, term)
                if term.lever != row.number:
                    self._at_reversed[term.lever] |= bar
            for term in row.locks:
                bar = self._new_bar(row.number, term)
                self._at_normal[term.lever] |= bar
            for term in row.locks_both_ways:
                bar = self._new_bar(row.number, term)
                self._holding[term.lever] |= bar

        self._ratchets = 0
        """The bars that hold a lever at one end only."""
        for number in {*self._at_normal, *self._at_reversed, *self._holding}:
            normal, reverse = self._at_normal[number], self._at_reversed[number]
            self._ratchets |= self._holding[number] & (normal | reverse)
            # A bar that lies easy at both ends locks nothing; nor does one in a fixed notch.
            self._bars &= ~(normal & reverse)
            if number not in sheet.levers:
                self._bars &= ~(normal | self._holding[number])
        self._notches = {
            number: {
                "normal": self._at_normal[number] | self._holding[number],
                "reversed": self._at_reversed[number] | self._holding[number],
                "moving": 0,
            }
            for number in sheet.levers
        }

    def may_move(self, positions: Mapping[int, str], lever: int) -> bool:
        if positions[lever] == "moving":
            return False
        before = self._unseated(positions)
        during = self._unseated({**positions, lever: "moving"})
        leaving = self._at_normal if positions[lever] == "normal" else self._at_reversed
        slipping = self._holding[lever] & leaving[lever]
        return not during & ~before & ~slipping

    def is_lawful(self, positions: Mapping[int, str]) -> bool:
        return not self._unseated(positions) & ~self._ratchets

    def _new_bar(self, number: int, term: Term) -> int:
        bar = self._bars + 1
        self._bars |= bar
        self._at_normal[number] |= bar
        for condition in term.when:
            easy = self._at_reversed if condition.end == "normal" else self._at_normal
            easy[condition.lever] |= bar
        return bar

    def _unseated(self, positions: Mapping[int, str]) -> int:
        seated = 0
        for number, notches in self._notches.items():
            seated |= notches[positions[number]]
        return self._bars & ~seated
