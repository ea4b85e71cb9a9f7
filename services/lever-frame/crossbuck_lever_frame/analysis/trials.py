"""Proofs about single levers, for a frame with too many states to visit.

A trial works the frame as a signaller would: to move a lever, first move whatever locks it. If
that pulls the lever, the moves are the proof. If it goes round in circles, the levers that it kept
coming back to are searched in full as a `Part`, which can prove that there is no way.
"""

from collections import Counter
from collections.abc import Iterator
from random import Random

from crossbuck_lever_frame.analysis.states import ALL_NORMAL, Frame, Part, Work, each

MOST_PART_STATES = 5_000
CHOICE_STEPS = 10
"""Choosing a lock at random costs about as much as trying this many."""


class Trials:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.pulled = 0
        """Every lever that some lawful move has reversed."""
        self._random = Random(0)
        self._last = ALL_NORMAL

    def can_pull(self, bit: int, steps: int, work: Work) -> bool | None:
        """None if neither answer was proved."""
        if self.pulled & bit:
            return True
        start = self._last if self._random.getrandbits(1) else ALL_NORMAL
        state, asked = self._set(start, bit, bit, steps, work)
        if self.pulled & bit:
            self._last = state
            return True
        for states in self._parts(bit, asked, ALL_NORMAL, steps, work):
            if not any(state & bit for state in states):
                return False
        return None

    def dead_end(self, moves: list[tuple[int, bool]], steps: int, work: Work) -> int | None:
        """The state after putting levers in these places, if it is proved to have no way back."""
        state = ALL_NORMAL
        for bit, reverse in moves:
            state, _ = self._set(state, bit, bit * reverse, steps, work)
        _, asked = self._set(state, self.frame.whole, ALL_NORMAL, steps, work)
        parts = self._parts(moves[-1][0], asked, state, steps, work)
        return state if any(ALL_NORMAL not in states for states in parts) else None

    def _set(
        self, state: int, levers: int, wanted: int, steps: int, work: Work
    ) -> tuple[int, Counter[int]]:
        """Try to set some levers. Gives the state reached, and how often each lever was needed."""
        asked: Counter[int] = Counter()
        until = max(work.left - steps, 0)
        while (wrong := (state ^ wanted) & levers) and work.left > until:
            bit, waiting = self._any(wrong), 0
            while bit and not bit & waiting:
                asked[bit] += 1
                stops = self.frame.stops[bit][state & bit != 0]
                work.spend(CHOICE_STEPS + len(stops))
                against = [mask for mask, reverse in stops if state & mask == reverse]
                if not against:
                    state ^= bit
                    self.pulled |= state
                    break
                waiting |= bit
                bit = self._any(self._random.choice(against))
        return state, asked

    def _parts(
        self, subject: int, asked: Counter[int], start: int, steps: int, work: Work
    ) -> Iterator[dict[int, int]]:
        """All the states of ever larger parts, of one lever and those that were needed most."""
        ranked = [bit for bit, _ in asked.most_common()]
        often = sum(times > 2 for times in asked.values())
        sizes = {min(size, len(ranked)) for size in (4, 8, 12, often, len(ranked))}
        for size in sorted(sizes):
            if work.left <= 0:
                return
            levers, share = subject | sum(ranked[:size]), Work(steps)
            states, whole = Part(self.frame, levers, share).search(MOST_PART_STATES, start & levers)
            work.spend(steps - share.left)
            if not whole:
                return
            yield states

    def _any(self, levers: int) -> int:
        return self._random.choice(list(each(levers))) if levers & (levers - 1) else levers
