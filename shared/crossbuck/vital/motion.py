"""How far and how fast a train can go."""

import math
from typing import NamedTuple


def m_s(speed_kmh: float) -> float:
    return speed_kmh / 3.6


def braking_distance_m(speed_m_s: float, braking_m_s2: float) -> float:
    return speed_m_s**2 / (2 * braking_m_s2)


def least_time_s(
    distance_m: float, speed_m_s: float, acceleration_m_s2: float, limit_m_s: float
) -> float:
    """The time to cover a distance when accelerating as hard as allowed, up to a limit."""
    if distance_m <= 0:
        return 0.0
    if speed_m_s >= limit_m_s:
        return distance_m / speed_m_s
    final_m_s = min(limit_m_s, math.sqrt(speed_m_s**2 + 2 * acceleration_m_s2 * distance_m))
    accelerating_m = (final_m_s**2 - speed_m_s**2) / (2 * acceleration_m_s2)
    return (final_m_s - speed_m_s) / acceleration_m_s2 + (distance_m - accelerating_m) / limit_m_s


class LinePlan(NamedTuple):
    """What trains can do here."""

    speed_m_s: float
    acceleration_m_s2: float
    braking_m_s2: float
    walking_m_s: float

    def least_time_s(self, distance_m: float, speed_m_s: float) -> float:
        return least_time_s(distance_m, speed_m_s, self.acceleration_m_s2, self.speed_m_s)
