"""The last safe moment to start the road's lights for a train."""

import math

from crossbuck.site import margins
from crossbuck.site.layout import Approach
from crossbuck.site.model import Site
from crossbuck.site.sensors import AxleCounter, Geophones, Sensor

SPEED_ERROR = 0.02
"""A sensor that measures speed reads low by no more than this share."""
MEASURED_OVER_M = 1
"""A wheel is counted within this distance of where its speed was measured."""


def _fastest_m_s(site: Site, sensor: Sensor, measured_m_s: float | None) -> float:
    line = site.line
    trusted = isinstance(sensor, AxleCounter) and sensor.measures_speed
    if measured_m_s is None or not trusted or not site.pins.times_edges:
        return line.speed_m_s
    counted_m_s = math.sqrt(measured_m_s**2 + 2 * line.acceleration_m_s2 * MEASURED_OVER_M)
    return min(counted_m_s * (1 + SPEED_ERROR), max(line.speed_m_s, measured_m_s))


def running_s(site: Site, one: str, other: str) -> float:
    """The least time from a train being counted at one sensor until it is at another."""
    first, second = site.sensors[one], site.sensors[other]
    apart_m = abs(first.at_m - second.at_m) - margins.blind_m(first) - margins.blind_m(second)
    return max(0, apart_m) / site.line.speed_m_s


def may_wait_s(site: Site, way: Approach, name: str, measured_m_s: float | None) -> float:
    """How long the road can stay open after a sensor counts a train in.

    The train is taken to accelerate as hard as it can, and every message to be as late as it can.
    """
    if site.timing.close == "strike-in":
        return 0
    sensor = site.sensors[name]
    speed_m_s = _fastest_m_s(site, sensor, measured_m_s)
    front_m = abs(sensor.at_m) - margins.blind_m(sensor)
    to_road_s = site.line.least_time_s(front_m - site.road_width_m / 2, speed_m_s)
    wait_s = to_road_s - margins.full_warning_s(site) - margins.counting_s(site, sensor)
    if way.home:
        # The driver should find the signals clear, or the train slows and holds the road longer.
        sight_m = max(way.first_sight_m, way.home.distance_m + margins.slows_from_m(site))
        to_sight_s = site.line.least_time_s(front_m - sight_m, speed_m_s)
        news_s = margins.HARDWARE_S + (sensor.confirm_s if isinstance(sensor, Geophones) else 0)
        if site.radio:
            news_s += site.radio.lease_s / 2  # a guess, on which only the train's speed depends
        wait_s = min(wait_s, to_sight_s - margins.clearing_s(site) - news_s)
    return wait_s
