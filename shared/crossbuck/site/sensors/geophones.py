"""Geophones."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from crossbuck.site.line import Line
from crossbuck.site.sensors.base import SHORTEST_VEHICLE_M, BaseSensor, Weakness, just_under

FELT_FROM_M = 50
"""A geophone is not sure to feel a train from further."""


class Geophones(BaseSensor):
    """Ground vibration. It cannot tell direction, so it is the strike-in of a one-way track."""

    type: Literal["geophones"]
    heads: int = Field(2, ge=1, le=2)
    """With two geophones, both must be above the threshold."""
    spacing_m: float = Field(10, ge=0, le=100)
    """Between the two geophones."""
    threshold_mm_s: float = Field(gt=0)
    """From `crossbuck calibrate`. Ground differs too much for a default."""
    confirm_s: float = Field(3, ge=0, le=60)
    """Vibration that lasts this long is a train."""
    gap_s: float = Field(90, ge=0, le=600)
    """Bursts less than this far apart are one train."""

    meaning: ClassVar = "ground velocity in mm/s, as a decimal number"
    is_analogue: ClassVar = True

    @property
    def tells_direction(self) -> bool:
        return False

    @property
    def head_count(self) -> int:
        return self.heads

    @property
    def confirming_s(self) -> float:
        return self.confirm_s

    @property
    def threshold(self) -> float:
        return self.threshold_mm_s

    @property
    def sensing_s(self) -> float:
        return self.confirm_s

    @property
    def limits(self) -> str:
        return "Geophones can take two trains for one, and miss a light vehicle."

    def shortest(self, is_sole_guard: bool) -> None:
        return None

    def faults(self, line: Line) -> Iterator[tuple[str, str]]:
        return iter(())

    def weaknesses(self, line: Line, reading_s: float) -> Iterator[Weakness]:
        shakes_m = SHORTEST_VEHICLE_M + 2 * FELT_FROM_M - (self.spacing_m if self.heads == 2 else 0)
        felt_s = shakes_m / line.speed_m_s - reading_s
        if self.confirm_s >= felt_s:
            cause = (
                f"a short train at {line.speed_kmh:g} km/h may be felt for only "
                f"{max(0, felt_s):.1f} s, so it would never be counted"
            )
            most_s = just_under(felt_s, 10)
            lower = f"set confirm_s to {most_s:g} or less"
            yield Weakness("confirm_s", cause, lower if most_s > 0 else "use an axle counter here")
