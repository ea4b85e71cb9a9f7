"""The line and tracks sections of a site file."""

from pydantic import Field

from crossbuck.site.fields import OneOrMore, Settings
from crossbuck.vital import motion
from crossbuck.vital.names import SIDES, Side

HERD_M_S = 2.5


class Line(Settings):
    """What trains can do here. Every margin rests on these figures."""

    speed_kmh: float = Field(ge=5, le=200)
    """No train is faster."""
    acceleration_m_s2: float = Field(0.3, ge=0.01, le=3)
    """No train accelerates harder."""
    braking_m_s2: float = Field(0.5, ge=0.05, le=3)
    """Every train can brake this hard."""

    @property
    def speed_m_s(self) -> float:
        return motion.m_s(self.speed_kmh)

    @property
    def walking_m_s(self) -> float:
        """Beams take what is no faster than this for a herd, unless that is a train's pace here."""
        return min(HERD_M_S, self.speed_m_s / 2)

    @property
    def braking_distance_m(self) -> float:
        return motion.braking_distance_m(self.speed_m_s, self.braking_m_s2)

    @property
    def plan(self) -> motion.LinePlan:
        return motion.LinePlan(
            self.speed_m_s, self.acceleration_m_s2, self.braking_m_s2, self.walking_m_s
        )

    def least_time_s(self, distance_m: float, speed_m_s: float) -> float:
        return motion.least_time_s(distance_m, speed_m_s, self.acceleration_m_s2, self.speed_m_s)


class Track(Settings):
    """A track, running west to east."""

    trains_from: OneOrMore[Side] = Field(SIDES, min_length=1)
    """The sides that trains come from."""
