"""A cab's odometer, tag reader and button, and the ways in which each is seen to fail."""

from collections.abc import Iterable

from crossbuck.vital.logic import Now, Reading, Stopwatch
from crossbuck_train_stop.vital.locator import Locator
from crossbuck_train_stop.vital.odometer import Odometer
from crossbuck_train_stop.vital.plan import CabPlan

LONGEST_PRESS_S = 3
STUCK_CHANNEL_M = 20
"""With the brake off, one channel of the odometer may run this far without the other."""


class Senses:
    def __init__(self, plan: CabPlan) -> None:
        self.odometer = Odometer(plan.odometer_m, plan.weakest_m_s2)
        self.locator = Locator(plan)
        self._most_idle_edges = STUCK_CHANNEL_M / (2 * plan.odometer_m)
        self._a, self._b = plan.wires.odometer
        self._tag, self._button = plan.wires.tag, plan.wires.restart
        self._levels: dict[str, float | None] = {}
        self._tag_at_m: float | None = None
        self._is_reader_stuck = False
        self._down = Stopwatch()
        self.was_pressed = self.has_failed = self.is_contradicted = False
        """Each is of the latest readings alone."""

    @property
    def are_readable(self) -> bool:
        is_reading = self._levels.get(self._tag) is not None and not self._is_reader_stuck
        return is_reading and self.odometer.is_readable

    @property
    def is_button_down(self) -> bool:
        return self._levels.get(self._button) == 1

    def is_button_stuck(self, now: Now) -> bool:
        return self._down.held(now, self.is_button_down, LONGEST_PRESS_S)

    def take(self, now: Now, readings: Iterable[Reading], braking: bool) -> None:
        odometer, locator = self.odometer, self.locator
        doubts = odometer.halts + locator.contradictions
        self.was_pressed = self.has_failed = False
        for reading in readings:
            self._read(*reading)
        odometer.follow(now)
        locator.follow(odometer.at_m)
        self.is_contradicted = odometer.halts + locator.contradictions > doubts

        if braking:
            odometer.idle_edges = 0  # an engine at rest may rock on an edge
        self.has_failed |= odometer.idle_edges > self._most_idle_edges
        if self._tag_at_m is not None and abs(odometer.at_m - self._tag_at_m) > locator.give_up_m:
            self._tag_at_m, self._is_reader_stuck, self.has_failed = None, True, True

    def _read(self, at_s: float, pin: str, value: float | None) -> None:
        was, self._levels[pin] = self._levels.get(pin), value
        if pin in (self._a, self._b):
            self.odometer.sense(at_s, self._levels.get(self._a), self._levels.get(self._b))
            # An input that fails only between two steps has still lost edges.
            self.has_failed |= value is None
        elif pin == self._tag:
            self._tag_at_m, self._is_reader_stuck = self.odometer.at_m if value else None, False
            self.has_failed |= value is None
            if value:
                self.locator.read_tag(value, self.odometer.at_m)
        elif pin == self._button:
            # A button that is stuck or tied down restarts nothing.
            self.was_pressed |= (was, value) == (0, 1)
