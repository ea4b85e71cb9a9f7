"""Axle counters."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from crossbuck.site.line import Line
from crossbuck.site.sensors.base import BaseSensor, Shortest, Weakness, debounce_faults, just_under

LONGEST_AXLE_GAP_M = 24
CLOSEST_AXLES_M = 1
WHEEL_SPACINGS = 2.5
"""A wheel covers one head or the other over this many times their spacing."""


class AxleCounter(BaseSensor):
    """Two wheel sensors, close enough for one wheel to cover both. Every axle counts."""

    type: Literal["axle-counter"]
    spacing_m: float = Field(0.2, ge=0.05, le=0.5)
    """Between the two heads."""
    debounce_s: float = Field(0.001, ge=0, le=0.1)
    """A change that lasts less than this is noise."""
    measures_speed: bool = False
    """Trust its speed, so that the road stays open longer for a slow train."""

    meaning: ClassVar = "1 while this head is free; 0 while a wheel covers it"
    counts_axles: ClassVar = True
    has_overlapping_heads: ClassVar = True

    @property
    def times_trains(self) -> bool:
        return self.measures_speed

    @property
    def sensing_s(self) -> float:
        return self.debounce_s

    @property
    def limits(self) -> str:
        return ""

    def shortest(self, is_sole_guard: bool) -> Shortest:
        # A wheel is taken to cover a head for 1.5 spacings, and so both heads for half of one.
        return Shortest(self.spacing_m / 2, "a wheel covers both heads")

    def faults(self, line: Line) -> Iterator[tuple[str, str]]:
        return debounce_faults(self.debounce_s, self.spacing_m, line)

    def weaknesses(self, line: Line, reading_s: float) -> Iterator[Weakness]:
        widest_m = CLOSEST_AXLES_M / WHEEL_SPACINGS
        if self.spacing_m >= widest_m:
            cause = (
                f"two wheels {CLOSEST_AXLES_M} m apart would cover it together, and count as one"
            )
            remedy = f"set the heads {just_under(widest_m, 100):g} m apart or less"
            yield Weakness("spacing_m", cause, remedy)
