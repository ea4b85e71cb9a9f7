"""Proving the road's red lights."""

from crossbuck.vital.logic import Now, Stopwatch


class LampProof:
    def __init__(self, answer_s: float, is_stuck: bool = False) -> None:
        self.lit = False
        self.faulty = False
        self.is_stuck = is_stuck
        self._answer_s = answer_s
        self._dark = Stopwatch()
        self._unasked = Stopwatch()

    def sense(self, now: Now, switched_on: bool, says_lit: float | None) -> None:
        # An input that says lit while the reds are off would say so while they were broken too.
        unasked = self._unasked.held(now, says_lit == 1 and not switched_on, self._answer_s)
        self.is_stuck = says_lit != 0 and (self.is_stuck or unasked)
        self.lit = switched_on and says_lit == 1 and not self.is_stuck
        dark = self._dark.held(now, switched_on and not self.lit, self._answer_s)
        self.faulty = not self.lit and (self.faulty or dark or self.is_stuck)
