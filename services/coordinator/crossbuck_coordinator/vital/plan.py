"""All that the coordinator knows of its site. `crossbuck check --plans` explains each figure."""

from typing import NamedTuple

from crossbuck.vital.messages import Aspect
from crossbuck.vital.motion import LinePlan
from crossbuck.vital.names import Side


class SectionPlan(NamedTuple):
    sensor: str
    """At its outer end."""
    onward: str
    has_beams: bool
    running_s: float
    times_trains: bool
    to_road_m: float
    warning_s: float
    to_sight_m: float | None
    clearing_s: float


class SignalPlan(NamedTuple):
    name: str
    station: str
    at_rest: Aspect


class ApproachPlan(NamedTuple):
    name: str
    side: Side
    sensors: tuple[str, ...]
    sections: tuple[SectionPlan, ...]
    """From the strike-in to the island."""
    signals: tuple[str, ...]
    home: SignalPlan | None
    lever: int | None
    berth: int
    waiting: int
    """A train that is held for the signal stands in this section or a nearer one."""


class SensorPlan(NamedTuple):
    name: str
    station: str
    is_strike_in: bool


class TrackPlan(NamedTuple):
    number: int
    counts_ends: bool
    lease_s: float
    sensors: tuple[SensorPlan, ...]
    """From west to east."""
    approaches: tuple[ApproachPlan, ApproachPlan]


class CoordinatorPlan(NamedTuple):
    closes_at_once: bool
    has_train_stop: bool
    clear_delay_s: float
    reopening_s: float
    overdue_s: float
    approach_locking_s: float
    shut_alarm_s: float
    reaction_s: float
    must_hear: tuple[str, ...]
    advisers: tuple[str, ...]
    line: LinePlan
    signals: tuple[SignalPlan, ...]
    tracks: tuple[TrackPlan, ...]
