"""Whether a limit switch can be believed.

A weld can begin at any moment, and looks just like arms that have arrived. So a switch that makes
before its arms have been driven for their whole time counts only once they have. One that makes
far too soon, or stays made with the arms at the other end, is stuck until it is seen to break.
"""

import math

from crossbuck.vital.logic import Inputs, Now, Stopwatch

QUICKEST = 0.5
"""No arms take less than this share of their stated time."""
RUN_ON = 0.05
"""Arms whose switch made early are driven for this share more than their stated time."""
CHANGEOVER_S = 0.2
"""Two switches that change within this time are one contact, such as a relay's on a bench."""
ROUNDING = 1e-6


class LimitSwitch:
    def __init__(self, pin: str, travel_s: float, is_stuck: bool) -> None:
        self.pin = pin
        self.travel_s = travel_s
        """The time that the arms take to get here."""
        self.level: float | None = None
        self.to_go = 1.0
        """The share of that time for which they must still be driven, unless they are jammed."""
        self.is_early = False
        """It is made, but the arms may not be here yet."""
        self.is_stuck = is_stuck
        self.permits = True
        """Road or rail may go on its word, so that even a changeover contact must wait."""
        self.may_change_over = True
        """It and its opposite may be one contact."""
        self._is_too_soon = False
        self._left_other_end_s = self._changed_s = self._broke_s = -math.inf
        self._false = Stopwatch()

    @property
    def is_believed(self) -> bool:
        return self.level == 1 and not (self.is_early or self._is_too_soon or self.is_stuck)

    @property
    def has_arms(self) -> bool:
        """It is believed, and they are due here."""
        return self.is_believed and self.to_go < ROUNDING

    @property
    def runs_on_s(self) -> float:
        return (self.to_go + RUN_ON) * self.travel_s

    def arms_came(self, share: float) -> None:
        self.to_go = max(-RUN_ON, self.to_go - share)
        if self.to_go + RUN_ON < ROUNDING:
            self.is_early = False

    def arms_went(self, share: float) -> None:
        self.to_go = min(1, max(0, self.to_go) + share)
        self._note_if_early()

    def arms_are_at_other_end(self, now: Now) -> None:
        self._left_other_end_s = now.s

    def read(self, inputs: Inputs) -> None:
        for at_s, pin, level in inputs.readings:
            if pin == self.pin:
                makes = (self.level, level) == (0, 1)
                if level != self.level:
                    self._changed_s = at_s
                if (self.level, level) == (1, 0):
                    self._broke_s = at_s
                self._take(level)
                if makes:
                    self._note_if_early()
                    self._is_too_soon = at_s < self._left_other_end_s + QUICKEST * self.travel_s
        self._take(inputs.levels.get(self.pin))

    def compare(self, now: Now, other: "LimitSwitch", is_held_there: bool, answer_s: float) -> None:
        """`is_held_there` while the arms are wanted at the other's end."""
        is_changeover = other.level == 0 and abs(self._changed_s - other._changed_s) < CHANGEOVER_S
        if not self.may_change_over:
            # No arms go from end to end so fast, but crossed wires on jammed ones seem to.
            took_s = abs(self._changed_s - other._broke_s)
            self._is_too_soon |= self.level == 1 and took_s < QUICKEST * self.travel_s
        elif is_changeover and not is_held_there:
            self._is_too_soon = False
            self.is_early &= self.permits
        is_false = self._is_too_soon or (other.has_arms and self.level != 0)
        self.is_stuck |= self._false.held(now, is_false, answer_s)

    def _note_if_early(self) -> None:
        self.is_early |= self.to_go >= ROUNDING

    def _take(self, level: float | None) -> None:
        self.level = level
        if level == 0:
            self.is_early = self._is_too_soon = self.is_stuck = False
