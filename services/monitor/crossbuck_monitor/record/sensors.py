"""A sensor's changes. A train's axles make one pair of events, however many it has."""

import math

from crossbuck.vital.messages import SensorState
from crossbuck_monitor.record.facts import Fact

AXLE_GAP_S = 5
"""An axle counter is quiet once no wheel has touched it for this long."""


class SensorFollower:
    """Follows one sensor for one boot of its detector, whose counts start from nothing."""

    def __init__(self, name: str, counts_axles: bool, sensor: SensorState) -> None:
        self._name = name
        self._counts_axles = counts_axles
        self._last = self._at_rest = sensor
        self._touched_s = -math.inf
        self._state = ""

    def change(self, now_s: float, sensor: SensorState) -> Fact | None:
        last, self._last = self._last, sensor
        if sensor.occupied or _tally(sensor, last):
            self._touched_s = now_s
        state = self._state_of(now_s, sensor)
        detail = ""
        if state in ("clear", "quiet"):
            # Messages can be lost, and then the counts are the only sign that something passed.
            detail, self._at_rest = _tally(sensor, self._at_rest), sensor
        if state == self._state and not detail:
            return None
        self._state = state
        return Fact("sensor", self._name, state, detail)

    def _state_of(self, now_s: float, sensor: SensorState) -> str:
        if sensor.failed:
            return "failed"
        if sensor.unsure:
            return "unsure"
        if self._counts_axles:
            return "counting" if now_s - self._touched_s < AXLE_GAP_S else "quiet"
        return "occupied" if sensor.occupied else "clear"


def _tally(now: SensorState, before: SensorState) -> str:
    counts = {
        "eastwards": now.east - before.east,
        "westwards": now.west - before.west,
        "not counted": now.doubts - before.doubts,
    }
    return ", ".join(f"{count} {label}" for label, count in counts.items() if count)
