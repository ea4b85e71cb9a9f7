"""The track circuits, each checked against its neighbours along the locked routes.

A train neither vanishes nor appears from nowhere. When one seems to, a circuit may be stuck at
clear with the train on it. That circuit holds the route's points until it next shows a train.
"""

from collections.abc import Collection, Iterable
from itertools import pairwise

from crossbuck.vital.logic import Inputs, Now, Stopwatch
from crossbuck.vital.reasons import Reason, Why
from crossbuck_lever_frame.vital.plan import (
    CircuitPlan,
    RoutePlan,
)
from crossbuck_lever_frame.vital.route_locks import SURE_S

CLEAR_S = 1
"""A light engine on rusty rails can fail to show on a track circuit for less than this."""


class Circuit:
    def __init__(self, pin: str) -> None:
        self.pin = pin
        self.is_clear = False
        self.has_train: bool | None = None
        """What it last showed for longer than a flicker. None since a start or a failed input."""
        self._clear, self._shunted = Stopwatch(), Stopwatch()

    def sense(self, now: Now, inputs: Inputs) -> None:
        level = inputs.levels.get(self.pin)
        self.is_clear = self._clear.held(now, level == 1, CLEAR_S)
        if self._shunted.held(now, level == 0, SURE_S):
            self.has_train = True
        elif self._clear.held(now, level == 1, SURE_S):
            self.has_train = False
        elif level is None:
            self.has_train = None


class Circuits:
    def __init__(self, plans: Collection[CircuitPlan]) -> None:
        self._each = {plan.name: Circuit(plan.pin) for plan in plans}
        self._overlays = {plan.name for plan in plans if plan.is_overlay}
        self.occupied: list[str] = []
        self._doubted: dict[str, set[int]] = {}
        """The points that each holds, besides any that it lies over."""

    def follow(self, now: Now, inputs: Inputs, locked: Iterable[RoutePlan]) -> None:
        had_train = {name: circuit.has_train for name, circuit in self._each.items()}
        for circuit in self._each.values():
            circuit.sense(now, inputs)
        self.occupied = [name for name, circuit in self._each.items() if not circuit.is_clear]

        joints = [(*joint, r) for r in locked for joint in pairwise(self._in_turn(r))]
        for name, circuit in self._each.items():
            if circuit.has_train:
                self._doubted.pop(name, None)
            if (had_train[name], circuit.has_train) == (False, True):
                sources = [(rear, r) for rear, ahead, r in joints if ahead == name]
                self._doubt(sources)
            elif (had_train[name], circuit.has_train) == (True, False):
                exits = [(ahead, r) for rear, ahead, r in joints if rear == name]
                self._doubt(exits, name)

    def _in_turn(self, route: RoutePlan) -> list[str]:
        return [name for name in (*route.behind, *route.circuits) if name not in self._overlays]

    def _doubt(self, neighbours: list[tuple[str, RoutePlan]], *also: str) -> None:
        """Unless one of the neighbours has the train."""
        if any(name in self.occupied for name, _ in neighbours):
            return
        for neighbour, route in neighbours:
            for name in (neighbour, *also):
                self._doubted.setdefault(name, set()).update(dict(route.points))

    @property
    def alarms(self) -> list[Reason]:
        return [Reason(Why.CIRCUIT_UNPROVED, self._each[name].pin) for name in self._doubted]

    def hold_on(self, points: int, over_blades: Collection[str]) -> Reason | None:
        for name in over_blades:
            if name in self.occupied:
                return Reason(Why.CIRCUIT_OCCUPIED, name)
        for name, held in self._doubted.items():
            if points in held or name in over_blades:
                return Reason(Why.CIRCUIT_UNPROVED, self._each[name].pin)
        return None
