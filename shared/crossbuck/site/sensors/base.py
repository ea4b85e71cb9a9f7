"""What every kind of sensor must say of itself. Nothing else asks which kind one is."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from pydantic import Field

from crossbuck.site.fields import Name, Settings
from crossbuck.site.line import Line

SHORTEST_VEHICLE_M = 2


class Shortest(NamedTuple):
    """The shortest level on a head that must not be missed, as a length of train."""

    metres: float
    what: str


class Weakness(NamedTuple):
    """A setting that lets a train go unseen."""

    key: str
    cause: str
    remedy: str


class BaseSensor(Settings):
    track: int = 1
    """The track that it watches."""
    at_m: float = Field(ge=-20_000, le=20_000)
    """Metres from the middle of the road: negative to the west, positive to the east."""
    station: Name = "detector"
    """The detector that it is wired to."""

    meaning: ClassVar[str]
    """Of each head's pin."""
    is_analogue: ClassVar[bool] = False
    counts_axles: ClassVar[bool] = False
    """Otherwise it counts the two ends of each train."""
    has_overlapping_heads: ClassVar[bool] = False
    """One wheel or marker covers both, so their edges are close together, and give a speed."""
    sees_bodies: ClassVar[bool] = False
    """So an animal can pass for a train, and a flat wagon for none."""

    @property
    def tells_direction(self) -> bool:
        return True

    @property
    def head_count(self) -> int:
        return 2

    @property
    def times_trains(self) -> bool:
        """Its speeds may be trusted, if its pins keep the times of their edges."""
        return False

    @property
    def confirming_s(self) -> float:
        """How long a train must be on it, beyond any debounce, to be counted."""
        return 0

    @property
    def threshold(self) -> float | None:
        """The level above which an analogue head senses a train."""
        return None

    @property
    @abstractmethod
    def sensing_s(self) -> float:
        """The longest from a train reaching it until that is counted."""

    @property
    @abstractmethod
    def limits(self) -> str:
        """What it cannot do however it is set."""

    @abstractmethod
    def shortest(self, is_sole_guard: bool) -> Shortest | None:
        """`is_sole_guard` at a strike-in with no signal behind it."""

    @abstractmethod
    def faults(self, line: Line) -> Iterator[tuple[str, str]]:
        """Each key that makes it unworkable on this line, and why."""

    @abstractmethod
    def weaknesses(self, line: Line, reading_s: float) -> Iterator[Weakness]:
        """`reading_s` is how late its pins can be read."""


def debounce_faults(debounce_s: float, spacing_m: float, line: Line) -> Iterator[tuple[str, str]]:
    longest_s = spacing_m / line.speed_m_s / 2
    if debounce_s >= longest_s:
        yield "debounce_s", f"this would hide a train at line speed: use under {longest_s:.4f}"


def just_under(limit: float, steps_in_one: int) -> float:
    return (math.ceil(round(limit * steps_in_one, 6)) - 1) / steps_in_one
