"""Route locking. A route is locked before its signal clears, and outlasts the signal's lever.

set -> in-use -> free      a train passes through it
set -> timing -> free      the signal is put back, and no train comes in the time allowed
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from pydantic import ValidationError

from crossbuck.vital.logic import Now, Stopwatch
from crossbuck.vital.messages import Frozen, RouteLock
from crossbuck_lever_frame.vital.plan import (
    RoutePlan,
)

SURE_S = 0.5
"""A track circuit that changes for less than this has only flickered."""


class Memory(Frozen):
    version: Literal[1] = 1
    locked: tuple[str, ...]


def encode(locked: Iterable[str]) -> bytes:
    return Memory(locked=tuple(locked)).model_dump_json().encode()


def recall(stored: bytes | None, routes: Sequence[RoutePlan]) -> list[RoutePlan]:
    """Those that were locked before a restart. If that cannot be told, all of them."""
    try:
        names = set(Memory.model_validate_json(stored or b"").locked)
    except ValidationError:
        return list(routes)
    found = [route for route in routes if route.name in names]
    return found if len(found) == len(names) else list(routes)


class Lock:
    def __init__(self, route: RoutePlan, status: RouteLock) -> None:
        self.route = route
        self.status = status
        self.is_over = False
        self._stage: Literal["awaited", "entered", "leaving"] = "awaited"
        self._entering, self._leaving = Stopwatch(), Stopwatch()
        self._empty, self._unused = Stopwatch(), Stopwatch()

    def follow(
        self, now: Now, levels: Mapping[str, float | None], is_pulled: bool, release_s: float
    ) -> None:
        """`levels` are those of the track circuits, by name."""
        if levels[self.route.circuits[0]] != 1:
            self.status = "in-use"
        elif self.status == "set" and not is_pulled:
            self.status = "timing"
        self._follow_train(now, [levels[name] for name in self.route.telltales])
        is_clear = all(levels[name] == 1 for name in self.route.guarded)
        has_timed_out = self._unused.held(now, self.status != "set" and is_clear, release_s)
        is_empty = self._empty.held(now, is_clear, SURE_S)
        self.is_over = has_timed_out or (is_empty and self._stage == "leaving")
        if is_empty:
            self._stage = "awaited"

    def _follow_train(self, now: Now, levels: list[float | None]) -> None:
        """A train is on the first circuit before the last, and on the last after all the others.

        Circuits that fail together are not, and one circuit alone can prove nothing.
        """
        *earlier, last = levels
        is_behind_clear = all(level == 1 for level in earlier)
        if self._entering.held(now, (levels[0], last) == (0, 1), SURE_S):
            self._stage = "entered"
        is_leaving = self._stage != "awaited" and last == 0 and is_behind_clear
        if self._leaving.held(now, is_leaving, SURE_S):
            self._stage = "leaving"
        elif self._stage == "leaving" and not is_behind_clear:
            self._stage = "entered"  # another has followed it in
