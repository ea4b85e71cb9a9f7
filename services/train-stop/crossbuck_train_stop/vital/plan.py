"""All that a cab knows of its site. `crossbuck check --plans` explains each figure."""

from typing import NamedTuple

from crossbuck.vital.read_back import ReadBackPlan


class HomePlan(NamedTuple):
    name: str
    station: str
    distance_m: float
    has_lever: bool


class TagPlan(NamedTuple):
    number: int
    signal: str
    before_m: float
    partner: int


class CabPins(NamedTuple):
    odometer: tuple[str, ...]
    tag: str
    restart: str
    power: tuple[str, ...]
    brake_off: str
    clear_lamp: str


class CabPlan(NamedTuple):
    name: str
    nearest_m: float
    farthest_m: float
    aim_m: float
    listens_until_m: float
    line_speed_m_s: float
    slow_m_s: float
    planned_m_s2: float
    weakest_m_s2: float
    step_s: float
    trip_s: float
    lease_s: float
    standing_s: float
    odometer_m: float
    tags_apart_m: float
    markers_m: tuple[float, ...]
    wires: CabPins
    homes: tuple[HomePlan, ...]
    tags: tuple[TagPlan, ...]
    read_backs: tuple[ReadBackPlan, ...]
