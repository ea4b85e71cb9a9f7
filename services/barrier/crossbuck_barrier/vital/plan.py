"""All that the barrier knows of its site. `crossbuck check --plans` explains each figure."""

from typing import NamedTuple

from crossbuck.vital.motion import LinePlan
from crossbuck.vital.names import Side
from crossbuck.vital.read_back import ReadBackPlan


class ArmsPlan(NamedTuple):
    name: str
    is_motor: bool
    lower_s: float
    raise_s: float
    overrun_s: float
    retry_s: float
    may_change_over: bool


class HomePlan(NamedTuple):
    name: str
    station: str
    distance_m: float


class SensorPlan(NamedTuple):
    name: str
    station: str
    distance_m: float
    spacing_m: float
    sensing_s: float
    counts_axles: bool
    times_trains: bool


class LanePlan(NamedTuple):
    track: int
    side: Side
    home: HomePlan | None
    sensors: tuple[SensorPlan, ...]
    """From the strike-in to the sensor beyond the road."""


class GuardPlan(NamedTuple):
    """The site's own figures, from which the guard works out its times for itself."""

    road_width_m: float
    warning_s: float
    closing_s: float
    arms_down_s: float
    approach_locking_s: float
    lease_s: float
    pin_delay_s: float
    line: LinePlan
    lanes: tuple[LanePlan, ...]


class ZonePlan(NamedTuple):
    has_sensor: bool
    has_camera: bool
    misses_flat_wagons: bool
    island_news_s: float
    train_gone_s: float
    wagon_gap_s: float
    island_ends: tuple[SensorPlan, ...]
    """West and east, for each track in turn."""


class BarrierPlan(NamedTuple):
    amber_s: float
    red_s: float
    lit_for_s: float
    down_for_s: float
    release_s: float
    standing_s: float
    pause_within: float
    look_again_s: float
    outputs: tuple[str, ...]
    entry: ArmsPlan
    exit: ArmsPlan | None
    homes: tuple[HomePlan, ...]
    read_backs: tuple[ReadBackPlan, ...]
    zone: ZonePlan
    guard: GuardPlan
