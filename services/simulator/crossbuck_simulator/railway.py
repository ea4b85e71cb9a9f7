"""All the trains: letting each onto its track when there is room, and keeping them apart."""

import math
from collections import deque
from collections.abc import Callable, Mapping

from crossbuck.site.model import Site
from crossbuck.vital.messages import Aspect
from crossbuck_simulator.scenario import TrainPlan
from crossbuck_simulator.sensing import Footprint
from crossbuck_simulator.train import SEPARATION_M, Train
from crossbuck_simulator.wires import Wires

PLANS_KEPT = 8
LONGEST_BATCH_S = 5


class Railway:
    def __init__(self, site: Site, wires: Wires) -> None:
        self.site = site
        self.trains: list[Train] = []
        self.waiting: dict[int, deque[Train]] = {number: deque() for number in site.tracks}
        self.couple: Callable[[Train], bool] = lambda _: True
        """It readies a train that has room to enter, or says that it must wait."""
        self.halt_m: Callable[[Train], float] = lambda _: math.inf
        self.recent: deque[TrainPlan] = deque(maxlen=PLANS_KEPT)
        self._wires = wires
        self._footprints: dict[Train, Footprint] = {}

    @property
    def is_empty(self) -> bool:
        return not self.trains and not any(self.waiting.values())

    @property
    def island_occupied(self) -> bool:
        return any(train.in_island for train in self.trains)

    def send(self, plan: TrainPlan) -> None:
        self.waiting[plan.track].append(Train(self.site, plan))

    def admit(self, now_s: float) -> None:
        for queue in self.waiting.values():
            if queue and self._has_room_for(queue[0]) and self.couple(queue[0]):
                queue[0].entered_s = now_s
                self.recent.append(queue[0].plan)
                self._put_on(now_s, queue.popleft())

    def run(self, from_s: float, to_s: float, aspects: Mapping[str, Aspect], safe: bool) -> None:
        for train in list(self.trains):
            from_m = train.west_end_m
            train.run(from_s, to_s - from_s, aspects, self._room_m(train), safe, self.halt_m(train))
            if (to_m := train.west_end_m) != from_m:
                self._footprints[train].move(from_s, to_s, from_m, to_m)
            if train.is_due_to_divide:
                self._divide(to_s, train)
            if train.has_left:
                self.trains.remove(train)
                del self._footprints[train]

    def steady_for_s(self, now_s: float) -> float:
        """How long no train will start, stop, enter or leave, or pass anything but sensors."""
        steady_s = math.inf
        for train in self.trains:
            steady_s = min(steady_s, train.steady_for_s(now_s, *self._room(train)))
        for queue in self.waiting.values():
            if queue:
                steady_s = min(steady_s, self._no_room_for_s(queue[0]))
        return steady_s

    def next_edge_in_s(self, in_batches: bool) -> float:
        """No sensor's head changes sooner, nor any train's rate, so long as they are steady.

        Sound sensors learn nothing from the middle of a train that keeps its speed, so those
        edges may be handed over `in_batches`, each with its true time.
        """
        soonest_s = math.inf
        in_batches = in_batches and not self._wires.has_a_wheel_on()
        for train, footprint in self._footprints.items():
            if train.speed_m_s:
                at = train.west_end_m, train.side == "west"
                edge_s = train.time_to_s(footprint.to_next_edge_m(*at))
                if in_batches and train.is_cruising and edge_s < LONGEST_BATCH_S:
                    end_m = footprint.to_next_edge_m(*at, amidships=False)
                    edge_s = min(LONGEST_BATCH_S, train.time_to_s(end_m))
                soonest_s = min(soonest_s, edge_s, train.even_for_s(*self._room(train)))
        return soonest_s

    def _put_on(self, now_s: float, train: Train) -> None:
        plan = train.plan
        self.trains.append(train)
        footprint = self._footprints[train] = Footprint(
            self.site, plan.track, plan.length_m, self._wires, train.cars, plan.side == "west"
        )
        footprint.stand(now_s, train.west_end_m, begins=True)

    def _divide(self, now_s: float, train: Train) -> None:
        whole, whole_m = self._footprints[train], train.west_end_m
        rear = train.divide()
        self.trains.remove(train)
        self._put_on(now_s, train)
        self._put_on(now_s, rear)
        whole.stand(now_s, whole_m, begins=False)

    def _sharing_a_track(self, train: Train) -> list[Train]:
        return [other for other in self.trains if other.plan.track == train.plan.track]

    def _has_room_for(self, train: Train) -> bool:
        for other in self._sharing_a_track(train):
            is_ahead = other.tail_m - train.front_m >= SEPARATION_M
            is_behind = train.tail_m - other.front_m >= SEPARATION_M + other.braking_distance_m
            is_behind &= not train.may_reverse
            if other.side != train.side or other.may_reverse or not (is_ahead or is_behind):
                return False
        return self._room_m(train) >= train.braking_distance_m

    def _no_room_for_s(self, train: Train) -> float:
        """How long a train that is waiting must surely go on waiting."""
        others = self._sharing_a_track(train)
        if any(other.side != train.side or other.may_reverse for other in others):
            return math.inf  # until that one leaves or turns, which ends its own steady time
        lacks_m = train.braking_distance_m - self._room_m(train)
        waits_s = [other.time_to_s(SEPARATION_M + train.front_m - other.tail_m) for other in others]
        if others and lacks_m > 0:
            waits_s.append(min(other.time_to_s(lacks_m / other.gain) for other in others))
        return max(waits_s, default=0)

    def _room_m(self, train: Train) -> float:
        return self._room(train)[0]

    def _room(self, train: Train) -> tuple[float, bool]:
        """How far it may run, were every train ahead to brake fully, and whether that one moves."""
        room = math.inf, False
        for other in self.trains:
            is_ahead = other.front_m > train.front_m and other.side == train.side
            if is_ahead and other.plan.track == train.plan.track:
                rests_m = other.tail_m + other.braking_distance_m
                room = min(room, (rests_m - SEPARATION_M - train.front_m, other.speed_m_s > 0))
        return room
