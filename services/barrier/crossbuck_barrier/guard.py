"""The barrier's own word on whether the road may be open. It can only shut it.

It hears the detectors itself, and shares no code with the coordinator. It is the second line of
defence, so it keeps to trains that it has plainly counted in, acts a lease later than a sound
coordinator must, and drops a train at the first sign of it turning back.
"""

import math

from crossbuck.logic import Inputs, Now, Stopwatch
from crossbuck.messages import CoordinatorState, DetectorState, SensorState, TrainWarningState
from crossbuck.reasons import Reason, Why
from crossbuck.site import layout, links
from crossbuck.site.fields import opposite
from crossbuck.site.model import Site
from crossbuck.site.sensors import AxleCounter, Geophones

OVERHANG_M = 3
HARDWARE_S = 0.3
SPEED_ERROR = 1.02
LEASES_TO_AGREE = 3
"""By then the coordinator has heard whatever the guard has, and has been heard."""


class Lane:
    """One way along one track, from its strike-in to the sensor beyond the road."""

    def __init__(self, site: Site, way: layout.Approach) -> None:
        self.site = site
        self.way = way
        self.sensors = [
            *way.sensors,
            layout.approach(site, way.track, opposite(way.side)).sensors[-1],
        ]
        self.trains = [0] * len(way.sensors)
        """The counts that are on their way, beyond each sensor."""
        self._lies_across = False
        """A train's front has left the lane, and the rest of it still covers the last sensor."""
        self._shut_by_s = [math.inf] * len(way.sensors)
        self._counts: dict[str, tuple[int, int, int]] = {}
        self._home = next((n for n, s in way.signals.items() if s.type == "home"), None)
        self.is_let_in = self._home is None
        """No signal holds them."""
        self.awaits_sweep = False
        """The coordinator's last word was that its counts are lost."""
        self._at_stop = Stopwatch()

    def count(self, now: Now, heard: dict[str, tuple[int, SensorState]]) -> None:
        for index, name in enumerate(self.sensors):
            boot, sensor = heard[name]
            counts = boot, getattr(sensor, opposite(self.way.side)), getattr(sensor, self.way.side)
            before, self._counts[name] = self._counts.get(name, counts), counts
            on, back = max(0, counts[1] - before[1]), max(0, counts[2] - before[2])
            if boot == before[0] and (on or back):
                self._move(now, index, on, back, sensor)
                # Only a sweep that the guard sees go over the road clears a miscount.
                if self.awaits_sweep and index == len(self.trains):
                    self.forget()
        self._lies_across &= heard[self.sensors[-1]][1].occupied

    def _move(self, now: Now, index: int, on: int, back: int, sensor: SensorState) -> None:
        moved = on if index == 0 else 0
        for outer in reversed(range(index)):
            taken = min(on - moved, self.trains[outer])
            self.trains[outer] -= taken
            moved += taken
        if index == len(self.trains):
            self._lies_across = moved > 0 and self.is_let_in
            return
        if moved:
            earlier_s = self._shut_by_s[index] if self.trains[index] else math.inf
            self._shut_by_s[index] = min(earlier_s, now.s + self._wait_s(index, sensor.speed_m_s))
        self.trains[index] = max(0, self.trains[index] + moved - back)

    def _wait_s(self, index: int, measured_m_s: float | None) -> float:
        site, line, timing = self.site, self.site.line, self.site.timing
        sensor, speed_m_s = site.sensors[self.sensors[index]], line.speed_m_s
        is_timed = isinstance(sensor, AxleCounter) and sensor.measures_speed
        if is_timed and site.pins.times_edges and measured_m_s is not None:
            after_a_metre_m_s = math.sqrt(measured_m_s**2 + 2 * line.acceleration_m_s2)
            speed_m_s = min(speed_m_s, SPEED_ERROR * after_a_metre_m_s)
        away_m = abs(sensor.at_m) - OVERHANG_M - (sensor.spacing_m + site.road_width_m) / 2
        arms = filter(None, (site.barrier.entry, site.barrier.exit))
        closing_s = timing.amber_s + timing.red_s + sum(pair.lower_s for pair in arms)
        warning_s = max(timing.warning_s, closing_s + timing.arms_down_s) + HARDWARE_S
        sensing_s = sensor.confirm_s if isinstance(sensor, Geophones) else sensor.debounce_s
        news_s = sensing_s + site.pins.delay_s + timing.lease_s
        return line.least_time_s(away_m, speed_m_s) - warning_s - news_s

    def needs_the_road(self, now: Now) -> bool:
        leader = next((n for n in reversed(range(len(self.trains))) if self.trains[n]), None)
        is_due = self.is_let_in and leader is not None and now.reached(self._shut_by_s[leader])
        return is_due or self._lies_across

    def follow_signal(self, now: Now, inputs: Inputs) -> None:
        """Once the home has cleared, a train is held only when approach locking has run."""
        if self._home is None:
            return
        home, timing = self.site.signals[self._home], self.site.timing
        station = inputs.state_of(home.station, TrainWarningState)
        is_clear = station is not None and station.aspects.get(self._home) != "stop"
        has_train = any(self.trains) or self._lies_across
        self.is_let_in = has_train and (self.is_let_in or is_clear)
        is_past = self._lies_across or any(
            trains and abs(self.site.sensors[next_sensor].at_m) < home.distance_m
            for trains, next_sensor in zip(self.trains, self.sensors[1:], strict=True)
        )
        locking_s = timing.approach_locking_s - timing.lease_s
        if self._at_stop.held(now, self.is_let_in and not (is_past or is_clear), locking_s):
            self.is_let_in = False

    def forget(self) -> None:
        self.trains, self._lies_across = [0] * len(self.trains), False


