"""A cab's odometer, tag reader and button, and the ways in which each is seen to fail."""

from collections.abc import Iterable

from crossbuck.logic import Now, Reading, Stopwatch
from crossbuck.site.model import Site
from crossbuck.site.train_stop import WEAKEST_BRAKES
from crossbuck.site.wiring import cab as pins
from crossbuck_train_warning.locator import GIVE_UP_M, Locator
from crossbuck_train_warning.odometer import Odometer

LONGEST_PRESS_S = 3
STUCK_CHANNEL_M = 20
"""With the brake off, one channel of the odometer may run this far without the other."""


class Senses:
    def __init__(self, site: Site, cab: str) -> None:
        assert site.train_stop
        edge_m = site.train_stop.odometer_m
        self.odometer = Odometer(edge_m, WEAKEST_BRAKES * site.line.braking_m_s2)
        self.locator = Locator(site)
        self._most_idle_edges = STUCK_CHANNEL_M / (2 * edge_m)
        self._a, self._b = (f"{cab}.{pin}" for pin in pins.ODOMETER)
        self._tag, self._button = f"{cab}.{pins.TAG}", f"{cab}.{pins.RESTART}"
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
        if self._tag_at_m is not None and abs(odometer.at_m - self._tag_at_m) > GIVE_UP_M:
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
