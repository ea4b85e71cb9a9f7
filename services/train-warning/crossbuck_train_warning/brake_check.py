"""Whether an engine's odometer shows that its brake works."""

import math

from crossbuck.logic import Now
from crossbuck.site.margins import TRIP_S
from crossbuck_train_warning.odometer import Odometer

LEAST_LOSS_M_S = 1
"""A train under its brake must lose this much speed in the time that twice as much should take."""


class BrakeCheck:
    def __init__(self, odometer: Odometer, weakest_m_s2: float) -> None:
        self._odometer = odometer
        self._allowed_s = TRIP_S + 2 * LEAST_LOSS_M_S / weakest_m_s2 + odometer.standing_s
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
