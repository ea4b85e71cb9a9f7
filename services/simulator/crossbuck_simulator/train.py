"""A train and its driver.

An alert driver takes the home signal to be at stop until he reads otherwise. One who has passed
it at stop, or has set back towards the road inside the sensors, goes on sight: he draws up to
the road's edge, and crosses only when he has seen it properly closed. So does one whose vehicle
was put on the rails with no signal ahead.
"""

import copy
import math
from bisect import bisect_left
from collections import deque
from collections.abc import Mapping
from typing import Literal

from crossbuck.site import layout
from crossbuck.site.model import Site
from crossbuck.vital import motion
from crossbuck.vital.messages import Aspect
from crossbuck.vital.names import Side, opposite
from crossbuck_simulator import limits
from crossbuck_simulator.scenario import Move, TrainPlan
from crossbuck_simulator.sensor_kinds import cars_of, kind_of

CAUTION_M_S = motion.m_s(30)
SHORT_OF_SIGNAL_M = 4
SHORT_OF_ROAD_M = 0.5
TOO_NEAR_TO_READ_M = 20
"""A signal nearer than this to a train that sets back was not meant for it."""
RUN_UP_M = 5
SEPARATION_M = 60
CLOSE_ENOUGH_M = 0.05
SAME_MOMENT_S = 1e-6
SAME_PLACE_M = 1e-6
RECOVERY_S = 10
"""A driver who has overrun a signal stands this long before going on sight."""
LOOKS_AHEAD_S = 0.3
"""A train moves step by step from this long before its driver does something new."""


def sensed_from_m(site: Site, track: int, side: Side) -> float:
    """How far from the road a train is just out of the sensors' reach."""
    sensor = site.sensors[layout.approach(site, track, side).sensors[0]]
    return abs(sensor.at_m) + sensor.spacing_m / 2 + kind_of(sensor).reach_m + RUN_UP_M


