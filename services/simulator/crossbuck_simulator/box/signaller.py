"""A signaller who sets the road for each train, and puts the engine away first.

He knows only what he can see: the trains, the lamps, the buzzer, and which levers will move.
"""

import math
from collections.abc import Sequence

from crossbuck.site.lever_frame import pins as pins
from crossbuck.site.model import Site
from crossbuck.vital.names import Lie
from crossbuck_simulator.box import track
from crossbuck_simulator.box.machinery import Machinery
from crossbuck_simulator.box.shunter import Shunter
from crossbuck_simulator.box.track import ONWARD
from crossbuck_simulator.train import Train

PATIENCE_S = 20
"""He works a lever again if its lamp stays red for this long."""
SAME_MOMENT_S = 1e-6


class Signaller:
    def __init__(self, site: Site, machinery: Machinery, shunter: Shunter | None) -> None:
        assert site.lever_frame
        self._frame = site.lever_frame
        self._machinery = machinery
        self._shunter = shunter
        self._routes = list(track.paths(site, self._frame))
        self._posts = {
            lever: (post.line, post.trains_from, post.at_m * ONWARD[post.trains_from])
            for lever, post in track.stop_signals(site, self._frame).items()
        }
        self._posts |= {
            s.lever: (str(s.track), s.side, -s.distance_m) for s in site.signals.values() if s.lever
        }
        self._between_moves_s = site.timing.lease_s / 3
        self._red_since_s: dict[int, float] = {}
        self._was_green: set[int] = set()
        self._was_moving = False
        self._last_wanted: set[int] = set()
        self._due_s = -math.inf
        self.rests_until_s = -math.inf

    def waits_for_s(self, now_s: float) -> float:
        """How long he does nothing more, if nothing changes."""
        return self._due_s - now_s

    def is_due(self, now_s: float) -> bool:
        return now_s > self._due_s - SAME_MOMENT_S

    def sees_a_change(self, trains: Sequence[Train]) -> bool:
        """The trains now need other levers."""
        was, self._last_wanted = self._last_wanted, self._wanted(trains)
        return was != self._last_wanted

    def work(self, now_s: float, trains: Sequence[Train], occupied: set[str]) -> None:
        self._work(now_s, trains, occupied)
        times_s = self.rests_until_s, *(at_s + PATIENCE_S for at_s in self._red_since_s.values())
        self._due_s = min((s for s in times_s if s > now_s + SAME_MOMENT_S), default=math.inf)

    def _work(self, now_s: float, trains: Sequence[Train], occupied: set[str]) -> None:
        machinery = self._machinery
        lies = {lever: slide.lie for lever, slide in machinery.levers.items()}
        spent = [lever for lever, lie in lies.items() if self._is_spent(now_s, lever, lie)]
        for route in self._routes if occupied and self._red_since_s else ():
            if not occupied.isdisjoint(route.circuits):
                self._red_since_s.pop(route.lever, None)  # he can see why it is red
        was_moving, self._was_moving = self._was_moving, None in lies.values()
        if was_moving and not self._was_moving:
            self.rests_until_s = max(self.rests_until_s, now_s + self._between_moves_s)
        if self._was_moving or now_s < self.rests_until_s - SAME_MOMENT_S:
            return
        if not machinery.outputs.get(pins.BUZZER) and any(map(machinery.is_free, lies)):
            machinery.forced.clear()
        moves = list(machinery.forced) or self._moves(lies, self._wanted(trains), spent)
        if lever := next(filter(machinery.is_free, moves), None):
            machinery.move(lever)

    def _is_spent(self, now_s: float, lever: int, lie: Lie | None) -> bool:
        """Its signal has gone back to stop, or will not clear; or its points will not go over."""
        is_tried = lie is not None if lever in self._frame.points else lie == "reversed"
        if is_tried and not self._machinery.outputs.get(pins.lamp(lever)):
            since_s = self._red_since_s.setdefault(lever, now_s)
            return lever in self._was_green or now_s - since_s > PATIENCE_S - SAME_MOMENT_S
        self._red_since_s.pop(lever, None)
        is_signal_clear = is_tried and lever in self._posts
        (self._was_green.add if is_signal_clear else self._was_green.discard)(lever)
        return False

    def _wanted(self, trains: Sequence[Train]) -> set[int]:
        """The levers that should be reversed."""
        shunter = self._shunter
        if shunter and not shunter.is_stabled:
            lever = shunter.signal_behind() if not shunter.is_moving else None
            for route in self._routes:
                if route.legs[-1].line in self._frame.sidings and route.lever == lever:
                    return {route.lever, *(n for n, lie in route.lies.items() if lie != "normal")}
            # It is on its way, so nothing is changed in front of it.
            return {n for n, slide in self._machinery.levers.items() if slide.lie == "reversed"}
        return {
            lever
            for train in trains
            for lever, (line, side, along_m) in self._posts.items()
            if (line, side) == (str(train.plan.track), train.side) and train.front_m < along_m
            if not train.has_set_back
        }

    def _moves(self, lies: dict[int, Lie | None], wanted: set[int], spent: list[int]) -> list[int]:
        """In the order that he tries them: signals back, then points, then signals off."""
        points = self._frame.points
        wrong = [lever for lever, lie in lies.items() if (lie == "reversed") != (lever in wanted)]
        signals = [n for n, lie in lies.items() if lie == "reversed" and n not in points]
        if to_set := [lever for lever in (*wrong, *spent) if lever in points]:
            return signals + to_set
        held = [
            lever
            for lever in signals
            if any(term.lever in spent for term in self._frame.levers[lever].released_by)
        ]
        back = [lever for lever in signals if lever in (*wrong, *spent, *held)]
        return back or [lever for lever in wrong if lever not in signals]
