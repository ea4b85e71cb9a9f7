"""How far and how fast an engine has moved, from the two channels of its odometer."""

import math
from collections import deque

from crossbuck.vital.logic import Now

PHASES = ((0, 0), (1, 0), (1, 1), (0, 1))
"""What the channels read at each edge in turn, going forwards."""
AVERAGED_S = 1
"""Edges can arrive unevenly, so a speed is taken over this long."""
HARDEST_BRAKING_M_S2 = 2
EDGES_KEPT = 10_000


class Odometer:
    def __init__(self, edge_m: float, weakest_m_s2: float) -> None:
        self._edge_m = edge_m
        self.standing_s = math.sqrt(2 * edge_m / weakest_m_s2) + 1
        """With no edge for this long, even the weakest brakes have stopped the engine."""
        hardest = HARDEST_BRAKING_M_S2
        self._halts_from_m_s = hardest * AVERAGED_S + math.sqrt(2 * hardest * edge_m)
        """From any faster, it cannot stop or turn round before another edge."""
        self._phase: int | None = None
        self._slack = 0
        self._edges_s: deque[float] = deque(maxlen=EDGES_KEPT)
        self._moved_s = math.inf
        self.at_m = 0.0
        self.heading = 0
        """The sign of its last movement."""
        self.speed_m_s = 0.0
        self.is_standing = False
        self.halts = 0
        """How often it has stopped or turned round more suddenly than a train can."""
        self.idle_edges = 0
        """How many edges in a row have come with no movement."""

    @property
    def is_readable(self) -> bool:
        return self._phase is not None

    def sense(self, at_s: float, a: float | None, b: float | None) -> None:
        was, self._phase = self._phase, PHASES.index((a, b)) if (a, b) in PHASES else None
        if was is None or self._phase is None or was == self._phase:
            return
        self._slack += 1 if (self._phase - was) % len(PHASES) == 1 else -1
        self.idle_edges += 1
        # One edge back is no movement: a rocking engine gives that, and so does a stuck channel.
        if self._slack not in (0, -self.heading):
            self._move(at_s, self._slack)
            self._slack = self.idle_edges = 0

    def follow(self, now: Now) -> None:
        self._moved_s = min(self._moved_s, now.s)
        self.is_standing = now.reached(self._moved_s + self.standing_s)
        if self.is_standing:
            self._halt()

    def _move(self, at_s: float, edges: int) -> None:
        if edges * self.heading < 0:
            self._halt()
        self.heading, self._moved_s = 1 if edges > 0 else -1, at_s
        self.at_m += edges * self._edge_m
        edges_s = self._edges_s
        edges_s.append(at_s)
        while len(edges_s) > 2 and at_s - edges_s[1] >= AVERAGED_S:
            edges_s.popleft()
        if at_s > edges_s[0]:
            self.speed_m_s = (len(edges_s) - 1) * self._edge_m / (at_s - edges_s[0])

    def _halt(self) -> None:
        self.halts += self.speed_m_s > self._halts_from_m_s
        self.speed_m_s = 0
        self._edges_s.clear()
