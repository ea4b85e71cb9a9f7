"""The barrier's plan, from a site."""

from crossbuck.site import layout, links, margins, plans, wiring
from crossbuck.site.barrier.keys import Arms
from crossbuck.site.model import Site
from crossbuck.vital.names import BARRIER, SIDES
from crossbuck_barrier.guard_plan import guard_plan, home_plan, sensor_plan
from crossbuck_barrier.vital.logic import Barrier
from crossbuck_barrier.vital.plan import ArmsPlan, BarrierPlan, ZonePlan


def make_logic(site: Site, station: str, stored: bytes | None = None) -> Barrier:
    return Barrier(make_plan(site, station), stored)


def make_plan(site: Site, station: str = BARRIER) -> BarrierPlan:
    timing, barrier, pause = site.timing, site.barrier, site.barrier.pause
    # A train that is let past its signal still takes this long to reach the road.
    grace_s = margins.home_to_road_s(site) - margins.HARDWARE_S
    leases_s = [links.lease_s(site, station, home) for home in links.home_stations(site)]
    return BarrierPlan(
        amber_s=timing.amber_s,
        red_s=timing.red_s,
        lit_for_s=max(0, timing.warning_s - grace_s),
        down_for_s=max(0, timing.arms_down_s - grace_s),
        release_s=max(leases_s, default=0),
        standing_s=timing.standing_s,
        pause_within=pause.during_first / pause.steps if pause else 0,
        look_again_s=pause.look_again_s if pause else 0,
        outputs=tuple(pin.name for pin in wiring.pins(site, station) if pin.direction == "out"),
        entry=arms_plan("entry", barrier.entry, barrier.proved),
        exit=arms_plan("exit", barrier.exit, barrier.proved) if barrier.exit else None,
        homes=tuple(home_plan(site, n) for n, s in site.signals.items() if s.type == "home"),
        read_backs=plans.read_backs(site, station),
        zone=zone_plan(site),
        guard=guard_plan(site),
    )


def arms_plan(name: str, arms: Arms, is_proved: bool = False) -> ArmsPlan:
    times_s = arms.lower_s, arms.raise_s, arms.overrun_s, arms.retry_s
    return ArmsPlan(name, arms.drive == "motor", *times_s, may_change_over=not is_proved)


def zone_plan(site: Site) -> ZonePlan:
    ways = [layout.approach(site, track, side) for track in site.tracks for side in SIDES]
    ends = [name for way in ways for name in way.sensors[-1:]]
    return ZonePlan(
        has_sensor=site.barrier.obstacle_sensor,
        has_camera=site.camera is not None,
        misses_flat_wagons=any(site.sensors[name].sees_bodies for name in ends),
        island_news_s=links.island_news_s(site),
        train_gone_s=site.camera.train_gone_s if site.camera else 0,
        wagon_gap_s=site.timing.clear_delay_s,
        island_ends=tuple(sensor_plan(site, name) for name in ends),
    )
