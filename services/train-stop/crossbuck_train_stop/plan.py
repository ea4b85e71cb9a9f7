"""A cab's plan, from a site."""

from crossbuck.site import margins, plans
from crossbuck.site.model import Site
from crossbuck.site.train_stop import markers, pins
from crossbuck.site.train_stop.keys import (
    LISTENS_UNTIL_M,
    PLANNED_BRAKES,
    TAGS_APART_M,
    WEAKEST_BRAKES,
)
from crossbuck.vital import motion
from crossbuck_train_stop.vital.logic import Cab
from crossbuck_train_stop.vital.plan import CabPins, CabPlan, HomePlan, TagPlan


def make_logic(site: Site, station: str, stored: bytes | None = None) -> Cab:
    return Cab(make_plan(site, station), stored)


def make_plan(site: Site, station: str) -> CabPlan:
    assert site.train_stop
    stop = site.train_stop
    return CabPlan(
        name=station,
        nearest_m=stop.nearest_m,
        farthest_m=stop.farthest_m,
        aim_m=stop.aim_m,
        listens_until_m=LISTENS_UNTIL_M,
        line_speed_m_s=site.line.speed_m_s,
        slow_m_s=motion.m_s(stop.slow_kmh),
        planned_m_s2=PLANNED_BRAKES * site.line.braking_m_s2,
        weakest_m_s2=WEAKEST_BRAKES * site.line.braking_m_s2,
        step_s=stop.step_s,
        trip_s=margins.TRIP_S,
        lease_s=site.timing.lease_s,
        standing_s=site.timing.standing_s,
        odometer_m=stop.odometer_m,
        tags_apart_m=TAGS_APART_M,
        markers_m=tuple(sorted(stop.markers_m)),
        wires=_pins(station, len(stop.power_steps_v)),
        homes=tuple(
            HomePlan(name, signal.station, signal.distance_m, signal.lever is not None)
            for name, signal in site.signals.items()
            if signal.type == "home"
        ),
        tags=tuple(TagPlan(number, *tag) for number, tag in markers.tags(site).items()),
        read_backs=plans.read_backs(site, station),
    )


def _pins(cab: str, power_steps: int) -> CabPins:
    return CabPins(
        odometer=tuple(f"{cab}.{name}" for name in pins.ODOMETER),
        tag=f"{cab}.{pins.TAG}",
        restart=f"{cab}.{pins.RESTART}",
        power=tuple(f"{cab}.{pins.power(step + 1)}" for step in range(power_steps)),
        brake_off=f"{cab}.{pins.BRAKE_OFF}",
        clear_lamp=f"{cab}.{pins.CLEAR_LAMP}",
    )
