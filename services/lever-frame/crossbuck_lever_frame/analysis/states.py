"""The states of a frame at rest, or of a part of it, searched within a fixed amount of work.

A state is an integer with one bit for each reversed lever. Levers are tried one at a time, since a
lever in mid-stroke only ever locks more.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from crossbuck_lever_frame.vital.engine import OTHER_END, Locking

ALL_NORMAL = 0


@dataclass
class Work:
    """Counted in locks tried and not in seconds, so that every machine gives the same answer."""

    left: int

    def spend(self, steps: int) -> bool:
        self.left -= steps
        return self.left >= 0


class Stop(NamedTuple):
    """A move is refused in any state where `state & levers == reversed`."""

    levers: int
    reversed: int


class Frame:
    def __init__(self, locking: Locking) -> None:
        self.bits = {number: 1 << index for index, number in enumerate(locking.sheet.levers)}
        self.whole = sum(self.bits.values())
        self._numbers = {bit: number for number, bit in self.bits.items()}
        self.stops: dict[int, list[list[Stop]]] = {bit: [] for bit in self._numbers}
        """For each lever's bit: those against pulling it, then those against putting it back."""
        for number, bit in self.bits.items():
            for start in OTHER_END:
                patterns = (dict(stop.pattern) for stop in locking.stops[number, start])
                stops = (
                    Stop(self.state(p), self.state(n for n in p if p[n] == "reversed"))
                    for p in patterns
                    if "moving" not in p.values()
                )
                self.stops[bit].append(list(dict.fromkeys(stops)))

    def state(self, numbers: Iterable[int]) -> int:
        return sum(self.bits[number] for number in numbers)

    def numbers(self, levers: int) -> list[int]:
        return [self._numbers[bit] for bit in each(levers)]

    def groups(self) -> list[int]:
        """The sets of levers that have no locking between them, smallest first."""
        groups: list[int] = []
        for bit, (pulling, replacing) in self.stops.items():
            group = bit
            for stop in (*pulling, *replacing):
                group |= stop.levers
            joined = sum(other for other in groups if other & group)
            groups = [*(other for other in groups if not other & group), group | joined]
        return sorted(groups, key=int.bit_count)


class Part:
    """Some levers without the locks that involve any other, so never less free than in the frame.

    What cannot be done in a part cannot be done at all. A whole group loses no lock, and is exact.
    """

    def __init__(self, frame: Frame, levers: int, work: Work) -> None:
        self._work = work
        self._levers = {}
        self._steps = 0
        for bit in each(levers):
            kept = [[s for s in stops if not s.levers & ~levers] for stops in frame.stops[bit]]
            self._levers[bit] = [_merged(stops) for stops in kept]
            self._steps += 1 + max(len(rest) for _, rest in self._levers[bit])
            work.spend(1 + sum(map(len, frame.stops[bit])))

    def free(self, state: int) -> int:
        free = 0
        for bit, ways in self._levers.items():
            (levers, wanted), rest = ways[state & bit != 0]
            if state & levers == wanted and not (rest and any(state & m == r for m, r in rest)):
                free |= bit
        return free

    def search(self, most_states: int, start: int = ALL_NORMAL) -> tuple[dict[int, int], bool]:
        """The free levers in each state, nearest first, and whether those are all the states."""
        free: dict[int, int] = {}
        seen, queue = {start}, [start]
        for state in queue:
            if len(free) == most_states or not self._work.spend(self._steps):
                return free, False
            free[state] = self.free(state)
            if len(queue) <= most_states:
                self._work.spend(free[state].bit_count())
                fresh = [state ^ bit for bit in each(free[state]) if state ^ bit not in seen]
                seen.update(fresh)
                queue += fresh
        return free, True


def each(levers: int) -> Iterator[int]:
    while levers:
        bit = levers & -levers
        yield bit
        levers ^= bit


def _merged(stops: list[Stop]) -> tuple[tuple[int, int], list[Stop]]:
    """Most stops name one lever. Together they are one setting that the frame must be in."""
    normal = reverse = 0
    rest = []
    for stop in stops:
        if stop.levers.bit_count() != 1 or stop.levers & (normal | reverse):
            rest.append(stop)
        elif stop.reversed:
            normal |= stop.levers
        else:
            reverse |= stop.levers
    return (normal | reverse, reverse), rest
