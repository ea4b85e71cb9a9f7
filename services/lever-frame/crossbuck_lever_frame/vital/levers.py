"""The levers as the locking knows them. A move that was not free is not believed."""

from collections.abc import Callable, Iterable

from crossbuck.vital.locking_sheet import Sheet
from crossbuck.vital.logic import Inputs, Now, Stopwatch
from crossbuck.vital.messages import LeverPosition
from crossbuck.vital.reasons import Reason, Why
from crossbuck_lever_frame.vital.comparator import DISAGREES, Comparator
from crossbuck_lever_frame.vital.plan import (
    FrameTiming,
    LeverPlan,
)
from crossbuck_lever_frame.vital.reeds import Reeds

FIRST_READING_S = 2
LONGEST_STROKE_S = 90
"""A signaller may stop halfway. After this, it is more likely that a reed has failed."""


class Levers:
    def __init__(
        self,
        timing: FrameTiming,
        locking: Sheet,
        plans: Iterable[LeverPlan],
        held: Callable[[int], Reason | None],
    ) -> None:
        """`held` says what locks a lever apart from the other levers."""
        self._held = held
        self._reeds = {plan.number: Reeds(timing, plan.reeds) for plan in plans}
        self._by_pin = {pin: reeds for reeds in self._reeds.values() for pin in reeds.pins}
        self._unseen = set(self._reeds)
        self._last_rested: dict[int, LeverPosition] = {}
        self._started = Stopwatch()
        self._strokes = {lever: Stopwatch() for lever in self._reeds}
        self.comparator = Comparator(locking)
        self.positions: dict[int, LeverPosition] = dict.fromkeys(self._reeds, "moving")
        self.forced: set[int] = set()
        self.pulled: set[int] = set()
        """Reversed by a stroke that no train, fault or restart has come after."""
        self.is_sound = False
        self.alarms: list[Reason] = []

    def follow(self, now: Now, inputs: Inputs) -> None:
        for at_s, pin, _ in inputs.readings:
            if pin in self._by_pin:
                self._by_pin[pin].note_edge(at_s)
        for lever, reeds in self._reeds.items():
            reeds.sense(now, inputs)
            if reeds.position:
                self._follow(lever, reeds.position)
            else:
                self._last_rested.pop(lever, None)  # the reed that is left may be the stuck one
        self.comparator.evaluate(self.positions)

        lost = [lever for lever, reeds in self._reeds.items() if not reeds.position]
        forced = sorted(self.forced)
        if not self.comparator.is_lawful and not self._unseen:
            forced += self.comparator.culprits(self.positions)
        alarms = [DISAGREES] * self.comparator.has_disagreed
        alarms += [Reason(Why.LEVER_FORCED, str(lever)) for lever in dict.fromkeys(forced)]
        self.is_sound = not alarms and not lost
        if self._started.held(now, True, FIRST_READING_S):
            alarms += [Reason(Why.LEVER_LOST, str(lever)) for lever in lost]
        for lever, stroke in self._strokes.items():
            if stroke.held(now, self._reeds[lever].position == "moving", LONGEST_STROKE_S):
                alarms.append(Reason(Why.LEVER_MIDWAY, f"lever-{lever}"))
        self.alarms = alarms
        if not self.is_sound:
            self.pulled.clear()

    def _follow(self, lever: int, position: LeverPosition) -> None:
        if position == self.positions[lever]:
            self.forced.discard(lever)
        elif lever in self.forced or self._is_locked(lever):
            self.forced.add(lever)
        else:
            self.positions[lever] = position
            self.pulled.discard(lever)
            if (self._last_rested.get(lever), position) == ("normal", "reversed"):
                self.pulled.add(lever)
            if position != "moving":
                self._last_rested[lever] = position
        self._unseen.discard(lever)

    def _is_locked(self, lever: int) -> bool:
        self.comparator.evaluate(self.positions)
        return self.lock_on(lever) is not None

    def lock_on(self, lever: int) -> Reason | None:
        """One that has left its place may finish its stroke, or be put back."""
        if self.positions[lever] == "moving" or lever in self.forced:
            return None
        return self.comparator.locks.get(lever) or self._held(lever)

    def seen(self, lever: int) -> LeverPosition:
        """Where it really is."""
        return self._reeds[lever].position or self.positions[lever]
