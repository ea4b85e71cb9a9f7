"""A train's wheels, and the real detector that counts them."""

from crossbuck.runtime.clock import Clock
from crossbuck.site.model import Site
from crossbuck.vital.logic import Inputs
from crossbuck_detector.vital.logic import Detector
from tests.support.planned import planned

HEADS = ("axles.west-clear", "axles.east-clear")
SPACING_M = 0.2


def axle_site(speed_kmh, pins, **more):
    sensors = {"axles": {"type": "axle-counter", "at_m": -900, "spacing_m": SPACING_M}}
    line = {"speed_kmh": speed_kmh}
    return Site(name="line", line=line, sensors=sensors, pins=pins, **more)


def edges(cars, speed_m_s):
    """An eastbound train of 20 m bogie cars, as (seconds, head, is clear), in order."""
    axles_m = [20 * car + at_m for car in range(cars) for at_m in (2, 4.5, 15.5, 18)]
    return sorted(
        ((axle_m + SPACING_M * (head + 1.5 * clear)) / speed_m_s, head, clear)
        for axle_m in axles_m
        for head in (0, 1)
        for clear in (False, True)
    )


def counted(site, readings):
    step = planned(Detector)(site, "detector").step(
        Clock().now_s() + 100, Inputs(readings=readings)
    )
    return step.state.sensors["axles"]