class Guard:
    def __init__(self, site: Site) -> None:
        guarded = links.guarded_tracks(site)
        ways = [way for way in layout.approaches(site) if way.track in guarded and way.sensors]
        self.lanes = [Lane(site, way) for way in ways]
        self.overrules = False
        """It holds the road shut against the coordinator's word."""
        self.alarms: list[Reason] = []
        self._detectors = sorted({site.sensors[n].station for w in self.lanes for n in w.sensors})
        self._patience_s = LEASES_TO_AGREE * site.timing.lease_s
        self._has_overruled = False
        self._disagreeing = Stopwatch()
        self._deaf = Stopwatch()

    def watch(self, now: Now, inputs: Inputs, coordinator: CoordinatorState | None) -> None:
        heard = {
            name: (inputs.peers[station].boot, sensor)
            for station in self._detectors
            if (detector := inputs.state_of(station, DetectorState))
            for name, sensor in detector.sensors.items()
        }
        permits = coordinator is not None and coordinator.road_may_open
        is_deaf = False
        for lane in self.lanes:
            track = coordinator.tracks.get(lane.way.track) if coordinator else None
            if track:
                # The road is shut for a sweep, unless the track is isolated behind its signals.
                is_lost = track.status in ("disturbed", "awaiting-sweep")
                lane.awaits_sweep = is_lost and not (permits and lane.is_let_in)
            if all(name in heard for name in lane.sensors):
                lane.count(now, heard)
            elif lane.awaits_sweep:
                lane.forget()
            elif track and "unknown" not in track.sections:
                is_deaf = True
            lane.follow_signal(now, inputs)
        is_needed = any(lane.needs_the_road(now) for lane in self.lanes)

        # No sound coordinator lets the road and a train go at once.
        lets_both_go = coordinator and any(a != "stop" for a in coordinator.aspects.values())
        self.overrules = permits and (is_needed or bool(lets_both_go))
        if self._disagreeing.held(now, self.overrules, self._patience_s):
            self._has_overruled = True
        elif is_needed and coordinator and not permits:
            self._has_overruled = False
        self.alarms = [Reason(Why.GUARD_OVERRULES)] * self._has_overruled
        if self._deaf.held(now, is_deaf, self._patience_s):
            self.alarms += [
                Reason(Why.GUARD_DEAF, n) for n in self._detectors if n not in inputs.peers
            ]
