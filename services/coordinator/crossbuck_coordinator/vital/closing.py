"""The last safe moment to start the road's lights for a train."""

import math

from crossbuck.vital.motion import LinePlan
from crossbuck_coordinator.vital.plan import CoordinatorPlan, SectionPlan

SPEED_ERROR = 0.02
"""A sensor that measures speed reads low by no more than this share."""
MEASURED_OVER_M = 1
"""A wheel is counted within this distance of where its speed was measured."""


def _fastest_m_s(line: LinePlan, measured_m_s: float | None) -> float:
    if measured_m_s is None:
        return line.speed_m_s
    counted_m_s = math.sqrt(measured_m_s**2 + 2 * line.acceleration_m_s2 * MEASURED_OVER_M)
    return min(counted_m_s * (1 + SPEED_ERROR), max(line.speed_m_s, measured_m_s))


def may_wait_s(plan: CoordinatorPlan, section: SectionPlan, measured_m_s: float | None) -> float:
    """How long the road can stay open after a sensor counts a train in.

    The train is taken to accelerate as hard as it can, and every message to be as late as it can.
    """
    if plan.closes_at_once:
        return 0
    speed_m_s = _fastest_m_s(plan.line, measured_m_s if section.times_trains else None)
    wait_s = plan.line.least_time_s(section.to_road_m, speed_m_s) - section.warning_s
    if section.to_sight_m is None:
        return wait_s
    # The driver should find the signals clear, or the train slows and holds the road longer.
    return min(wait_s, plan.line.least_time_s(section.to_sight_m, speed_m_s) - section.clearing_s)