class Train:
    def __init__(self, site: Site, plan: TrainPlan) -> None:
        self.site = site
        self.plan = plan
        self.cars = cars_of(plan.length_m, plan.flat_m)
        self.front_m = -sensed_from_m(site, plan.track, plan.side)
        """Along its way. The middle of the road is 0."""
        self.speed_m_s = self.wanted_m_s = motion.m_s(plan.speed_kmh)
        self.moves = deque(plan.moves)
        self.mode: Literal["running", "overrunning", "on-sight"] = "running"
        self.entered_s = math.inf
        self.passed_at_stop = False
        self.is_held = self.was_stopped = self.was_slowed = self.has_set_back = False
        self.braking_m_s2 = site.line.braking_m_s2 * plan.braking
        self.cab: str | None = None
        self.power = 1.0
        self.is_braked = False
        """With `power`, what its train stop does, whatever the driver wants."""
        self._rests_until_s = -math.inf
        self.will_reverse = False
        self.slowest_m_s = self.speed_m_s
        self.has_divided = False
        self.part_of = plan.id
        """Its name in the scenario."""
        self._edge_m = site.road_width_m / 2
        self._aim: tuple[float, float] | None = None
        """The speed that he last made for, and where he had to be able to stop."""
        self._come_from(plan.side)
        self.is_guarded = False
        """It was put on inside the island, so its own people guard the road until it is off."""
        if plan.put_on_at_m is not None:
            self.front_m, self.speed_m_s = plan.put_on_at_m, 0
            self.is_guarded = self.in_island
            is_signalled = self.front_m < self.home_m - TOO_NEAR_TO_READ_M
            self.mode = "running" if is_signalled or self.is_guarded else "on-sight"

    def _come_from(self, side: Side) -> None:
        self.side = side
        self.way = layout.approach(self.site, self.plan.track, side)
        self.home_m = -self.way.home.distance_m if self.way.home else -math.inf
        self.expects: Aspect = "stop" if self.way.home else "proceed"
        self._leaves_at_m = sensed_from_m(self.site, self.plan.track, opposite(side))
        for circuit in self.site.lever_frame.circuits.values() if self.site.lever_frame else ():
            far_m = circuit.to_m if side == "west" else -circuit.from_m
            self._leaves_at_m = max(self._leaves_at_m, far_m)
        ends = [self.site.sensors[name] for name in limits.island(self.site, self.plan.track)]
        near_m, far_m = (abs(end.at_m) + end.spacing_m / 2 + limits.OVERHANG_M for end in ends)
        self._island_m = (-near_m, far_m) if side == "west" else (-far_m, near_m)
        self._place_marks()

    def _place_marks(self) -> None:
        """Where its front is when its driver, or the judge, has something new to see."""
        tail_marks_m = self._edge_m, self._island_m[1], self._leaves_at_m + SEPARATION_M
        marks_m = [
            -self._edge_m,
            self._island_m[0],
            *(m + self.plan.length_m for m in tail_marks_m),
        ]
        for signal in self.way.signals.values():
            marks_m += -signal.distance_m, -signal.distance_m - signal.sighting_m
        marks_m += [move.at_m for move in (*self.moves, self.plan.divides) if move]
        self._marks_m = [*sorted(marks_m), math.inf]

    def control(self, power: float, is_braked: bool) -> None:
        if (power, is_braked) != (self.power, self.is_braked):
            self.rethink()
        self.power, self.is_braked = power, is_braked
        self.was_slowed |= is_braked or power < 1

    def wake(self) -> None:
        if self.plan.driver != "alert":
            self.plan = self.plan.model_copy(update={"driver": "alert"})
            self.rethink()

    @property
    def is_led_by_its_engine(self) -> bool:
        return self.side == self.plan.side

    @property
    def home(self) -> str:
        return next(name for name, signal in self.way.signals.items() if signal.type == "home")

    @property
    def tail_m(self) -> float:
        return self.front_m - self.plan.length_m

    @property
    def west_end_m(self) -> float:
        return self.tail_m if self.side == "west" else -self.front_m

    @property
    def to_road_m(self) -> float:
        return -self._edge_m - self.front_m

    @property
    def on_road(self) -> bool:
        return self.front_m >= -self._edge_m and self.tail_m < self._edge_m

    @property
    def in_island(self) -> bool:
        return self.front_m > self._island_m[0] and self.tail_m < self._island_m[1]

    @property
    def is_cruising(self) -> bool:
        return self._aim is not None and self.speed_m_s == self._aim[0]

    @property
    def gain(self) -> float:
        """The most that the place where it could stop moves on, for each metre that it runs."""
        return 1 + self.site.line.acceleration_m_s2 / self.braking_m_s2

    @property
    def is_due_to_divide(self) -> bool:
        divides = self.plan.divides
        return bool(divides and self.front_m >= divides.at_m and not self.has_set_back)

    def divide(self) -> "Train":
        """Leave the rear behind, and return it."""
        divides, plan = self.plan.divides, self.plan
        assert divides
        kept = max(1, len(self.cars) - math.ceil(divides.rear_m / self.cars[0].length_m))
        rear = copy.copy(self)
        for part, cars, name in (
            (rear, self.cars[kept:], f"{plan.id}-rear"),
            (self, self.cars[:kept], plan.id),
        ):
            length_m = sum(car.length_m for car in cars)
            part.plan = plan.model_copy(update={"id": name, "length_m": length_m, "divides": None})
            part.cars, part.has_divided, part._aim = cars, True, None
        rear.front_m, rear.cab = self.tail_m, None
        rear.control(1, is_braked=False)
        stands_m = rear.front_m + rear.braking_distance_m
        rear.moves = deque([Move.model_construct(at_m=stands_m, stop_s=divides.stop_s)])
        # Whoever brings it on has not seen the signal that the front has passed.
        if self.front_m >= self.home_m > stands_m - TOO_NEAR_TO_READ_M:
            rear.mode = "on-sight"
        self.moves = deque(move for move in self.moves if move.then != "reverse")
        for part in (self, rear):
            part._place_marks()
        return rear

    def time_to_s(self, distance_m: float) -> float:
        """The soonest that it can run this far, so long as it is steady."""
        speed_m_s = self.speed_m_s
        if distance_m <= 0 or not speed_m_s:
            return 0 if distance_m <= 0 else math.inf
        if self._aim and speed_m_s >= self._aim[0]:
            return distance_m / speed_m_s
        acceleration = self.site.line.acceleration_m_s2
        return (math.sqrt(speed_m_s**2 + 2 * acceleration * distance_m) - speed_m_s) / acceleration

    def rethink(self) -> None:
        """Something that its driver can see has changed."""
        self._aim = None

    def steady_for_s(self, now_s: float, room_m: float, room_grows: bool) -> float:
        """How long it is sure not to start, stop or pass a mark."""
        if now_s < self._rests_until_s:
            return self._rests_until_s - now_s
        if self._aim is None:
            return 0
        if not self.speed_m_s:
            free_m = min(self._aim[1] - self.front_m, math.inf if room_grows else room_m)
            return math.inf if not self._aim[0] or free_m <= CLOSE_ENOUGH_M else 0
        mark_m = self._marks_m[bisect_left(self._marks_m, self.front_m)]
        stops_in_s = self.speed_m_s / self.braking_m_s2 - LOOKS_AHEAD_S
        return min(stops_in_s, self.time_to_s(mark_m - self.front_m))

    def even_for_s(self, room_m: float, room_grows: bool) -> float:
        """How long, while it is steady, it keeps its speed or its rate of change."""
        if self._aim is None or not self.speed_m_s:
            return math.inf
        (wanted_m_s, stop_m), speed_m_s = self._aim, self.speed_m_s
        stop_m = stop_m if room_grows else min(stop_m, self.front_m + room_m)
        spare_m = stop_m - self.front_m - self.braking_distance_m
        if spare_m < SAME_PLACE_M:
            return speed_m_s / self.braking_m_s2 - 3 * LOOKS_AHEAD_S
        spare_m = min(spare_m, room_m - self.braking_distance_m)
        is_gaining = speed_m_s < wanted_m_s
        even_s = self.time_to_s(spare_m / self.gain if is_gaining else spare_m)
        if speed_m_s != wanted_m_s:
            gaining_m_s2 = max(1e-9, self.power * self.site.line.acceleration_m_s2)
            rate_m_s2 = gaining_m_s2 if is_gaining else self.braking_m_s2
            even_s = min(even_s, abs(wanted_m_s - speed_m_s) / rate_m_s2)
        return even_s - LOOKS_AHEAD_S

    @property
    def braking_distance_m(self) -> float:
        return motion.braking_distance_m(self.speed_m_s, self.braking_m_s2)

    @property
    def can_stop_at_home(self) -> bool:
        room_m = self.home_m - self.front_m
        if self.way.home and self.expects != "stop":
            room_m = min(room_m, self.way.home.sighting_m)  # he will not brake until he sees it
        return self.braking_distance_m <= room_m

    @property
    def may_reverse(self) -> bool:
        return self.will_reverse or any(move.then == "reverse" for move in self.moves)

    @property
    def has_left(self) -> bool:
        return self.tail_m > self._leaves_at_m + SEPARATION_M and not self.may_reverse

    def run(
        self,
        now_s: float,
        for_s: float,
        aspects: Mapping[str, Aspect],
        room_m: float,
        safe: bool,
        halt_m: float = math.inf,
    ) -> None:
        """Move on. `room_m` is free of trains ahead, and `safe` is how the road looks to him.

        `halt_m` is where anything else that he can see requires him to stop.
        """
        self.is_held = False
        if now_s < self._rests_until_s - SAME_MOMENT_S:
            return
        if self.will_reverse:
            self._reverse()
        stop_m = halt_m if self.plan.driver == "alert" else math.inf
        limit_m_s = math.inf
        if self.plan.driver == "alert" and self.tail_m < self._edge_m:
            self._read_signals(aspects)
            stop_m = min(stop_m, self._must_stop_at_m(safe))
            if self.expects == "caution" or self.mode == "on-sight":
                limit_m_s = CAUTION_M_S
        move = self._next_stop()
        wanted_m_s = 0 if self.is_braked else min(limit_m_s, self.wanted_m_s)
        rest_m, from_m = min(stop_m, move.at_m if move else math.inf), self.front_m
        was_moving = self.speed_m_s > 0
        self._drive(for_s, wanted_m_s, min(room_m, rest_m - from_m))

        is_same = self._marks_m[bisect_left(self._marks_m, from_m)] > self.front_m
        is_same &= was_moving == (self.speed_m_s > 0)
        self._aim = (wanted_m_s, rest_m) if is_same else None
        self.slowest_m_s = min(self.slowest_m_s, self.speed_m_s)
        self.is_guarded = self.is_guarded and self.in_island
        if from_m < self.home_m <= self.front_m:
            self._pass_home(aspects)
        if self.speed_m_s == 0:
            self._stand(now_s, move, held=self.is_braked or stop_m - self.front_m <= CLOSE_ENOUGH_M)

    def _read_signals(self, aspects: Mapping[str, Aspect]) -> None:
        for name, signal in self.way.signals.items():
            if 0 < -signal.distance_m - self.front_m <= signal.sighting_m:
                warns = signal.type == "distant" and aspects[name] != "proceed"
                self.expects = "stop" if warns else aspects[name]

    def _must_stop_at_m(self, safe: bool) -> float:
        if self.to_road_m <= 0:
            self.mode = "running"
        elif self.mode == "overrunning":
            return self.front_m
        elif self.mode == "on-sight":
            return math.inf if safe else -self._edge_m - SHORT_OF_ROAD_M
        elif self.expects == "stop" and self.front_m < self.home_m:
            return self.home_m - SHORT_OF_SIGNAL_M
        return math.inf

    def _next_stop(self) -> Move | None:
        while self.moves and self.moves[0].at_m <= self.front_m and not _stops(self.moves[0]):
            self._make(self.moves.popleft())
        return next(filter(_stops, self.moves), None) if self.moves else None

    def _make(self, move: Move) -> None:
        if move.speed_kmh:
            self.wanted_m_s = motion.m_s(move.speed_kmh)

    def _drive(self, for_s: float, wanted_m_s: float, within_m: float) -> None:
        line, was_m_s = self.site.line, self.speed_m_s
        lost_m_s = self.braking_m_s2 * for_s
        # The fastest that it can end this step at, and still stop in what is then left.
        left_m = max(0, within_m - was_m_s * for_s / 2)
        stoppable_m_s = math.sqrt(lost_m_s**2 / 4 + 2 * self.braking_m_s2 * left_m) - lost_m_s / 2
        if within_m <= CLOSE_ENOUGH_M:
            stoppable_m_s = 0
        gained_m_s = self.power * line.acceleration_m_s2 * for_s
        best_m_s = min(wanted_m_s, stoppable_m_s, was_m_s + gained_m_s)
        self.speed_m_s = max(best_m_s, was_m_s - lost_m_s, 0)
        self.front_m += (was_m_s + self.speed_m_s) / 2 * for_s

    def _pass_home(self, aspects: Mapping[str, Aspect]) -> None:
        if aspects[self.home] == "stop" and self.mode == "running":
            self.passed_at_stop = True
            if self.plan.driver == "alert":
                self.mode = "overrunning"

    def _stand(self, now_s: float, move: Move | None, held: bool) -> None:
        self.is_held = held and self.plan.driver == "alert"
        self.was_stopped |= held
        if self.front_m < self.home_m:
            self.expects = "stop"
        if self.mode == "overrunning":
            self.mode, self._rests_until_s, self._aim = "on-sight", now_s + RECOVERY_S, None
        elif move and move.at_m - self.front_m <= CLOSE_ENOUGH_M:
            while (made := self.moves.popleft()) is not move:
                self._make(made)
            self._make(move)
            self._rests_until_s = now_s + (move.stop_s or 0)
            self.will_reverse, self._aim = move.then == "reverse", None

    def _reverse(self) -> None:
        self.will_reverse, self.has_set_back = False, True
        self.front_m = -self.tail_m
        self._come_from(opposite(self.side))
        announced = self.front_m <= -sensed_from_m(self.site, self.plan.track, self.side)
        signalled = self.front_m < self.home_m - TOO_NEAR_TO_READ_M
        self.mode = "running" if signalled or (announced and self.way.sensors[1:]) else "on-sight"


def _stops(move: Move) -> bool:
    return move.stop_s is not None or move.then == "reverse"
