"""The coordinator's plan, from a site."""

from itertools import pairwise

from crossbuck.site import layout, links, margins
from crossbuck.site.layout import Approach
from crossbuck.site.model import Site
from crossbuck.vital.names import BARRIER, COORDINATOR, SIDES
from crossbuck_coordinator.vital.logic import Coordinator
from crossbuck_coordinator.vital.memory import Memory, TrackMemory
from crossbuck_coordinator.vital.plan import (
    ApproachPlan,
    CoordinatorPlan,
    SectionPlan,
    SensorPlan,
    SignalPlan,
    TrackPlan,
)


def make_logic(site: Site, station: str, stored: bytes | None = None) -> Coordinator:
    return Coordinator(make_plan(site, station), stored)


def line_clear(site: Site) -> bytes:
    """The memory of a new crossing whose tracks a person has seen to be empty."""
    return Memory(tracks=dict.fromkeys(site.tracks, TrackMemory(status="in-order"))).encode()


def make_plan(site: Site, station: str = COORDINATOR) -> CoordinatorPlan:
    timing = site.timing
    return CoordinatorPlan(
        closes_at_once=timing.close == "strike-in",
        has_train_stop=site.train_stop is not None,
        clear_delay_s=timing.clear_delay_s,
        reopening_s=timing.clear_delay_s + site.barrier.entry.raise_s + timing.least_open_s,
        overdue_s=timing.overdue_s,
        approach_locking_s=timing.approach_locking_s,
        shut_alarm_s=timing.shut_alarm_s,
        reaction_s=links.longest_reaction_s(site),
        must_hear=(BARRIER, *links.home_stations(site), *site.stations_in("lever-frame")),
        advisers=tuple(links.advisers(site)),
        line=site.line.plan,
        signals=tuple(_signal(site, name) for name in site.signals),
        tracks=tuple(track_plan(site, number) for number in site.tracks),
    )


def _signal(site: Site, name: str) -> SignalPlan:
    signal = site.signals[name]
    return SignalPlan(name, signal.station, "caution" if signal.type == "distant" else "stop")


def track_plan(site: Site, number: int) -> TrackPlan:
    sensors = {name: site.sensors[name] for name in layout.sensors_along(site, number)}
    strike_ins = layout.strike_ins(site)
    west, east = (approach_plan(site, layout.approach(site, number, side)) for side in SIDES)
    return TrackPlan(
        number,
        counts_ends=not any(sensor.counts_axles for sensor in sensors.values()),
        lease_s=max(links.lease_s(site, COORDINATOR, s.station) for s in sensors.values()),
        sensors=tuple(SensorPlan(n, s.station, n in strike_ins) for n, s in sensors.items()),
        approaches=(west, east),
    )


def approach_plan(site: Site, way: Approach) -> ApproachPlan:
    def section_at(before_home_m: float) -> int:
        if way.home is None:
            return 0
        places_m = (abs(site.sensors[name].at_m) for name in way.sensors[:-1])
        return max(0, sum(at_m > way.home.distance_m + before_home_m for at_m in places_m) - 1)

    return ApproachPlan(
        way.name,
        way.side,
        way.sensors,
        sections=tuple(section_plan(site, way, *ends) for ends in pairwise(way.sensors)),
        signals=tuple(way.signals),
        home=next((_signal(site, n) for n, s in way.signals.items() if s is way.home), None),
        lever=way.home.lever if way.home else None,
        berth=section_at(0),
        waiting=section_at(site.waits_within_m),
    )


def section_plan(site: Site, way: Approach, name: str, onward: str) -> SectionPlan:
    sensor, inner = site.sensors[name], site.sensors[onward]
    apart_m = abs(sensor.at_m - inner.at_m) - margins.blind_m(sensor) - margins.blind_m(inner)
    front_m = abs(sensor.at_m) - margins.blind_m(sensor)
    to_sight_m = None
    if way.home:
        slows_m = way.home.distance_m + margins.slows_from_m(site)
        to_sight_m = front_m - max(way.first_sight_m, slows_m)
    news_s = margins.HARDWARE_S + sensor.confirming_s
    if site.radio:
        news_s += site.radio.lease_s / 2  # a guess, on which only the train's speed depends
    return SectionPlan(
        name,
        onward,
        has_beams=sensor.sees_bodies,
        running_s=max(0, apart_m) / site.line.speed_m_s,
        times_trains=sensor.times_trains and site.pins.times_edges,
        to_road_m=front_m - site.road_width_m / 2,
        warning_s=margins.full_warning_s(site) + margins.counting_s(site, sensor),
        to_sight_m=to_sight_m,
        clearing_s=margins.clearing_s(site) + news_s,
    )
