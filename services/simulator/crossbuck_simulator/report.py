"""What happened in a run. All times are simulated seconds from its start."""

from dataclasses import asdict, dataclass, field
from typing import Literal

NO_ANSWER = "The coordinator did not answer."

Rule = Literal[
    "warned",
    "proceed-is-earned",
    "held-down",
    "nobody-shut-in",
    "silence-is-danger",
    "road-reopens",
    "locking",
    "train-stop",
]


@dataclass
class Event:
    t_s: float
    what: Literal[
        "road", "barriers", "signal", "train", "obstacle", "lever", "points", "box-signal"
    ]
    id: str
    state: str
    short_of_signal_m: float | None = None


@dataclass
class Violation:
    t_s: float
    rule: Rule
    detail: str
    excused_by: str | None = None
    """The fault that caused it, if that is one that cannot be survived."""
    suspects: tuple[str, ...] = ()
    """The faults on that list that could explain it."""


@dataclass
class Passage:
    train: str
    t_s: float
    warning_s: float
    barriers_down_s: float
    was_stopped: bool
    """By a signal, or by having to go on sight."""
    hit_obstacle: bool = False
    was_slowed: bool = False
    """By its train stop."""


@dataclass
class Alarm:
    t_s: float
    why: str
    text: str


@dataclass
class OrderGiven:
    t_s: float
    action: str
    track: int | None
    refusal: str | None
    for_s: float | None = None

    @property
    def may_be_obeyed(self) -> bool:
        return self.refusal in (None, NO_ANSWER)


@dataclass
class Report:
    violations: list[Violation] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    road_closed_s: float = 0
    events: list[Event] = field(default_factory=list)
    alarms: list[Alarm] = field(default_factory=list)
    orders: list[OrderGiven] = field(default_factory=list)
    vehicles: int = 0
    vehicles_waited_s: float = 0
    duration_s: float = 0
    rules_tested: list[Rule] = field(default_factory=list)
    """Those that the run gave the judge something to judge."""
    rules_waived: list[Rule] = field(default_factory=list)
    """Those that the judge had to set aside, since a person may really have been needed."""


def as_data(value: Report | Violation) -> dict[str, object]:
    return asdict(value, dict_factory=_tidy)


def _tidy(fields: list[tuple[str, object]]) -> dict[str, object]:
    return {k: round(v, 3) if isinstance(v, float) else v for k, v in fields if v is not None}
