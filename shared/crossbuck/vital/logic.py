"""What a station's logic is given and what it returns. Logic does no I/O."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from crossbuck.vital.messages import State
from crossbuck.vital.reasons import Reason
from crossbuck.vital.requests import Action, Order

S = TypeVar("S", bound=State)


class Now:
    """The time of one step. It notes each deadline asked about, so that none is slept through."""

    def __init__(self, s: float) -> None:
        self.s = s
        self.next_deadline_s = math.inf

    def reached(self, deadline_s: float) -> bool:
        if deadline_s > self.s:
            self.next_deadline_s = min(self.next_deadline_s, deadline_s)
        return deadline_s <= self.s


class Stopwatch:
    """Times how long a condition has held without a break."""

    def __init__(self) -> None:
        self.since_s = math.inf

    def held(self, now: Now, condition: bool, for_s: float) -> bool:
        self.since_s = min(self.since_s, now.s) if condition else math.inf
        return now.reached(self.since_s + for_s)


class Reading(NamedTuple):
    at_s: float
    pin: str
    value: float | None
    """None when the input has failed."""


class Heard(NamedTuple):
    boot: int
    state: State


@dataclass(frozen=True)
class Inputs:
    levels: Mapping[str, float | None] = field(default_factory=dict)
    """The latest value of each input pin."""
    readings: Sequence[Reading] = ()
    """Every change since the last step, in order."""
    peers: Mapping[str, Heard] = field(default_factory=dict)
    """Only the peers whose lease is running. A silent peer is simply not here."""
    can_store: bool = True
    """False from a save that fails until one succeeds."""

    def is_on(self, pin: str) -> bool:
        return self.levels.get(pin) == 1

    def state_of(self, station: str, kind: type[S]) -> S | None:
        heard = self.peers.get(station)
        return heard.state if heard and isinstance(heard.state, kind) else None


class Step(NamedTuple):
    outputs: Mapping[str, bool]
    state: State
    next_deadline_s: float
    stored: bytes | None = None
    """What it must be given back after a restart."""


class Logic(ABC):
    @abstractmethod
    def step(self, now_s: float, inputs: Inputs) -> Step:
        """Called when an input or a peer changes, and at the deadline that it last returned."""

    def obey(self, now_s: float, order: Order) -> str | None:
        """Take an operator's order, or return the reason for refusing it."""
        return "This station takes no orders."

    @property
    def faults(self) -> tuple[Reason, ...]:
        """Troubles of the station itself."""
        return ()

    def fall_back(self, saved: bytes | None) -> Sequence[Action]:
        """A save has failed. Give up what rests on it, and return the orders that this undoes."""
        return ()

    def may_forget(self, saved: bytes | None) -> bool:
        """Whether a restart from this older state would be on the safe side."""
        return False
