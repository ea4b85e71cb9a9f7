"""Playing a scenario on a world, whether its stations are in virtual time or real processes."""

import heapq
import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Protocol

from crossbuck.vital.requests import Order
from crossbuck_simulator import causes, targets
from crossbuck_simulator.judge import Judge
from crossbuck_simulator.quiet_spells import QuietSpells
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import NO_ANSWER, OrderGiven, Report
from crossbuck_simulator.scenario import Fault, OperatorOrder, Scenario, TrainPlan
from crossbuck_simulator.walkers import walks
from crossbuck_simulator.world import World

LOOK_AGAIN_S = 2


class Stations(Protocol):
    def set_condition(self, name: str, down: bool, frozen: bool) -> None:
        """Kill, freeze, thaw or start a station or the broker."""

    def follow_faults(self) -> None:
        """A fault has begun or ended, and may have struck the radio."""

    def ask(self, order: Order, record: OrderGiven) -> None:
        """Send an order, and put its answer in the record when it comes."""


class Play:
    def __init__(
        self,
        world: World,
        stations: Stations,
        scenario: Scenario,
        rerun: causes.Rerun | None = None,
        expect: Callable[[float, Fault | None], None] = lambda *_: None,
    ) -> None:
        """With no `rerun` nothing is excused. `expect` is told of each fault and order to come."""
        self.world = world
        self.stations = stations
        self.recorder = Recorder(world)
        self._cues: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._scenario, self._rerun, self._expect = scenario, rerun, expect
        self._notice_s = QuietSpells(world.site).warm_up_s + LOOK_AGAIN_S / 2
        """An order that has had to wait is given this long after its track is seen empty."""
        self._waiting: list[OperatorOrder] = []
        self.judge = Judge(self.recorder)
        world.watchers += [self.recorder.watch, self.judge.watch, self._give_waiting_orders]
        world.watch_again_s.append(self.judge.next_look_s)
        world.traffic.start(world.now_s)
        for train in scenario.trains:
            self.add_train(train)
        for obstacle in scenario.obstacles:
            self._cue(obstacle.at_s, partial(self.stall, 1))
            self._cue(obstacle.at_s + (obstacle.for_s or math.inf), partial(self.stall, -1))
        world.walkers += scenario.walkers
        for walker in scenario.walkers:
            for at_s, action in walks(world, walker):
                self._cue(at_s, action)
        for fault in scenario.faults:
            self.add_fault(fault)
        for order in scenario.operator:
            self._cue_order(order.at_s, order)
        if box := world.box:
            box.is_automatic = scenario.signaller == "automatic"
            for move in scenario.levers:
                self._cue(move.at_s, partial(self.move_lever, move.lever, move.force))

    def move_lever(self, lever: int, force: bool) -> None:
        if self.world.box:
            self.world.box.move(self.world.now_s, lever, force)

    def add_train(self, plan: TrainPlan) -> None:
        self._cue(plan.at_s, partial(self.world.railway.send, plan))

    def add_fault(self, fault: Fault) -> None:
        for t_s, begins in ((fault.at_s, True), (fault.until_s, False)):
            self._cue(t_s, partial(self.strike, fault, begins))
            self._expect(self.recorder.began_s + t_s, fault)

    def _cue_order(self, t_s: float, order: OperatorOrder) -> None:
        self._cue(t_s, partial(self._give, order))
        self._expect(self.recorder.began_s + t_s, None)

    def _cue(self, t_s: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._cues, (self.recorder.began_s + t_s, next(self._order), action))

    @property
    def next_cue_s(self) -> float:
        return self._cues[0][0] if self._cues else math.inf

    def advance(self, to_s: float) -> None:
        while self.next_cue_s <= to_s:
            at_s, _, action = heapq.heappop(self._cues)
            self.world.advance(at_s)
            action()
            self.world.settle()
        self.world.advance(to_s)

    def stall(self, change: int) -> None:
        self.world.stalled += change

    def strike(self, fault: Fault, begins: bool) -> None:
        """Begin or end a fault now. A simulation that leaves out heartbeats needs `add_fault`."""
        parts = self.world.strike(fault, begins)
        for part in parts if fault.kind in targets.OUTAGES else ():
            kinds = {f.kind for f, struck in self.world.faults if part in struck}
            down = not kinds.isdisjoint(("restart", "power-cut"))
            self.stations.set_condition(part, down, frozen="freeze" in kinds)
        self.stations.follow_faults()

    def _is_busy(self, order: OperatorOrder) -> bool:
        return any(order.track in (None, t.plan.track) for t in self.world.railway.trains)

    def _give_waiting_orders(self) -> None:
        for order in [order for order in self._waiting if not self._is_busy(order)]:
            self._waiting.remove(order)
            self._cue_order(self.recorder.t_s + self._notice_s, order)

    def _give(self, order: OperatorOrder) -> None:
        if order.once_empty and self._is_busy(order):
            self._waiting.append(order)
            return
        record = OrderGiven(self.recorder.t_s, order.action, order.track, NO_ANSWER, order.for_s)
        self.world.orders.append(record)
        self.stations.ask(Order(action=order.action, track=order.track, for_s=order.for_s), record)

    def finish(self) -> Report:
        report = self.recorder.finish()
        report.rules_tested, report.rules_waived = (
            sorted(self.judge.tested),
            sorted(self.judge.waived),
        )
        if self._rerun:
            # It runs on for a violation that comes late, but not into a fault that never began.
            faults = tuple(f for f in self._scenario.faults if f.at_s <= report.duration_s)
            longer = {"duration_s": report.duration_s + causes.SAME_TIME_S, "faults": faults}
            scenario = self._scenario.model_copy(update=longer)
            causes.settle(self.judge.cases, report, scenario, self._rerun)
        return report
