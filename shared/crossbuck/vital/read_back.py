"""Proving outputs by the inputs that read them back.

A fault stands until the input is seen right in the state that it failed in. An input that is
stuck cannot be told from a relay that is, so an alarm names the input, whose name holds both.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from crossbuck.vital.logic import Inputs, Now, Stopwatch
from crossbuck.vital.reasons import Reason, Why

FAULTS = {False: Why.OUTPUT_STUCK_ON, True: Why.OUTPUT_DEAD}
"""By the state that an output was switched to, and did not show."""


class ReadBackPlan(NamedTuple):
    output: str
    input: str
    when_on: bool


class ReadBack:
    def __init__(self, plan: ReadBackPlan) -> None:
        _, self.name, self.when_on = plan
        self.failed_to_show: set[bool] = set()
        self._switched_on = False
        self._wrong = Stopwatch()

    def shows(self, inputs: Inputs, on: bool) -> bool:
        return inputs.levels.get(self.name) == (on == self.when_on)

    def compare(self, now: Now, inputs: Inputs, on: bool, answer_s: float) -> None:
        # An answer that is overdue counts even if the output is switched back in this same step.
        for switched_on in (self._switched_on, on):
            if switched_on != self._switched_on:
                self._switched_on, self._wrong = switched_on, Stopwatch()
            if is_right := self.shows(inputs, switched_on):
                self.failed_to_show.discard(switched_on)
            if self._wrong.held(now, not is_right, answer_s):
                self.failed_to_show.add(switched_on)


class ReadBacks:
    """All of one station's, by output. An output that has none is taken on trust."""

    def __init__(self, plans: Iterable[ReadBackPlan], answer_s: float) -> None:
        self._each = {plan.output: ReadBack(plan) for plan in plans}
        self._answer_s = answer_s

    def shows(self, inputs: Inputs, output: str, on: bool) -> bool:
        """It reads as on, or as off. An input that has failed shows neither."""
        return output not in self._each or self._each[output].shows(inputs, on)

    def proves_off(self, inputs: Inputs, output: str) -> bool:
        """It reads as off, and read as on when it last should have."""
        is_blind = output in self._each and True in self._each[output].failed_to_show
        return self.shows(inputs, output, on=False) and not is_blind

    def compare(self, now: Now, inputs: Inputs, outputs: Mapping[str, bool]) -> tuple[Reason, ...]:
        """Take the outputs of each step, and return the alarms."""
        for output, each in self._each.items():
            each.compare(now, inputs, outputs[output], self._answer_s)
        return tuple(
            Reason(FAULTS[state], each.name)
            for each in self._each.values()
            for state in sorted(each.failed_to_show)
        )
