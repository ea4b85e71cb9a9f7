"""A shunting engine. It runs when a signal beside it clears, and follows the points.

It turns back at a buffer stop or a stop board, and draws up to the next signal.
"""

import math
from collections.abc import Iterator, Sequence

from crossbuck.site.lever_frame import pins as pins
from crossbuck.site.lever_frame.keys import LeverFrame, Points, Post
from crossbuck.vital import motion
from crossbuck.vital.names import Side, opposite
from crossbuck_monitor.demo_messages import EngineView
from crossbuck_simulator.box.machinery import Machinery
from crossbuck_simulator.box.track import ONWARD, Leg, crossover

LENGTH_M = 12
SPEED_M_S = motion.m_s(20)
SHORT_M = LENGTH_M / 2 + 8
"""From its middle to whatever it stops for."""
WARY_M = 30
"""It stops this far short of a train, and of points that are against it."""
PAUSE_S = 2


class Shunter:
    def __init__(self, frame: LeverFrame, machinery: Machinery, home: Post) -> None:
        self._frame = frame
        self._machinery = machinery
        self._home = home
        self._gone_m = max(max(abs(c.from_m), abs(c.to_m)) for c in frame.circuits.values()) + 50
        self._return()

    def _return(self) -> None:
        self.side: Side = self._home.trains_from
        self.line = self._home.line
        self.at_m = self._home.at_m - ONWARD[self.side] * SHORT_M
        self.is_moving = False
        self.will_turn = False
        self._crossing: Points | None = None
        self._rested_s = 0.0

    @property
    def legs(self) -> list[Leg]:
        """What it stands on. While it crosses over, it fouls both ends."""
        return [
            Leg(line, self.at_m - LENGTH_M / 2, self.at_m + LENGTH_M / 2) for line in self._lines
        ]

    @property
    def _lines(self) -> list[str]:
        points = self._crossing
        return [points.west.line, points.east.line] if points else [self.line]

    @property
    def on_crossover(self) -> list[Leg]:
        levers = [n for n, points in self._frame.points.items() if points is self._crossing]
        return [self.legs[0]._replace(line=crossover(lever)) for lever in levers]

    @property
    def is_stabled(self) -> bool:
        return all(line in self._frame.sidings for line in self._lines)

    def fouls(self, line: str) -> bool:
        return line in self._lines

    def signal_behind(self) -> int | None:
        """The nearest that it would meet if it turned back."""
        return next((lever for _, lever in sorted(self._signals(opposite(self.side)))), None)

    def rest(self, for_s: float) -> None:
        """In place of `run`, while nothing can let it move."""
        self._rested_s += for_s

    def run(self, for_s: float, trains: Sequence[Leg]) -> None:
        room_m, turns_back = min(self._limits(trains), default=(math.inf, False))
        step_m = min(SPEED_M_S * for_s, max(0, room_m))
        self.is_moving = step_m > 1e-9
        self._rested_s = 0 if self.is_moving else self._rested_s + for_s
        behind = self.signal_behind()
        self.will_turn = turns_back or (behind is not None and self._is_clear(behind))
        if self.is_moving:
            self._roll(step_m)
        elif self.will_turn and self._rested_s > PAUSE_S - 1e-6:
            self.side, self._rested_s = opposite(self.side), 0
        if abs(self.at_m) > self._gone_m and not self.is_stabled:
            self._return()  # another takes its place

    def _ahead_m(self, at_m: float, side: Side | None = None) -> float:
        return ONWARD[side or self.side] * (at_m - self.at_m)

    def _is_clear(self, lever: int) -> bool:
        return self._machinery.outputs.get(pins.signal(lever), False)

    def _signals(self, side: Side) -> Iterator[tuple[float, int]]:
        """Those that its front has not passed."""
        for lever, post in self._frame.signals.items():
            ahead_m = self._ahead_m(post.at_m, side)
            if (post.line, post.trains_from) == (self.line, side) and ahead_m > LENGTH_M / 2:
                yield ahead_m, lever

    def _limits(self, trains: Sequence[Leg]) -> Iterator[tuple[float, bool]]:
        """How far it is to each place to stop, and whether it turns back there."""
        frame = self._frame
        for leg in trains:
            ends_m = [self._ahead_m(end_m) for end_m in leg[1:]]
            if leg.line == self.line and max(ends_m) > 0:
                yield min(ends_m) - WARY_M, False
        if self._crossing:
            return
        for ahead_m, lever in self._signals(self.side):
            if not self._is_clear(lever):
                yield ahead_m - SHORT_M, False
        ends_m = [
            p.at_m for p in frame.stop_boards if (p.line, p.trains_from) == (self.line, self.side)
        ]
        if siding := frame.sidings.get(self.line):
            ends_m.append(siding.to_m if self.side == "west" else siding.from_m)
        for lever, points in frame.points.items():
            lie = self._machinery.lie(lever)
            for side, end in (("west", points.west), ("east", points.east)):
                ahead_m = self._ahead_m(end.at_m)
                if end.line == self.line and ahead_m > 0:
                    if side == self.side and lie == "reversed":
                        ends_m = [m for m in ends_m if self._ahead_m(m) < ahead_m]
                    elif lie != "normal":
                        yield ahead_m - WARY_M, False
        yield from ((self._ahead_m(m) - SHORT_M, True) for m in ends_m if self._ahead_m(m) > 0)

    def _roll(self, step_m: float) -> None:
        for lever, points in self._frame.points.items():
            near, far = (points.west, points.east)[:: ONWARD[self.side]]
            meets = near.line == self.line and 0 < self._ahead_m(near.at_m) <= step_m
            if meets and not self._crossing and self._machinery.lie(lever) == "reversed":
                self._crossing = points
            if self._crossing is points:
                self.line = far.line
                self._crossing = points if self._ahead_m(far.at_m) > step_m else None
        self.at_m += ONWARD[self.side] * step_m

    def view(self) -> EngineView:
        line, other, share = self.line, self.line, 0.0
        if points := self._crossing:
            line, other = points.west.line, points.east.line
            share = (self.at_m - points.west.at_m) / (points.east.at_m - points.west.at_m)
        return EngineView(
            at_m=self.at_m,
            length_m=LENGTH_M,
            line=line,
            other_line=other,
            share=share,
            heading=opposite(self.side),
        )
