"""All that a lever frame knows of its site. `crossbuck check --plans` explains each figure."""

from typing import NamedTuple

from crossbuck.vital.locking_sheet import Sheet
from crossbuck.vital.names import Lie
from crossbuck.vital.read_back import ReadBackPlan


class LeverPlan(NamedTuple):
    number: int
    reeds: tuple[str, ...]
    """Normal, then reversed. So are a motor's pins."""
    lock_coil: str
    lamp: str


class MotorPlan(NamedTuple):
    name: str
    coils: tuple[str, ...]
    detection: tuple[str, ...]


class PointsPlan(NamedTuple):
    lever: int
    circuits: tuple[str, ...]
    motors: tuple[MotorPlan, ...]


class CircuitPlan(NamedTuple):
    name: str
    pin: str
    is_overlay: bool


class RelayPlan(NamedTuple):
    """One of the frame's own signals."""

    lever: int
    pin: str


class CrossingSignalPlan(NamedTuple):
    lever: int
    name: str
    station: str
    is_distant: bool


class RoutePlan(NamedTuple):
    name: str
    lever: int
    points: tuple[tuple[int, Lie], ...]
    behind: tuple[str, ...]
    circuits: tuple[str, ...]
    guarded: tuple[str, ...]
    telltales: tuple[str, ...]
    approach: str | None


class FrameTiming(NamedTuple):
    debounce_s: float
    bounce_s: float
    pulse_s: float
    rest_s: float
    route_release_s: float


class FramePlan(NamedTuple):
    name: str
    standing_s: float
    buzzer: str
    route_lamp: str
    timing: FrameTiming
    locking: Sheet
    routes: tuple[RoutePlan, ...]
    levers: tuple[LeverPlan, ...]
    points: tuple[PointsPlan, ...]
    circuits: tuple[CircuitPlan, ...]
    relays: tuple[RelayPlan, ...]
    crossing_signals: tuple[CrossingSignalPlan, ...]
    read_backs: tuple[ReadBackPlan, ...]
