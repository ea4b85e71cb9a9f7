"""What a cab stores, so that switching it off and on is no way past a signal.

A cab that restarts is braked at once, but cannot tell how far its train then ran. So it keeps
storing where the train could come to rest, and is unplaced after a restart until it reads a marker.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from pydantic import NonNegativeInt, ValidationError

from crossbuck.vital import motion
from crossbuck.vital.messages import CabMode, Frozen
from crossbuck_train_stop.vital.locator import DRIFT, DRIFT_M, Fix
from crossbuck_train_stop.vital.odometer import Odometer
from crossbuck_train_stop.vital.plan import CabPlan

Rest = Literal["outside", "inside", "anywhere"]
"""Short of the last marker before the band, short of the signal, or perhaps past it."""
SOME_HOME = ""
"""In place of a signal whose name has been lost."""


class Approach(NamedTuple):
    signal: str
    rests: Rest


class Memory(Frozen):
    version: Literal[1] = 1
    late_stops: NonNegativeInt = 0
    held_by: str | None = None
    """The signal that it has stopped for."""
    approach: Approach | None = None
    """The signal that it is on its way to."""


def _read(stored: bytes | None) -> Memory | None:
    """A cab empties its file when it is on its way to a signal and cannot save that."""
    if stored is not None and not stored.strip(b"\0"):
        return Memory(approach=Approach(SOME_HOME, "anywhere"))
    try:
        return Memory.model_validate_json(stored or b"{}")
    except ValidationError:
        return None


@lru_cache(maxsize=16)  # it is asked for at every edge of the odometer
def _encode(late_stops: int, held_by: str | None, approach: Approach | None) -> bytes:
    memory = Memory(late_stops=late_stops, held_by=held_by, approach=approach)
    return memory.model_dump_json(exclude=None if approach else {"approach"}).encode()


class Recall:
    def __init__(self, plan: CabPlan, stored: bytes | None) -> None:
        memory, homes = _read(stored), [home.name for home in plan.homes]
        self._is_damaged = memory is None
        memory = memory or Memory()
        self._band_m, markers_m = plan.farthest_m, plan.markers_m
        last_m = min((m for m in markers_m if m > self._band_m), default=math.inf)
        self._last_tag_m = last_m + plan.tags_apart_m
        widest_m = max(far - near for near, far in pairwise(markers_m))
        self._unmarked_m = widest_m * (1 + DRIFT) + DRIFT_M
        self._weakest_m_s2 = plan.weakest_m_s2
        self._unbraked_s = plan.lease_s + plan.trip_s
        self.late_stops = memory.late_stops
        self._held_by = memory.held_by if memory.held_by in homes else None
        self._held_at_m = 0.0
        approach = memory.approach or (Approach(self._held_by, "inside") if self._held_by else None)
        is_known = approach and approach.signal in (*homes, SOME_HOME)
        self.approach = approach if is_known else None
        self.unplaced = self.approach
        """The approach that it restarted on, for as long as it does not know where on it it is."""

    @property
    def waits_for(self) -> str | None:
        """The signal that must be clear before the driver may restart."""
        unplaced = self.unplaced
        return unplaced.signal if unplaced and unplaced.rests != "outside" else self._held_by

    @property
    def stored(self) -> bytes:
        return _encode(self.late_stops, self._held_by, self.approach)

    @property
    def is_lost(self) -> bool:
        return self._is_damaged or self.waits_for == SOME_HOME

    def may_forget(self, saved: bytes | None) -> bool:
        kept = _read(saved) or Memory()
        if kept.approach and kept.approach.signal == SOME_HOME:
            return True
        return self._held_by in (None, kept.held_by) and self.approach in (None, kept.approach)

    def place(self, fix: Fix | None, odometer: Odometer) -> None:
        if fix or abs(odometer.at_m) > self._unmarked_m:
            self.unplaced = None

    def follow(self, mode: CabMode, fix: Fix | None, odometer: Odometer, is_sure: bool) -> None:
        """`fix` is of the signal that the train is on its way to, even while it rolls back."""
        self._is_damaged &= mode == "stopped"  # the driver's restart answers for it
        to_signal_m = fix.to_signal_m(odometer.at_m) if fix else math.inf
        # The odometer may read long, until the marker at the signal corrects it.
        is_past = fix is not None and to_signal_m <= DRIFT_M - fix.drift_m(odometer.at_m)
        if not self.unplaced:
            self.approach = self._approach(fix, odometer) if fix and not is_past else None
        elif mode != "stopped":
            self.approach = Approach(self.unplaced.signal, "anywhere")

        # Short of the band a driver may draw up to it, and past the signal he must go on sight.
        # One that doubts its odometer has no marker to correct it, once inside the last.
        held_within_m = self._band_m if is_sure else self._last_tag_m
        if mode in ("running", "creeping") or is_past:
            self._held_by = None
        elif fix and fix.towards == odometer.heading and to_signal_m <= held_within_m:
            self._held_by, self._held_at_m = fix.signal, odometer.at_m
        elif abs(odometer.at_m - self._held_at_m) > self._band_m:
            self._held_by = None  # it has been towed away

    def _approach(self, fix: Fix, odometer: Odometer) -> Approach:
        speed_m_s = odometer.speed_m_s
        runs_m = speed_m_s * self._unbraked_s
        runs_m += motion.braking_distance_m(speed_m_s, self._weakest_m_s2)
        left_m = fix.to_signal_m(odometer.at_m) - runs_m - DRIFT_M
        if left_m > self._last_tag_m:
            return Approach(fix.signal, "outside")
        return Approach(fix.signal, "inside" if left_m > 0 else "anywhere")
