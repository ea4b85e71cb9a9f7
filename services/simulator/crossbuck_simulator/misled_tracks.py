"""Which tracks may rightly need a person, because something really misled their sensors.

A track is fit again once it has been reset and swept, or the road has opened over it anyway.
"""

import math
from collections.abc import Callable

from crossbuck.site.model import Site
from crossbuck.site.sensors.keys import Sensor
from crossbuck.site.wiring import head_pins
from crossbuck_simulator import limits
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import OrderGiven
from crossbuck_simulator.sensor_kinds import kind_of
from crossbuck_simulator.timers import Timers
from crossbuck_simulator.train import Train

WALKING_M_S = 2.5
ANSWER_S = 0.5
"""By then an order has been answered, unless something is wrong."""


def _waits_s(site: Site) -> float:
    """The longest that a road may stay open after a phantom is counted, if no signal frees it."""
    farthest_m = max(abs(sensor.at_m) for sensor in site.sensors.values())
    return 0 if site.signals else limits.soonest_s(site, farthest_m, 0)


def _is_across(train: Train, sensor: Sensor) -> bool:
    """It stands on a sensor that cannot follow it turning there."""
    west_m, east_m = train.west_end_m, train.west_end_m + train.plan.length_m
    is_there = west_m - sensor.spacing_m <= sensor.at_m <= east_m + sensor.spacing_m
    return is_there and not kind_of(sensor).counts_wheels


class MisledTracks:
    def __init__(self, recorder: Recorder, timers: Timers) -> None:
        self._recorder = recorder
        self._world = world = recorder.world
        self._timers = timers
        site = world.site
        self.tracks: set[int] = set()
        """Those that may need a reset and a sweep."""
        self.phantoms: set[int] = set()
        """Those that may hold the count of a train that is not there."""
        self.last_s: dict[int, float] = {}
        self.lied_s: dict[str, float] = {}
        """When each sensor's wires last carried something other than the truth."""
        self.proofs_s = -math.inf
        """The same for any other wire, until a train has since passed with no trouble."""
        self.may_stay_shut = False
        """A proof that the road needs in order to open was false, and it has not opened since."""
        self._sensors = {pin: n for n, s in site.sensors.items() for pin in head_pins(n, s)}
        self._on_track = {
            track: [sensor for sensor in site.sensors.values() if sensor.track == track]
            for track in site.tracks
        }
        self._shortest_m = {
            n: max(kind_of(sensor).shortest_m for sensor in each)
            for n, each in self._on_track.items()
        }
        self._rough = {s.track for s in site.sensors.values() if not s.tells_direction}
        self._beamed = {s.track for s in site.sensors.values() if kind_of(s).is_beam}
        self._confused_s: dict[int, float] = {}
        self._settles_s = 2 * limits.longest_reaction_s(site) + limits.beam_gap_s(site)
        self._settles_s += _waits_s(site)
        self._reset: dict[int, tuple[OrderGiven, bool]] = {}
        """Each track's last reset, and whether the track was empty for it."""
        self._was_open = True
        self._swept: set[int] = set()
        self._last_order: OrderGiven | None = None
        self._trains: list[Train] = []

    def mislead(self, track: int) -> None:
        self.tracks.add(track)
        self.phantoms.add(track)
        self._swept.discard(track)
        self.last_s[track] = self._world.now_s

    def confuses(self, train: Train) -> bool:
        """Its way through, or another's beside it, may leave a doubt until it has gone."""
        return self._confused_s.get(train.plan.track, -math.inf) >= train.entered_s

    def watch(self, is_isolated: Callable[[int], bool]) -> None:
        world = self._world
        if world.wires.have_lied or world.equipment.disobedient:
            self._watch_wires()
        if self.may_stay_shut and world.road_open and self.proofs_s < world.now_s:
            self.may_stay_shut = self._was_open
        self._was_open = world.road_open
        for track in world.walked:
            self.mislead(track)
        for train in world.railway.trains:
            if self._misleads(train):
                self.mislead(train.plan.track)
            is_slow = train.slowest_m_s <= WALKING_M_S and train.plan.track in self._beamed
            if is_slow or train.has_set_back:
                self._confused_s[train.plan.track] = world.now_s
        if world.orders and world.orders[-1] is not self._last_order:
            self._watch_resets()
        if self._trains != world.railway.trains:
            for train in self._trains:
                if train not in world.railway.trains:
                    self._see_off(train)
            self._trains = list(world.railway.trains)
        for track in list(self.tracks):
            is_open = world.road_open and not is_isolated(track) and not world.faults
            is_fit = is_open and self.last_s[track] < world.now_s and self._is_empty(track)
            if self._timers.held(("fit", track), is_fit, self._settles_s):
                self.tracks.discard(track)

    def _watch_wires(self) -> None:
        world = self._world
        for pin in world.wires.have_lied | world.equipment.disobedient:
            if name := self._sensors.get(pin):
                self.lied_s[name] = world.now_s
                self.mislead(world.site.sensors[name].track)
            else:
                self.proofs_s = world.now_s
                device, _, end = pin.rpartition(".")
                signal = world.site.signals.get(device)
                self.may_stay_shut |= end == "up" or bool(signal and signal.proved)
        world.wires.have_lied = set(world.wires.lying)

    def _watch_resets(self) -> None:
        orders = self._world.orders
        seen = next((n + 1 for n, order in enumerate(orders) if order is self._last_order), 0)
        for order in orders[seen:]:
            if not self._timers.passed(self._recorder.began_s + order.t_s + ANSWER_S):
                return
            self._last_order, track = order, order.track or 1
            if order.action == "reset" and order.may_be_obeyed and track in self._on_track:
                self.mislead(track)
                self._reset[track] = order, self._is_empty(track)

    def _see_off(self, train: Train) -> None:
        track = train.plan.track
        if train.entered_s > self.proofs_s and not train.was_stopped and not train.has_set_back:
            self.proofs_s = -math.inf
        if track in self._reset and not train.has_set_back:
            order, was_empty = self._reset[track]
            reset_s = self._recorder.began_s + order.t_s
            is_after = self.last_s[track] < reset_s + 2 * ANSWER_S < train.entered_s
            if was_empty and order.refusal is None and is_after:
                self._swept.add(track)
        if track in self._swept and self._is_empty(track):
            self.tracks.discard(track)
            self.phantoms.discard(track)

    def _is_empty(self, track: int) -> bool:
        return all(train.plan.track != track for train in self._world.railway.trains)

    def _misleads(self, train: Train) -> bool:
        """It does something that its track's sensors cannot follow."""
        plan, track = train.plan, train.plan.track
        if plan.put_on_at_m is not None or plan.length_m <= self._shortest_m[track]:
            return True
        if track in self._beamed and (plan.flat_m or train.has_set_back):
            return True
        if train.has_divided and not kind_of(self._on_track[track][0]).counts_wheels:
            return True
        if train.has_set_back and train.side not in self._world.site.tracks[track].trains_from:
            return True  # it comes back unannounced, by a side with no strike-in
        if track in self._rough:
            others = [other for other in self._world.railway.trains if other.plan.track == track]
            return train.will_reverse or len(others) > 1
        return train.will_reverse and any(_is_across(train, each) for each in self._on_track[track])
