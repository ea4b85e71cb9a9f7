"""What every kind of sensor has in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Protocol

from crossbuck.vital.logic import Now
from crossbuck.vital.messages import SensorState
from crossbuck.vital.names import Side

ENDS_OF_A_TRAIN = 2


class SensorPlan(Protocol):
    """Each kind of sensor has its own, beside its counter."""

    @property
    def name(self) -> str: ...
    @property
    def pins(self) -> tuple[str, ...]: ...
    def counter(self) -> "Counter": ...


class Counter(ABC):
    """Turns the readings of one sensor's heads into running counts."""

    def __init__(self, heads: int) -> None:
        self.values: list[float | None] = [None] * heads
        self.passed: dict[Side, int] = {"east": 0, "west": 0}
        self.occupied = False
        self.unsure = False
        self.speed_m_s: float | None = None
        self.lapses = 0
        self.doubts = 0
        self._said = SensorState()

    def read(self, at_s: float, head: int, value: float | None) -> None:
        """Take one head's new value, which is None if its input has failed."""
        if value is None and None not in self.values:
            self.lapses += 1
        self.values[head] = value
        readable = [value for value in self.values if value is not None]
        if len(readable) == len(self.values):
            self.sense(at_s, readable)

    def state(self, now: Now) -> SensorState:
        self.wait(now)
        fields = self.passed | {
            "occupied": self.occupied,
            "speed_m_s": self.speed_m_s,
            "failed": None in self.values,
            "lapses": self.lapses,
            "unsure": self.unsure,
            "doubts": self.doubts,
        }
        # Most steps are for another sensor.
        if fields != vars(self._said):
            self._said = SensorState.model_validate(fields)
        return self._said

    @abstractmethod
    def sense(self, at_s: float, values: Sequence[float]) -> None:
        """Take every head's value, from west to east, as of a moment."""

    @abstractmethod
    def wait(self, now: Now) -> None:
        """Do whatever has fallen due with the values as they are."""
