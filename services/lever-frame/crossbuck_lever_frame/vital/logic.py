"""The signal box. A signal clears only over a locked route, with its points detected."""

from crossbuck.vital.logic import Inputs, Logic, Now, Step
from crossbuck.vital.messages import LeverFrameState, LeverState, TrainWarningState
from crossbuck.vital.read_back import ReadBacks
from crossbuck.vital.reasons import Reason, Why
from crossbuck_lever_frame.vital import route_locks
from crossbuck_lever_frame.vital.circuits import Circuits
from crossbuck_lever_frame.vital.levers import Levers
from crossbuck_lever_frame.vital.plan import FramePlan, RoutePlan
from crossbuck_lever_frame.vital.points import Points
from crossbuck_lever_frame.vital.route_locks import Lock


class SignalBox(Logic):
    def __init__(self, plan: FramePlan, stored: bytes | None = None) -> None:
        self.plan, routes = plan, plan.routes
        self.levers = Levers(plan.timing, plan.locking, plan.levers, self._held)
        self.points = {points.lever: Points(plan.timing, points) for points in plan.points}
        self._can_store = True
        self.locks = {r.name: Lock(r, "timing") for r in route_locks.recall(stored, routes)}
        self._routes = {r.lever: [each for each in routes if each.lever == r.lever] for r in routes}
        self._crossing = {signal.lever: signal for signal in plan.crossing_signals}
        self._distants = [lever for lever in self._crossing if lever not in self._routes]
        self._circuits = Circuits(plan.circuits)
        self._read_backs = ReadBacks(plan.read_backs, plan.standing_s)
        self._unlit: list[int] = []
        self._maybe_clear: list[RoutePlan] = []
        """Those that a signal which is not proved at stop could let a train take."""

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now, plan = Now(now_s), self.plan
        self._can_store = inputs.can_store
        self._sense(now, inputs)
        self.levers.follow(now, inputs)
        self._free_routes(now, inputs)
        waiting: dict[int, Reason | None] = {}
        for lever in (*self._routes, *self._distants):
            if self.levers.positions[lever] == "reversed":
                waiting[lever] = self._try_to_clear(lever, waiting)
        cleared = [lever for lever, reason in waiting.items() if reason is None]

        outputs = {pin: lever in cleared for lever, pin in plan.relays}
        outputs |= self._throw_points(now)
        levers = {
            n: self._lever(n, n in cleared, waiting.get(n), inputs) for n in self.levers.positions
        }
        for lever, _, lock_coil, lamp in plan.levers:
            outputs |= {lock_coil: not levers[lever].locked, lamp: levers[lever].green}
        failed = [Reason(Why.POINTS_FAILED, str(n)) for n, p in self.points.items() if p.has_failed]
        alarms = (*self.levers.alarms, *failed, *self._circuits.alarms)
        alarms += self._read_backs.compare(now, inputs, outputs)
        outputs[plan.route_lamp] = any(levers[lever].green for lever in self._routes)
        outputs[plan.buzzer] = bool(alarms)
        over_road = [lock for lock in self.locks.values() if lock.route.approach]
        state = LeverFrameState(
            levers=levers,
            cleared=tuple(cleared),
            holds_road=tuple(lock.route.name for lock in over_road),
            asks=tuple(
                str(lock.route.approach)
                for lock in over_road
                if lock.status == "set" and lock.route.lever in cleared
            ),
            routes={name: lock.status for name, lock in self.locks.items()},
            points={lever: points.lie for lever, points in self.points.items()},
            occupied=tuple(self._circuits.occupied),
            alarms=alarms,
        )
        return Step(outputs, state, now.next_deadline_s, route_locks.encode(self.locks))

    def fall_back(self, saved: bytes | None) -> tuple[()]:
        """No signal has cleared over a lock that was never saved, so it can go at once."""
        kept = route_locks.recall(saved, self.plan.routes)
        self.locks = {name: lock for name, lock in self.locks.items() if lock.route in kept}
        return ()

    def may_forget(self, saved: bytes | None) -> bool:
        kept = route_locks.recall(saved, self.plan.routes)
        return all(lock.route in kept for lock in self.locks.values())

    def _sense(self, now: Now, inputs: Inputs) -> None:
        self._circuits.follow(now, inputs, [lock.route for lock in self.locks.values()])
        for points in self.points.values():
            points.sense(now, inputs)
        relays, proofs = self.plan.relays, self._read_backs
        self._unlit = [lever for lever, pin in relays if not proofs.shows(inputs, pin, on=True)]
        self._maybe_clear = [
            route
            for lever, pin in relays
            if not proofs.proves_off(inputs, pin)
            for route in self._routes[lever]
            if all(self.points[n].lie in (lie, None) for n, lie in route.points)
        ]

    def _held(self, lever: int) -> Reason | None:
        """What holds a set of points, whatever the levers allow."""
        for name, lock in self.locks.items():
            if lever in dict(lock.route.points):
                return Reason(Why.ROUTE_LOCKED, name)
        for route in self._maybe_clear:
            if lever in dict(route.points):
                return Reason(Why.SIGNAL_NOT_AT_STOP, str(route.lever))
        points = self.points.get(lever)
        return self._circuits.hold_on(lever, points.circuits) if points else None

    def _free_routes(self, now: Now, inputs: Inputs) -> None:
        levels = {circuit.name: inputs.levels.get(circuit.pin) for circuit in self.plan.circuits}
        for name, lock in list(self.locks.items()):
            was_set, is_pulled = lock.status == "set", lock.route.lever in self.levers.pulled
            lock.follow(now, levels, is_pulled, self.plan.timing.route_release_s)
            if lock.is_over:
                del self.locks[name]
            if was_set and lock.status == "in-use":
                self.levers.pulled.discard(lock.route.lever)

    def _try_to_clear(self, lever: int, waiting: dict[int, Reason | None]) -> Reason | None:
        """Lock a reversed signal lever's route, or say what its signal is waiting for."""
        levers = self.levers
        if lever not in levers.pulled:
            is_alarmed = levers.alarms and not levers.is_sound
            return levers.alarms[0] if is_alarmed else Reason(Why.LEVER_USED, str(lever))
        if lever in self._distants:
            return self._signal_ahead(lever, waiting)
        for route in self._routes[lever]:
            if all(levers.positions[points] == lie for points, lie in route.points):
                return self._set(route)
        return Reason(Why.NO_ROUTE, str(lever))

    def _signal_ahead(self, distant: int, waiting: dict[int, Reason | None]) -> Reason | None:
        """A distant promises every signal that releases it."""
        for term in self.plan.locking.levers[distant].released_by:
            applies = all(self.levers.positions[each.lever] == each.end for each in term.when)
            is_at_stop = waiting.get(term.lever, True) or term.lever in self._unlit
            if applies and term.lever in self._routes and is_at_stop:
                return Reason(Why.SIGNAL_AHEAD, str(term.lever))
        return None

    def _set(self, route: RoutePlan) -> Reason | None:
        for lever, lie in route.points:
            if self.points[lever].lie != lie or self.points[lever].is_throwing:
                return Reason(Why.POINTS_MOVING, str(lever))
        for name in route.circuits:
            if name in self._circuits.occupied:
                return Reason(Why.CIRCUIT_OCCUPIED, name)
        for other in self._maybe_clear:
            if other.lever != route.lever and set(other.circuits) & set(route.circuits):
                return Reason(Why.SIGNAL_NOT_AT_STOP, str(other.lever))
        own = self.locks.get(route.name)
        if own and own.status == "set":
            return None
        for name, lock in self.locks.items():
            if lock is not own and set(lock.route.circuits) & set(route.circuits):
                return Reason(Why.ROUTE_LOCKED, name)
        if not self._can_store:
            return Reason(Why.NOT_STORING, self.plan.name)
        self.locks[route.name] = Lock(route, "set")
        return None

    def _throw_points(self, now: Now) -> dict[str, bool]:
        outputs: dict[str, bool] = {}
        for lever, points in self.points.items():
            position = self.levers.positions[lever]
            is_free = self.levers.is_sound and not self._held(lever)
            outputs |= points.drive(now, None if position == "moving" else position, is_free)
        return outputs

    def _lever(self, lever: int, green: bool, waiting: Reason | None, inputs: Inputs) -> LeverState:
        if lever in self.points:
            green = self.points[lever].lie == self.levers.seen(lever)
        elif green and lever in self._crossing:
            # The crossing has the last word on its own signals, and the lamp repeats it.
            signal = self._crossing[lever]
            station = inputs.state_of(signal.station, TrainWarningState)
            shown = ("proceed",) if signal.is_distant else ("proceed", "caution")
            green = station is not None and station.allows(signal.name) in shown
            if not green:
                waiting = station.held_because.get(signal.name) if station else None
                waiting = waiting or Reason(Why.NOT_PROTECTED)
        position, locked = self.levers.seen(lever), self.levers.lock_on(lever)
        return LeverState(position=position, locked=locked, green=green, waiting=waiting)
