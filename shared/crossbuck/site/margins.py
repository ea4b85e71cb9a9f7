"""Whether a site's distances leave time to warn the road and room to stop a train."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck.files.problems import Key
from crossbuck.site import links
from crossbuck.site.layout import Approach, approaches
from crossbuck.site.model import Site
from crossbuck.site.sensors.keys import Sensor
from crossbuck.site.signals.keys import Signal
from crossbuck.site.train_stop.keys import WEAKEST_BRAKES
from crossbuck.vital.names import BARRIER, COORDINATOR

OVERHANG_M = 3
"""How far a train's body may reach beyond its outermost axle or marker."""
HARDWARE_S = 0.3
"""For relays and lamps to answer, and stations to act on a message."""
TRIP_S = 2
"""From passing a signal at stop until a train stop's brake has taken hold."""


@dataclass(frozen=True)
class Margin:
    key: Key
    has_m: float
    needs_m: int
    purpose: str

    @property
    def spare_m(self) -> float:
        return self.has_m - self.needs_m


def closing_s(site: Site) -> float:
    """From the first light until the arms are down."""
    exit_s = site.barrier.exit.lower_s if site.barrier.exit else 0
    return site.timing.amber_s + site.timing.red_s + site.barrier.entry.lower_s + exit_s


def full_warning_s(site: Site) -> float:
    """How long before a train the lights must start."""
    return max(site.timing.warning_s, closing_s(site) + site.timing.arms_down_s) + HARDWARE_S


def home_to_road_s(site: Site) -> float:
    """The least time that a train takes from any home signal to the road."""
    homes_m = [signal.distance_m for signal in site.signals.values() if signal.type == "home"]
    return max(0, min(homes_m, default=0) - site.road_width_m / 2) / site.line.speed_m_s


def clearing_s(site: Site) -> float:
    """From the first light until a signal can clear."""
    warned_s = site.timing.amber_s + full_warning_s(site) - home_to_road_s(site)
    return max(closing_s(site), warned_s) + HARDWARE_S


def blind_m(sensor: Sensor) -> float:
    """How far past a sensor a train's front can be when it is first counted."""
    return OVERHANG_M + sensor.spacing_m / 2


def counting_s(site: Site, sensor: Sensor) -> float:
    """The longest from a train at a working sensor until the barrier acts on it."""
    return sensor.sensing_s + site.pins.delay_s + links.reaction_s(site, sensor.station, BARRIER)


def replacing_s(site: Site, signal: Signal) -> float:
    """The longest from the loss of a proof until a signal is at stop."""
    lease_s = max(links.lease_s(site, signal.station, peer) for peer in (BARRIER, COORDINATOR))
    camera_s = site.camera.delay_s if site.camera else 0
    return max(site.timing.lease_s, site.pins.delay_s, camera_s) + lease_s


def stopping_s(site: Site) -> float:
    """The longest from taking a signal back until a train that is told at once has stopped."""
    braking_s = site.line.speed_m_s / site.line.braking_m_s2
    if site.train_stop and site.radio:
        braking_s = braking_s / WEAKEST_BRAKES + site.radio.lease_s
    return braking_s + links.longest_reaction_s(site)


def slows_from_m(site: Site) -> float:
    """How far before a home a train stop needs proceed, if a train at line speed is not to slow."""
    stop, line = site.train_stop, site.line
    return stop.slows_from_m(line.speed_m_s, line.braking_m_s2) if stop else 0


def masking_s(site: Site) -> float:
    """How much longer than on wires an obstacle can be taken for the train that has just left."""
    return (links.island_news_s(site) - 2 * site.timing.lease_s) * site.watches_zone


def margins(site: Site) -> list[Margin]:
    found = []
    for way in approaches(site):
        found.append(_strike_in(site, way))
        found += _signals(site, way)
    return found


def _strike_in(site: Site, way: Approach) -> Margin:
    name = way.sensors[0]
    sensor = site.sensors[name]
    warning_s, delay_s = full_warning_s(site), counting_s(site, sensor) + site.timing.standing_s
    needs_m = (warning_s + delay_s) * site.line.speed_m_s + site.road_width_m / 2 + blind_m(sensor)
    purpose = (
        f"{warning_s:.1f} s of warning after {delay_s:.1f} s of time-outs "
        f"at {site.line.speed_kmh:g} km/h"
    )
    return Margin(("sensors", name, "at_m"), abs(sensor.at_m), math.ceil(needs_m), purpose)


def _signals(site: Site, way: Approach) -> Iterator[Margin]:
    home = way.home
    if home is None:
        return
    line = site.line
    names = list(way.signals)
    braking = f"the braking distance of {line.braking_distance_m:.0f} m at {line.speed_kmh:g} km/h"

    def stopping(signal: Signal) -> tuple[float, str]:
        late_s = replacing_s(site, signal) + masking_s(site)
        purpose = f"{braking} after {late_s:g} s of time-outs"
        return line.braking_distance_m + late_s * line.speed_m_s, purpose

    stopping_m, timed_out = stopping(home)
    to_road_m = stopping_m + site.road_width_m / 2
    home_distance, home_sighting = (("signals", names[-1], k) for k in ("distance_m", "sighting_m"))
    if site.train_stop:
        tripped_m = line.braking_distance_m / WEAKEST_BRAKES + TRIP_S * line.speed_m_s
        needs_m = math.ceil(tripped_m + site.road_width_m / 2)
        purpose = "stopping a train with weak brakes that passes it at line speed"
        yield Margin(home_distance, home.distance_m, needs_m, purpose)
    if len(names) == 1:
        yield Margin(home_distance, home.distance_m, math.ceil(to_road_m), timed_out)
        yield Margin(home_sighting, home.sighting_m, math.ceil(line.braking_distance_m), braking)
        return
    first = way.signals[names[0]]
    stopping_m, purpose = stopping(first)
    needs_m = math.ceil(home.distance_m + stopping_m)
    purpose += ", before the home signal"
    yield Margin(("signals", names[0], "distance_m"), first.distance_m, needs_m, purpose)
    # A driver who passed the first signal at proceed learns of a change only from the home.
    needs_m = max(0, math.ceil(to_road_m - home.sighting_m))
    yield Margin(home_distance, home.distance_m, needs_m, f"{timed_out}, from first sight of it")
