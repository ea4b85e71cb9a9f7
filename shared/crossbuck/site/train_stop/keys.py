"""The train stop section of a site file, and the curve that its trains brake by."""

from typing import Annotated

from pydantic import Field

from crossbuck.site.fields import Name, OneOrMore, Settings
from crossbuck.vital import motion

TAG_M = 1
"""A tag can be read for this length of track."""
TAGS_APART_M = 4
"""A marker is two tags, whose order tells a train which way it is going."""
LISTENS_UNTIL_M = 50
"""A train that has passed its signal goes on heeding it, until it is this near the road."""
WEAKEST_BRAKES = 0.8
"""The share of the line's braking figure that a train stop may count on."""
PLANNED_BRAKES = 0.7
"""It plans on less, so that even the weakest brakes can catch up with the plan."""


class TrainStop(Settings):
    """Engines that stop by themselves short of a home signal, unless they hear that it is clear."""

    cabs: OneOrMore[Name] = Field(min_length=1, max_length=11)
    """The station on each fitted engine. Each has a radio node to itself."""
    markers_m: tuple[Annotated[float, Field(ge=0, le=20_000)], ...] = Field(
        min_length=3, max_length=16
    )
    """How far before each home its markers lie. One is at 0."""
    nearest_m: float = Field(100, ge=20, le=1000)
    """A train stops no nearer to the signal than this."""
    farthest_m: float = Field(200, ge=40, le=2000)
    """And no further from it than this."""
    power_steps_v: tuple[Annotated[float, Field(gt=0)], ...] = Field(
        (18, 15, 12, 9), min_length=1, max_length=8
    )
    """The motors' voltages, from full power down. After the last, power is off."""
    step_s: float = Field(2, ge=0.1, le=10)
    """From one step down to the next."""
    slow_kmh: float = Field(20, ge=5, le=40)
    """The speed past a signal that clears late, or shows caution."""
    odometer_m: float = Field(1, ge=0.01, le=1)
    """The distance from one edge of the odometer to the next."""
    proved: bool = False
    """The relays of the brake and the power steps are each read back by an input."""

    @property
    def aim_m(self) -> float:
        return (self.nearest_m + self.farthest_m) / 2

    def brakes_from_m(self, speed_m_s: float, braking_m_s2: float) -> float:
        """How far before a signal at stop the brake goes on."""
        return self.aim_m + motion.braking_distance_m(speed_m_s, PLANNED_BRAKES * braking_m_s2)

    def slows_from_m(self, speed_m_s: float, braking_m_s2: float) -> float:
        """How far before it the power starts to come off."""
        stepping_m = len(self.power_steps_v) * self.step_s * speed_m_s
        return self.brakes_from_m(speed_m_s, braking_m_s2) + stepping_m
