"""Driving a pair of arms, and proving where they are by their limit switches."""

import math
from collections.abc import Collection
from typing import Literal

from crossbuck.vital.logic import Inputs, Now
from crossbuck.vital.messages import ArmPosition
from crossbuck_barrier.vital.plan import ArmsPlan
from crossbuck_barrier.vital.switches import LimitSwitch

End = Literal["up", "down"]
OTHER: dict[End, End] = {"up": "down", "down": "up"}
DEAD_TIME_S = 0.25
"""A motor rests this long between runs, so that both sides of its bridge are never on together."""


class Drive:
    def __init__(self, arms: ArmsPlan, answer_s: float = 1, stuck: Collection[str] = ()) -> None:
        self.name = name = arms.name
        self.plan = arms
        self.switches: dict[End, LimitSwitch] = {
            "up": LimitSwitch(f"{name}.up", arms.raise_s, f"{name}.up" in stuck),
            "down": LimitSwitch(f"{name}.down", arms.lower_s, f"{name}.down" in stuck),
        }
        # One that is found made has not been seen to change, and could be crossed with `up`.
        self.switches["down"].is_early = True
        self.switches["down"].may_change_over = arms.may_change_over
        self.proved: End | None = None
        self.never_reached: set[End] = set()
        """The ends that it failed to reach on its last try."""
        self.travel = 1.0
        """An estimate, from 0 at the top to 1 at the bottom."""
        self._answer_s = answer_s
        self._target: End | None = None
        self._going: End | None = None
        self._started_s = self._sensed_s = 0.0
        self._rests_until_s = -math.inf

    @property
    def position(self) -> ArmPosition:
        if self.proved:
            return self.proved
        if self._going is None or self._going in self.never_reached:
            return "between"
        return "raising" if self._going == "up" else "lowering"

    @property
    def reads_down(self) -> bool:
        """Enough to leave the arms where they are, though it may prove nothing."""
        up, down = self.switches["up"], self.switches["down"]
        return (up.level, down.level) == (0, 1) and not down.is_stuck

    def sense(self, now: Now, inputs: Inputs) -> None:
        self._reckon(now)
        up, down = self.switches["up"], self.switches["down"]
        up.read(inputs)
        down.read(inputs)
        up.compare(now, down, self._target == "down", self._answer_s)
        down.compare(now, up, self._target == "up", self._answer_s)
        self.proved = None
        if down.is_believed and up.level == 0:
            self.proved = "down"
        elif up.is_believed and (down.level == 0 or down.is_stuck):
            self.proved = "up"  # a failed `down` holds trains, and need not shut the road
        if self.proved:
            self.never_reached.discard(self.proved)
            self.travel = float(self.proved == "down")
            self.switches[self.proved].to_go, self.switches[OTHER[self.proved]].to_go = 0, 1

    def _reckon(self, now: Now) -> None:
        """Where the time since the last step has taken the arms."""
        if self._going:
            moved = (now.s - self._sensed_s) / self.switches[self._going].travel_s
            self.travel = min(1, max(0, self.travel + (moved if self._going == "down" else -moved)))
            self.switches[self._going].arms_came(moved)
            self.switches[OTHER[self._going]].arms_went(moved)
        elif self.proved:
            self.switches[OTHER[self.proved]].arms_are_at_other_end(now)
        self._sensed_s = now.s

    def drive(self, now: Now, target: End | None, is_opposed: bool = False) -> dict[str, bool]:
        """The outputs that take the arms to an end. With no target, nothing is powered.

        A motor `is_opposed` while the relay that drives it the other way may be on.
        """
        self._target = target
        self._go(now, None if target == self.proved else target, is_opposed)
        if self._going and (ahead := self.switches[self._going]).level == 1:
            now.reached(now.s + ahead.runs_on_s)
        if self.plan.is_motor:
            going = self._going
            return {f"{self.name}.raise": going == "up", f"{self.name}.lower": going == "down"}
        if self.name == "entry":
            return {"entry.raise": target == "up"}
        return {"exit.lower": target == "down"}

    def _go(self, now: Now, wanted: End | None, is_opposed: bool) -> None:
        if self._going and self._going != wanted:
            self._rest(now, DEAD_TIME_S)
        if self._going and (is_opposed or now.reached(self._late_s(self._going))):
            self.never_reached.add(self._going)
            self._rest(now, self.plan.retry_s)
        if wanted and not (self._going or is_opposed) and now.reached(self._rests_until_s):
            self._going, self._started_s = wanted, now.s
            now.reached(self._late_s(wanted))

    def _rest(self, now: Now, for_s: float) -> None:
        self._going = None
        if self.plan.is_motor:
            self._rests_until_s = now.s + for_s

    def _late_s(self, end: End) -> float:
        return self._started_s + self.switches[end].travel_s + self.plan.overrun_s
