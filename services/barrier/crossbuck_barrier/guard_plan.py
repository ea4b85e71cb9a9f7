"""The guard's plan, from a site. It takes no figure from the margins that the coordinator uses."""

from crossbuck.site import layout, links
from crossbuck.site.layout import Approach
from crossbuck.site.model import Site
from crossbuck.vital.names import opposite
from crossbuck_barrier.vital.plan import GuardPlan, HomePlan, LanePlan, SensorPlan


def guard_plan(site: Site) -> GuardPlan:
    timing, guarded = site.timing, links.guarded_tracks(site)
    arms = filter(None, (site.barrier.entry, site.barrier.exit))
    ways = [way for way in layout.approaches(site) if way.track in guarded and way.sensors]
    return GuardPlan(
        road_width_m=site.road_width_m,
        warning_s=timing.warning_s,
        closing_s=timing.amber_s + timing.red_s + sum(pair.lower_s for pair in arms),
        arms_down_s=timing.arms_down_s,
        approach_locking_s=timing.approach_locking_s,
        lease_s=timing.lease_s,
        pin_delay_s=site.pins.delay_s,
        line=site.line.plan,
        lanes=tuple(_lane(site, way) for way in ways),
    )


def _lane(site: Site, way: Approach) -> LanePlan:
    beyond = layout.approach(site, way.track, opposite(way.side)).sensors[-1]
    home = next((home_plan(site, n) for n, s in way.signals.items() if s.type == "home"), None)
    sensors = tuple(sensor_plan(site, name) for name in (*way.sensors, beyond))
    return LanePlan(way.track, way.side, home, sensors)


def home_plan(site: Site, name: str) -> HomePlan:
    return HomePlan(name, site.signals[name].station, site.signals[name].distance_m)


def sensor_plan(site: Site, name: str) -> SensorPlan:
    sensor = site.sensors[name]
    return SensorPlan(
        name,
        sensor.station,
        distance_m=abs(sensor.at_m),
        spacing_m=sensor.spacing_m,
        sensing_s=sensor.sensing_s,
        counts_axles=sensor.counts_axles,
        times_trains=sensor.times_trains and site.pins.times_edges,
    )
