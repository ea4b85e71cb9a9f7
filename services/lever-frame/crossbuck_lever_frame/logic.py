"""The signal box. A signal clears only over a locked route, with its points detected."""

from crossbuck.logic import Inputs, Logic, Now, Step
from crossbuck.messages import LeverFrameState, LeverState, TrainWarningState
from crossbuck.read_back import ReadBacks
from crossbuck.reasons import Reason, Why
from crossbuck.site import wiring, yard
from crossbuck.site.model import Site
from crossbuck.site.wiring import levers as pins
from crossbuck_lever_frame import route_locks
from crossbuck_lever_frame.circuits import CLEAR_S as CLEAR_S
from crossbuck_lever_frame.circuits import Circuits
from crossbuck_lever_frame.levers import Levers
from crossbuck_lever_frame.points import Points
from crossbuck_lever_frame.route_locks import Lock


class SignalBox(Logic):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        assert site.lever_frame
        self.frame = frame = site.lever_frame
        self.levers = Levers(frame, self._held)
        self.points = {lever: Points(frame, lever) for lever in frame.points}
        self._name = station
        self._can_store = True
        self._all_routes = routes = yard.routes(site)
        self.locks = {r.name: Lock(r, "timing") for r in route_locks.recall(stored, routes)}
        self._routes = {n: [r for r in routes if r.lever == n] for n in yard.stop_signals(site)}
        self._crossing = {s.lever: (name, s) for name, s in site.signals.items() if s.lever}
        self._distants = [lever for lever in self._crossing if lever not in self._routes]
        self._circuits = Circuits(frame)
        self._read_backs = ReadBacks(wiring.pins(site, station), site.timing.standing_s)
        self._unlit: list[int] = []
        self._maybe_clear: list[yard.Route] = []
        """Those that a signal which is not proved at stop could let a train take."""

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now, frame = Now(now_s), self.frame
        self._can_store = inputs.can_store
        self._sense(now, inputs)
        self.levers.follow(now, inputs)
        self._free_routes(now, inputs)
        waiting: dict[int, Reason | None] = {}
        for lever in (*self._routes, *self._distants):
            if self.levers.positions[lever] == "reversed":
                waiting[lever] = self._try_to_clear(lever, waiting)
        cleared = [lever for lever, reason in waiting.items() if reason is None]

        outputs = {pins.signal(lever): lever in cleared for lever in frame.signals}
        outputs |= self._throw_points(now)
        levers = {
            n: self._lever(n, n in cleared, waiting.get(n), inputs) for n in self.levers.positions
        }
        for lever, shown in levers.items():
            outputs |= {pins.lock_coil(lever): not shown.locked, pins.lamp(lever): shown.green}
        failed = [Reason(Why.POINTS_FAILED, str(n)) for n, p in self.points.items() if p.has_failed]
        alarms = (*self.levers.alarms, *failed, *self._circuits.alarms)
        alarms += self._read_backs.compare(now, inputs, outputs)
        outputs[pins.ROUTE_CLEAR] = any(levers[lever].green for lever in self._routes)
        outputs[pins.BUZZER] = bool(alarms)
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
        kept = route_locks.recall(saved, self._all_routes)
        self.locks = {name: lock for name, lock in self.locks.items() if lock.route in kept}
        return ()

    def may_forget(self, saved: bytes | None) -> bool:
        kept = route_locks.recall(saved, self._all_routes)
        return all(lock.route in kept for lock in self.locks.values())

    def _sense(self, now: Now, inputs: Inputs) -> None:
        self._circuits.follow(now, inputs, [lock.route for lock in self.locks.values()])
        for points in self.points.values():
            points.sense(now, inputs)
        self._unlit = [
            lever
            for lever in self.frame.signals
            if not self._read_backs.shows(inputs, pins.signal(lever), on=True)
        ]
        self._maybe_clear = [
            route
            for lever in self.frame.signals
            if not self._read_backs.proves_off(inputs, pins.signal(lever))
            for route in self._routes[lever]
            if all(self.points[n].lie in (lie, None) for n, lie in route.points.items())
        ]

    def _held(self, lever: int) -> Reason | None:
        """What holds a set of points, whatever the levers allow."""
        for name, lock in self.locks.items():
            if lever in lock.route.points:
                return Reason(Why.ROUTE_LOCKED, name)
        for route in self._maybe_clear:
            if lever in route.points:
                return Reason(Why.SIGNAL_NOT_AT_STOP, str(route.lever))
        points = self.points.get(lever)
        return self._circuits.hold_on(lever, points.circuits) if points else None

    def _free_routes(self, now: Now, inputs: Inputs) -> None:
        for name, lock in list(self.locks.items()):
            was_set, is_pulled = lock.status == "set", lock.route.lever in self.levers.pulled
            lock.follow(now, inputs, is_pulled, self.frame.route_release_s)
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
            if all(levers.positions[points] == lie for points, lie in route.points.items()):
                return self._set(route)
        return Reason(Why.NO_ROUTE, str(lever))

    def _signal_ahead(self, distant: int, waiting: dict[int, Reason | None]) -> Reason | None:
        """A distant promises every signal that releases it."""
        for term in self.frame.levers[distant].released_by:
            applies = all(self.levers.positions[each.lever] == each.end for each in term.when)
            is_at_stop = waiting.get(term.lever, True) or term.lever in self._unlit
            if applies and term.lever in self._routes and is_at_stop:
                return Reason(Why.SIGNAL_AHEAD, str(term.lever))
        return None

    def _set(self, route: yard.Route) -> Reason | None:
        for lever, lie in route.points.items():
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
            return Reason(Why.NOT_STORING, self._name)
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
            name, signal = self._crossing[lever]
            station = inputs.state_of(signal.station, TrainWarningState)
            shown = ("proceed",) if signal.type == "distant" else ("proceed", "caution")
            green = station is not None and station.allows(name) in shown
            if not green:
                waiting = station.held_because.get(name) if station else None
                waiting = waiting or Reason(Why.NOT_PROTECTED)
        position, locked = self.levers.seen(lever), self.levers.lock_on(lever)
        return LeverState(position=position, locked=locked, green=green, waiting=waiting)
