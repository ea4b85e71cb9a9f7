"""Sensors for markers that trains carry."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from crossbuck.site.line import Line
from crossbuck.site.sensors.base import BaseSensor, Shortest, Weakness, debounce_faults


class Markers(BaseSensor):
    """Two heads that sense a marker on the engine and another on the guard's van."""

    type: Literal["markers"]
    spacing_m: float = Field(0.5, ge=0.05, le=2)
    """Between the two heads: less than a marker's length."""
    debounce_s: float = Field(0.005, ge=0, le=0.1)
    """A change that lasts less than this is noise."""

    meaning: ClassVar = "1 while this head is free; 0 while a marker covers it"
    has_overlapping_heads: ClassVar = True

    @property
    def sensing_s(self) -> float:
        return self.debounce_s

    @property
    def limits(self) -> str:
        return "Marker sensors do not see a vehicle that carries no marker."

    def shortest(self, is_sole_guard: bool) -> Shortest:
        return Shortest(self.spacing_m / 2, "a marker covers both heads")

    def faults(self, line: Line) -> Iterator[tuple[str, str]]:
        return debounce_faults(self.debounce_s, self.spacing_m, line)

    def weaknesses(self, line: Line, reading_s: float) -> Iterator[Weakness]:
        return iter(())
