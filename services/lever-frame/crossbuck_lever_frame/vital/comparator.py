"""The locking, worked out twice in different ways. Nothing is free unless both say so."""

from collections.abc import Mapping

from crossbuck.vital.locking_sheet import Sheet
from crossbuck.vital.messages import LeverPosition
from crossbuck.vital.reasons import Reason, Why
from crossbuck_lever_frame.vital.engine import Locking
from crossbuck_lever_frame.vital.second_opinion import SecondOpinion

DISAGREES = Reason(Why.LOCKING_DISAGREES)


class Comparator:
    def __init__(self, sheet: Sheet) -> None:
        self.first = Locking(sheet)
        self.second = SecondOpinion(sheet)
        self.has_disagreed = False
        """Either may be the wrong one, so this lasts until a restart."""
        self.is_lawful = False
        self.locks: dict[int, Reason] = {}
        """For each lever that may not begin a stroke."""
        self._positions: dict[int, LeverPosition] = {}

    def evaluate(self, positions: Mapping[int, LeverPosition]) -> None:
        if positions == self._positions:
            return
        self._positions, self.locks = dict(positions), {}
        self.is_lawful = self.first.is_lawful(positions)
        self.has_disagreed |= self.is_lawful != self.second.is_lawful(positions)
        for lever in positions:
            refusal = self.first.refusal(positions, lever)
            may_move = self.second.may_move(positions, lever)
            self.has_disagreed |= may_move != (refusal is None)
            if refusal or not may_move:
                by = refusal and Reason(Why.LEVER_LOCKS, str(refusal.by))
                self.locks[lever] = by or DISAGREES

    def culprits(self, positions: Mapping[int, LeverPosition]) -> list[int]:
        """The levers that may be to blame for positions that break the locking."""
        moved = [lever for lever, position in positions.items() if position != "normal"]
        return [n for n in moved if self.first.is_lawful({**positions, n: "normal"})] or moved
