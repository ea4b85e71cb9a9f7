"""Whether an engine's odometer shows that its brake works."""

import math

from crossbuck.vital.logic import Now
from crossbuck_train_stop.vital.odometer import Odometer
from crossbuck_train_stop.vital.plan import CabPlan

LEAST_LOSS_M_S = 1
"""A train under its brake must lose this much speed in the time that twice as much should take."""


class BrakeCheck:
    def __init__(self, odometer: Odometer, plan: CabPlan) -> None:
        self._odometer = odometer
        self._allowed_s = plan.trip_s + 2 * LEAST_LOSS_M_S / plan.weakest_m_s2 + odometer.standing_s
        self._due_s = math.inf
        self._due_m_s = 0.0

    def has_failed(self, now: Now) -> bool:
        return now.reached(self._due_s) and self._odometer.speed_m_s > max(0, self._due_m_s)

    def follow(self, now: Now, braking: bool) -> None:
        speed_m_s = self._odometer.speed_m_s
        if not braking or not speed_m_s:
            self._due_s = math.inf
        elif self._due_s == math.inf or now.reached(self._due_s):
            self._due_s, self._due_m_s = now.s + self._allowed_s, speed_m_s - LEAST_LOSS_M_S
            now.reached(self._due_s)
