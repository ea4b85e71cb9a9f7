"""The reaction times in docs/safety.md, worked out from a site file's own figures.

The judge takes its deadlines from here, and never from the code that the stations use.
"""

import math

from crossbuck.site.model import Site
from crossbuck.site.signals.keys import Signal
from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck_simulator.sensor_kinds import kind_of

OVERHANG_M = 3
"""How far a train's body may reach beyond what a sensor sees of it."""


def node_of(site: Site, station: str) -> str | None:
    """A station that no radio node lists stands with the coordinator."""
    listed = {name: node for node, place in site.nodes.items() for name in place.stations}
    return listed.get(station, listed.get(COORDINATOR))


def lease_s(site: Site, one: str, other: str) -> float:
    is_far = node_of(site, one) != node_of(site, other)
    return site.radio.lease_s if site.radio and is_far else site.timing.lease_s


def reaction_s(site: Site, cause: str, effect: str) -> float:
    """From a change at one station to its effect at another, by way of the coordinator."""
    return lease_s(site, cause, COORDINATOR) + lease_s(site, COORDINATOR, effect)


def longest_reaction_s(site: Site) -> float:
    lineside = site.stations.keys() - set(site.cabs)
    return 2 * max(lease_s(site, name, COORDINATOR) for name in lineside)


def camera_s(site: Site) -> float:
    """The longest that a camera's word of clear outlasts the truth."""
    camera = site.camera
    return camera.timeout_s + camera.frozen_s + 1 / camera.reports_per_s if camera else 0


def replacing_s(site: Site, signal: Signal) -> float:
    """From the loss of a proof until a signal is at stop."""
    hearing_s = max(lease_s(site, signal.station, peer) for peer in (BARRIER, COORDINATOR))
    return max(site.timing.lease_s, camera_s(site)) + hearing_s


def island(site: Site, track: int) -> tuple[str, str]:
    """The sensors next to the road, on its west and on its east."""
    places_m = {name: s.at_m for name, s in site.sensors.items() if s.track == track}
    along = sorted(places_m, key=places_m.__getitem__)
    first_east = sum(at_m < 0 for at_m in places_m.values())
    return along[first_east - 1], along[first_east]


def island_news_s(site: Site) -> float:
    """From a change on an island until the barrier knows of it."""
    detectors = {site.sensors[name].station for n in site.tracks for name in island(site, n)}
    return max(reaction_s(site, station, BARRIER) for station in detectors)


def beam_gap_s(site: Site) -> float:
    """From the end of a train passing a sensor until that can be told from a gap between cars."""
    return max((kind_of(sensor).gap_s for sensor in site.sensors.values()), default=0)


def closing_s(site: Site) -> float:
    """From the first light until every arm is down."""
    arms = filter(None, (site.barrier.entry, site.barrier.exit))
    return site.timing.amber_s + site.timing.red_s + sum(pair.lower_s for pair in arms)


def soonest_s(site: Site, distance_m: float, speed_m_s: float) -> float:
    """The least time in which a train can run this far."""
    fastest_m_s, gain_m_s2 = max(site.line.speed_m_s, speed_m_s), site.line.acceleration_m_s2
    gaining_s = (fastest_m_s - speed_m_s) / gain_m_s2
    gaining_m = gaining_s * (fastest_m_s + speed_m_s) / 2
    if distance_m >= gaining_m:
        return gaining_s + (distance_m - gaining_m) / fastest_m_s
    return (math.sqrt(speed_m_s**2 + 2 * gain_m_s2 * max(0, distance_m)) - speed_m_s) / gain_m_s2


def advisers(site: Site) -> set[str]:
    """The stations that have signals, but none that a train stops at."""
    signals = site.signals.values()
    return {s.station for s in signals} - {s.station for s in signals if s.type == "home"}
