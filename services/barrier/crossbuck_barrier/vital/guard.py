"""The barrier's own word on whether the road may be open. It can only shut it.

It hears the detectors itself, and shares no code with the coordinator. It is the second line of
defence, so it keeps to trains that it has plainly counted in, acts a lease later than a sound
coordinator must, and drops a train at the first sign of it turning back.
"""

import math

from crossbuck.vital.logic import Inputs, Now, Stopwatch
from crossbuck.vital.messages import CoordinatorState, DetectorState, SensorState, TrainWarningState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_barrier.vital.plan import GuardPlan, LanePlan

OVERHANG_M = 3
HARDWARE_S = 0.3
SPEED_ERROR = 1.02
LEASES_TO_AGREE = 3
"""By then the coordinator has heard whatever the guard has, and has been heard."""


class Lane:
    """One way along one track, from its strike-in to the sensor beyond the road."""

    def __init__(self, plan: GuardPlan, way: LanePlan) -> None:
        self.plan, self.way = plan, way
        self.sensors = [sensor.name for sensor in way.sensors]
        self.trains = [0] * (len(way.sensors) - 1)
        """The counts that are on their way, beyond each sensor."""
        self._lies_across = False
        """A train's front has left the lane, and the rest of it still covers the last sensor."""
        self._shut_by_s = [math.inf] * len(self.trains)
        self._counts: dict[str, tuple[int, int, int]] = {}
        self.is_let_in = way.home is None
        """No signal holds them."""
        self.awaits_sweep = False
        """The coordinator's last word was that its counts are lost."""
        self._at_stop = Stopwatch()

    def count(self, now: Now, heard: dict[str, tuple[int, SensorState]]) -> None:
        is_eastbound = self.way.side == "west"
        for index, name in enumerate(self.sensors):
            boot, sensor = heard[name]
            east, west = sensor.east, sensor.west
            counts = (boot, east, west) if is_eastbound else (boot, west, east)
            before, self._counts[name] = self._counts.get(name, counts), counts
            if boot == before[0] and (counts[1] > before[1] or counts[2] > before[2]):
                on, back = max(0, counts[1] - before[1]), max(0, counts[2] - before[2])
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
        plan, line, sensor = self.plan, self.plan.line, self.way.sensors[index]
        speed_m_s = line.speed_m_s
        if sensor.times_trains and measured_m_s is not None:
            after_a_metre_m_s = math.sqrt(measured_m_s**2 + 2 * line.acceleration_m_s2)
            speed_m_s = min(speed_m_s, SPEED_ERROR * after_a_metre_m_s)
        away_m = sensor.distance_m - OVERHANG_M - (sensor.spacing_m + plan.road_width_m) / 2
        warning_s = max(plan.warning_s, plan.closing_s + plan.arms_down_s) + HARDWARE_S
        news_s = sensor.sensing_s + plan.pin_delay_s + plan.lease_s
        return line.least_time_s(away_m, speed_m_s) - warning_s - news_s

    def needs_the_road(self, now: Now) -> bool:
        if not (self.is_let_in and any(self.trains)):
            return self._lies_across
        leader = max(index for index, trains in enumerate(self.trains) if trains)
        return now.reached(self._shut_by_s[leader]) or self._lies_across

    def follow_signal(self, now: Now, inputs: Inputs) -> None:
        """Once the home has cleared, a train is held only when approach locking has run."""
        if (home := self.way.home) is None:
            return
        station = inputs.state_of(home.station, TrainWarningState)
        is_clear = station is not None and station.aspects.get(home.name) != "stop"
        has_train = any(self.trains) or self._lies_across
        self.is_let_in = has_train and (self.is_let_in or is_clear)
        is_past = self._lies_across or any(
            trains and next_sensor.distance_m < home.distance_m
            for trains, next_sensor in zip(self.trains, self.way.sensors[1:], strict=True)
        )
        locking_s = self.plan.approach_locking_s - self.plan.lease_s
        if self._at_stop.held(now, self.is_let_in and not (is_past or is_clear), locking_s):
            self.is_let_in = False

    def forget(self) -> None:
        self.trains, self._lies_across = [0] * len(self.trains), False


class Guard:
    def __init__(self, plan: GuardPlan) -> None:
        self.lanes = [Lane(plan, way) for way in plan.lanes]
        self.overrules = False
        """It holds the road shut against the coordinator's word."""
        self.alarms: list[Reason] = []
        self._detectors = sorted({sensor.station for way in plan.lanes for sensor in way.sensors})
        self._patience_s = LEASES_TO_AGREE * plan.lease_s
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
            unheard = (name for name in self._detectors if name not in inputs.peers)
            self.alarms += [Reason(Why.GUARD_DEAF, name) for name in unheard]
