"""Everything that makes a site's sensors unsafe or unworkable."""

import math
from collections.abc import Iterator
from itertools import pairwise

from crossbuck.files.problems import Faults
from crossbuck.site import layout, margins
from crossbuck.site.finding import Checks, Finding
from crossbuck.site.model import Site
from crossbuck.site.sensors.axle_counter import LONGEST_AXLE_GAP_M
from crossbuck.site.sensors.base import SHORTEST_VEHICLE_M
from crossbuck.site.sensors.pins import head_pins
from crossbuck.vital.names import SIDES

FARTHEST_ISLAND_M = 30
"""From the road's edge. Inside the island, the obstacle sensor is not believed."""
REMEDY = "Axle counters do not have these limits: use `type: axle-counter` for the whole track."


def workings(site: Site) -> Faults:
    for track in site.tracks:
        yield from _track(site, track)


def _track(site: Site, track: int) -> Faults:
    names = layout.sensors_along(site, track)
    if len({site.sensors[name].counts_axles for name in names}) > 1:
        yield ("tracks", track), "axle counts cannot be compared with other sensors' train counts"
    for west, east in pairwise(names):
        apart_m = site.sensors[east].at_m - site.sensors[west].at_m
        if apart_m <= (site.sensors[west].spacing_m + site.sensors[east].spacing_m) / 2:
            yield ("sensors", east, "at_m"), f"it overlaps {west}"

    one_way = len(set(site.tracks[track].trains_from)) == 1
    for name in names:
        sensor = site.sensors[name]
        if not sensor.tells_direction and not (one_way and name in layout.strike_ins(site)):
            message = "it cannot tell direction, so it can only be the strike-in of a one-way track"
            yield ("sensors", name), message
        if not sensor.tells_direction and not site.signals:
            yield ("sensors", name), "it can take two trains for one, so fit train signals"
        for key, message in sensor.faults(site.line):
            yield ("sensors", name, key), message
    yield from _island(site, track)


def _island(site: Site, track: int) -> Faults:
    edge_m = site.road_width_m / 2
    ends = []
    for side in SIDES:
        way = layout.approach(site, track, side)
        name = way.sensors[-1] if way.sensors else None
        if name is None or abs(site.sensors[name].at_m) > edge_m + FARTHEST_ISLAND_M:
            yield ("tracks", track), f"it needs an island sensor about 15 m {side} of the road"
            continue
        sensor = site.sensors[name]
        ends.append(sensor)
        nearest_m = math.ceil(edge_m + margins.blind_m(sensor))
        if abs(sensor.at_m) < nearest_m:
            message = f"a train past it could still foul the road: it must be {nearest_m} m out"
            yield ("sensors", name, "at_m"), message
    counts_axles = len(ends) == 2 and ends[0].counts_axles
    if counts_axles and ends[1].at_m - ends[0].at_m < LONGEST_AXLE_GAP_M:
        message = f"a long car could span its island: make it {LONGEST_AXLE_GAP_M} m or longer"
        yield ("tracks", track), message


def findings(site: Site) -> Iterator[Finding]:
    for name, sensor in site.sensors.items():
        modules = (site.pins.module_of(pin) for pin in head_pins(name, sensor))
        reading_s = max((module.delay_s for module in modules if module), default=0)
        for key, cause, remedy in sensor.weaknesses(site.line, reading_s):
            yield Finding(("sensors", name, key), cause, remedy)


def notes(site: Site) -> Iterator[str]:
    for limits in dict.fromkeys(sensor.limits for sensor in site.sensors.values() if sensor.limits):
        names = [name for name, sensor in site.sensors.items() if sensor.limits == limits]
        yield f"{', '.join(names)}: {limits} {REMEDY}"
    yield from _polled_beams(site)


def _polled_beams(site: Site) -> Iterator[str]:
    unseen_m: dict[str, float] = {}
    for name, sensor in site.sensors.items():
        module = site.pins.module_of(head_pins(name, sensor)[0])
        if module and sensor.sees_bodies:
            length_m = (module.delay_s + sensor.sensing_s) * site.line.speed_m_s
            if module.type != "gpio" and length_m > SHORTEST_VEHICLE_M:
                unseen_m[name] = length_m
    if unseen_m:
        yield (
            f"{', '.join(unseen_m)}: A vehicle under {math.ceil(max(unseen_m.values()))} m can "
            "pass between two readings of the module. Lower its timeout_s, or use GPIO."
        )


CHECKS = Checks(workings, findings, notes)
