"""The camera's word: the verdict on its latest picture, for as long as that picture is new."""

import math
from typing import NamedTuple

from crossbuck.vital.logic import Inputs, Logic, Now, Step, Stopwatch
from crossbuck.vital.messages import BarrierState, CameraState
from crossbuck.vital.names import BARRIER, SIGHT_PIN
from crossbuck.vital.reasons import Reason, Why
from crossbuck_camera.vital.sight import LEVELS, Sight

NO_PICTURE = Sight(verdict="unknown", cause="no-picture")
BRIEF_BLINDNESS_S = 5
"""A passing headlight needs no person."""
SETTLE_S = 1
"""Pictures must be clear for this long without a break, since any one can miss an obstacle."""


class CameraPlan(NamedTuple):
    timeout_s: float
    reports_per_s: float
    lease_s: float


class CameraLogic(Logic):
    def __init__(self, plan: CameraPlan, stored: bytes | None = None) -> None:
        self.plan = plan
        self._latest = self._said = NO_PICTURE
        self._unsaid: Sight | None = None
        """Something that was seen between two reports, and must not be lost."""
        self._taken_s = self._said_s = -math.inf
        self._began_s = self._clear_since_s = math.inf
        self._blind = Stopwatch()
        self._occupied = Stopwatch()

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now = Now(now_s)
        self._began_s = min(self._began_s, now_s)
        is_train = self._is_taken_for_a_train(now_s, inputs)
        for at_s, pin, level in inputs.readings:
            # After a freeze, the last level is read again as if it were new.
            if pin == SIGHT_PIN and at_s > self._began_s:
                known = level is not None and level in range(len(LEVELS))
                sight = LEVELS[int(level or 0)] if known else NO_PICTURE
                self._see(min(at_s, now_s), sight, is_train)
        if now.reached(self._taken_s + self.plan.timeout_s):
            self._take(NO_PICTURE)

        news = self._unsaid or self._latest
        if news != self._said and self._may_report(now):
            self._said, self._said_s, self._unsaid = news, now_s, None
            if self._latest != news:
                self._may_report(now)  # not yet, but asking sets the deadline for the next report
        said = self._said
        self._occupied.held(now, said.verdict == "occupied", 0)
        is_blind = self._blind.held(now, said.verdict == "unknown", BRIEF_BLINDNESS_S)
        state = CameraState(
            verdict=said.verdict,
            cause=said.cause,
            names_a_train=said.names_a_train,
            alarms=(Reason(Why.CAMERA_BLIND, (said.cause or "").replace("-", " ")),) * is_blind,
        )
        return Step({}, state, now.next_deadline_s)

    def _may_report(self, now: Now) -> bool:
        return now.reached(self._said_s + 1 / self.plan.reports_per_s)

    def _is_taken_for_a_train(self, now_s: float, inputs: Inputs) -> bool:
        """Then `clear` permits nothing new, and a wait would stop a second train for nothing."""
        barrier = inputs.state_of(BARRIER, BarrierState)
        # After a whole lease, any fresh word of the barrier's was said knowing of `occupied`.
        has_heard = now_s >= self._occupied.since_s + self.plan.lease_s
        return has_heard and barrier is not None and barrier.zone == "clear"

    def _see(self, taken_s: float, sight: Sight, is_train: bool) -> None:
        if taken_s > self._taken_s + self.plan.timeout_s:
            self._take(NO_PICTURE)  # a gap is a break, even if no step fell inside it
        self._taken_s = taken_s
        if sight.verdict != "clear":
            self._take(sight)
            return
        # Timed by the pictures, so that one clear picture and then silence proves nothing.
        self._clear_since_s = min(self._clear_since_s, taken_s)
        has_left = is_train and self._latest.verdict == "occupied"
        if has_left or taken_s >= self._clear_since_s + SETTLE_S:
            self._latest = sight

    def _take(self, sight: Sight) -> None:
        """Anything but clear."""
        self._latest, self._clear_since_s = sight, math.inf
        if self._said.verdict == "clear":
            self._unsaid = self._unsaid or sight
