"""Infrared beams."""

import math
from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from crossbuck.site.line import Line
from crossbuck.site.sensors.base import (
    SHORTEST_VEHICLE_M,
    BaseSensor,
    Shortest,
    Weakness,
    debounce_faults,
    just_under,
)

LONGEST_GAP_M = 50
"""Trains follow each other no closer than this."""
CAR_GAP_M = 0.8
SHORTEST_CAR_M = 6


class Beam(BaseSensor):
    """Infrared beams across the track. A train counts twice: its front and its tail."""

    type: Literal["beam"]
    heads: int = Field(2, ge=1, le=2)
    """Two beams tell direction. One will do only as the strike-in of a one-way track."""
    spacing_m: float = Field(4, ge=2, le=6)
    """Between the two beams: more than a gap between cars, and less than a car."""
    debounce_s: float = Field(0.01, ge=0, le=0.1)
    """A change that lasts less than this is noise."""
    gap_s: float = Field(1, ge=0, le=3)
    """Light for less than this is a gap between cars, not the train's end."""

    meaning: ClassVar = "1 while light reaches this receiver; 0 while a train breaks the beam"
    sees_bodies: ClassVar = True

    @property
    def tells_direction(self) -> bool:
        return self.heads == 2

    @property
    def head_count(self) -> int:
        return self.heads

    @property
    def sensing_s(self) -> float:
        return self.debounce_s

    @property
    def limits(self) -> str:
        if not self.tells_direction:
            return "A single beam can take two trains for one, and miss a light vehicle."
        return (
            "Beams count only the ends of trains, so they cannot tell a train that has divided, or "
            "a vehicle put on the rails, from the train that was counted in. They do not see flat "
            "wagons: an obstacle sensor or a camera keeps the arms down over trailing ones. A "
            "vehicle shorter than their spacing, or a herd, is not counted but puts the track in "
            "doubt or disturbs it, and a herd that runs as fast as a train can be taken for one."
        )

    def shortest(self, is_sole_guard: bool) -> Shortest:
        if not self.tells_direction:
            return Shortest(SHORTEST_CAR_M, "a short car breaks the beam")
        if is_sole_guard:  # there, a beam that misses the gaps is taken to be stuck
            return Shortest(CAR_GAP_M, "a gap between cars lets light through")
        return Shortest(self.spacing_m, "a train breaks one beam and not the other")

    def faults(self, line: Line) -> Iterator[tuple[str, str]]:
        if self.gap_s * line.speed_m_s > LONGEST_GAP_M:
            most_s = math.floor(10 * LONGEST_GAP_M / line.speed_m_s) / 10
            yield "gap_s", f"this could join two trains: {most_s} s would do"
        yield from debounce_faults(self.debounce_s, self.spacing_m, line)

    def weaknesses(self, line: Line, reading_s: float) -> Iterator[Weakness]:
        dark_s = SHORTEST_VEHICLE_M / line.speed_m_s
        if self.debounce_s >= dark_s:
            cause = (
                f"a {SHORTEST_VEHICLE_M} m vehicle at {line.speed_kmh:g} km/h breaks a beam for "
                f"only {dark_s:.3f} s, so it would be taken for noise"
            )
            remedy = f"set debounce_s to {just_under(dark_s, 1000):g} or less"
            yield Weakness("debounce_s", cause, remedy)
