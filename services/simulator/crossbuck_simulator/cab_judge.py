"""What a train stop must do, judged from the world and the site file's own figures alone."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from crossbuck.site import wiring
from crossbuck_simulator import targets
from crossbuck_simulator.train import Train
from crossbuck_simulator.world import World

WEAKEST_BRAKES = 0.8
"""docs/train-stop.md promises the band with brakes that are 20 % worse than the line's."""
MISPLACED_M = 10
"""A sound odometer is never out by more than this, so near the band."""
OWN_FAULTS = (*targets.OUTAGES, *targets.PIN_FAULTS, "disk-full")


class Seen(NamedTuple):
    short_m: float
    speed_m_s: float
    is_braked: bool
    has_power: bool


class CabJudge:
    def __init__(self, world: World) -> None:
        site = world.site
        assert site.train_stop and site.radio
        self._world, self._stop = world, site.train_stop
        self._hearing_s = site.radio.lease_s + 2 * site.timing.lease_s
        self._braking_s = site.line.speed_m_s / (WEAKEST_BRAKES * site.line.braking_m_s2)
        self._lease_s = site.radio.lease_s
        self._last_clear_s = dict.fromkeys(site.signals, -math.inf)
        self._was: dict[Train, Seen] = {}

    def breaches(self) -> Iterator[tuple[Train, str]]:
        world = self._world
        levels = world.equipment.asked, world.equipment.outputs
        for name in world.site.signals:
            # A cab hears the station, and so may go on past a lamp or a wire that has failed.
            if any(each.get(f"{name}.proceed") or each.get(f"{name}.caution") for each in levels):
                self._last_clear_s[name] = world.now_s
        before, self._was = self._was, {}
        for train in world.railway.trains:
            if train.cab and train.is_led_by_its_engine:
                has_power = train.power > 0 and not train.is_braked
                now = Seen(
                    train.home_m - train.front_m, train.speed_m_s, train.is_braked, has_power
                )
                self._was[train] = now
                if detail := self._judge(train, before.get(train, now), now):
                    yield train, f"train {train.plan.id} {detail}"

    def _judge(self, train: Train, was: Seen, now: Seen) -> str | None:
        if was.short_m > 0 >= now.short_m:
            allowed_s = self._hearing_s + self._braking_s * now.is_braked
            if self._at_stop_s(train) > allowed_s:
                return f"passed signal {train.home}, which had long been at stop"
        if was.speed_m_s > 0 == now.speed_m_s and now.is_braked and self._is_misplaced(train, now):
            where = "short of" if now.short_m > 0 else "past"
            return f"was stopped {abs(now.short_m):.0f} m {where} signal {train.home}"
        is_released = now.has_power and not was.has_power and not was.speed_m_s
        is_near = 0 < now.short_m < self._stop.farthest_m - MISPLACED_M
        if is_released and is_near and self._at_stop_s(train) > self._hearing_s:
            return f"was let go {now.short_m:.0f} m short of signal {train.home}, at stop"
        return None

    def _at_stop_s(self, train: Train) -> float:
        return self._world.now_s - self._last_clear_s[train.home]

    def _is_misplaced(self, train: Train, now: Seen) -> bool:
        world = self._world
        inside_s = world.now_s - train.entered_s
        if self._at_stop_s(train) <= inside_s + self._lease_s:
            return False  # the band is promised only before a signal that was at stop all along
        if now.short_m < self._stop.nearest_m:
            return not train.has_set_back
        # A train stop with a fault of its own brakes wherever it is.
        own_parts = [str(train.cab), *(pin.name for pin in wiring.pins(world.site, train.cab))]
        has_failed = world.struck(OWN_FAULTS, own_parts, inside_s)
        has_own_reason = has_failed or train.plan.moves or len(world.railway.trains) > 1
        too_far = now.short_m > self._stop.farthest_m
        return too_far and not has_own_reason and world.knows_every_fault
