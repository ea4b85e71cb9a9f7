"""Chooses one picture for each obstruction. No I/O: times are real seconds.

The camera finds every passing car and train. Only the barrier knows which is an obstruction.
"""

import math
from collections.abc import Callable, Iterator

from crossbuck.vital.messages import BarrierState
from crossbuck.vital.reasons import Why
from crossbuck_camera.picture_message import Shown
from crossbuck_monitor.camera.latest_picture import LIVE_S
from crossbuck_monitor.record.facts import Fact

ARMS_DOWN = ("lowering", "down", "releasing")


def is_obstructed(barrier: BarrierState) -> bool:
    alarmed = any(alarm.why == Why.OBSTACLE for alarm in barrier.alarms)
    return alarmed or (barrier.zone == "obstacle" and barrier.phase in ARMS_DOWN)


class Obstructions:
    def __init__(self, news_s: float, keep: Callable[[Shown], bool]) -> None:
        """The barrier's word may be `news_s` old. `keep` says whether it had room."""
        self._news_s = news_s
        self._keep = keep
        self._latest: Shown | None = None
        self._occupied: Shown | None = None
        self._latest_s = self._occupied_s = -math.inf
        self._stands = self._wants_picture = False

    def see(self, taken_s: float, shown: Shown) -> None:
        if shown.jpeg:
            self._latest, self._latest_s = shown, taken_s
            if shown.caption.sight.verdict == "occupied":
                self._occupied, self._occupied_s = shown, taken_s

    def examine(self, now_s: float, barrier: BarrierState | None) -> Iterator[Fact]:
        # A barrier that falls silent has ended nothing.
        stands = is_obstructed(barrier) if barrier else self._stands
        self._wants_picture |= stands and not self._stands
        self._stands = stands
        if not self._wants_picture:
            return
        if shown := self._best(now_s):
            self._wants_picture = False
            if self._keep(shown):
                yield Fact("picture", shown.id, "kept", _what_it_shows(shown))
            else:
                yield Fact("picture", "", "missed", "The disk had not taken earlier pictures.")
        elif not stands:
            self._wants_picture = False
            yield Fact("picture", "", "missed", "No picture came while the obstruction lasted.")

    def _best(self, now_s: float) -> Shown | None:
        if now_s - self._occupied_s < self._news_s + LIVE_S:
            return self._occupied
        return self._latest if now_s - self._latest_s < LIVE_S else None


def _what_it_shows(shown: Shown) -> str:
    sight = shown.caption.sight
    labels = dict.fromkeys(box.label for box in sight.boxes if box.in_zone)
    return ": ".join(filter(None, [sight.verdict, sight.cause or ", ".join(labels)]))
