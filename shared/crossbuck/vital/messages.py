"""What each station says. A message is its whole state, so a lost one loses nothing."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from crossbuck.vital.names import Lie
from crossbuck.vital.newer_reasons import SentReason

LARGEST_NUMBER = 2**64
"""JSON's numbers have no end, and arithmetic on a huge one raises. A radio's all fit in this."""
Whole = Annotated[int, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Count = Annotated[int, Field(ge=0, le=LARGEST_NUMBER)]
Measure = Annotated[float, Field(ge=0, le=LARGEST_NUMBER)]

Aspect = Literal["stop", "caution", "proceed"]
Island = Literal["clear", "occupied", "unknown"]
Occupancy = Literal["clear", "approaching", "occupied", "departing", "unknown"]
TrackStatus = Literal["in-order", "in-doubt", "disturbed", "awaiting-sweep"]
ArmPosition = Literal["up", "lowering", "down", "raising", "between"]
Zone = Literal["clear", "obstacle", "unknown"]
Phase = Literal["open", "amber", "red", "halted", "lowering", "down", "releasing", "raising"]
LeverPosition = Literal["normal", "reversed", "moving"]
RouteLock = Literal["set", "in-use", "timing"]
CabMode = Literal["running", "slowing", "creeping", "emergency", "stopped"]
Verdict = Literal["clear", "occupied", "unknown"]
Blindness = Literal[
    "no-picture", "broken-picture", "no-zone", "no-reference", "dark",
    "covered", "blinded", "moved", "frozen", "model-failed",
]  # fmt: skip


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    def __eq__(self, other: object) -> bool:
        """Every message is compared with the last, and pydantic's own test is slow."""
        return type(self) is type(other) and self.__dict__ == other.__dict__


class SensorState(Frozen):
    east: Count = 0
    """Axles, or ends of trains, that have passed eastwards since the detector started."""
    west: Count = 0
    occupied: bool = False
    """Something is on the sensor now."""
    speed_m_s: Measure | None = None
    """Of the last axle counted."""
    failed: bool = False
    """An input cannot be read now."""
    lapses: Count = 0
    """How many times it has failed."""
    unsure: bool = False
    """What it senses now makes no sense as a train, and could hide one."""
    doubts: Count = 0
    """How many times something was on it that it could not count."""


class DetectorState(Frozen):
    role: Literal["detector"] = "detector"
    sensors: dict[str, SensorState]


class TrackState(Frozen):
    status: TrackStatus
    sections: tuple[Occupancy, ...]
    """Between each sensor and the next, from west to east."""


class CoordinatorState(Frozen):
    role: Literal["coordinator"] = "coordinator"
    road_may_open: bool
    aspects: dict[str, Aspect]
    """The most that each approach's signals may show."""
    island: Island
    second_train: bool = False
    tracks: dict[Whole, TrackState] = {}
    shut_because: tuple[SentReason, ...] = ()
    held_because: dict[str, SentReason] = {}
    """For each approach that is not at proceed."""
    alarms: tuple[SentReason, ...] = ()


class BarrierState(Frozen):
    role: Literal["barrier"] = "barrier"
    protected: bool
    """Arms proved down, reds proved lit, zone clear, and the road warned for long enough."""
    phase: Phase
    entry: ArmPosition
    exit: ArmPosition | None = None
    reds_lit: bool = False
    bell: bool = False
    second_train: bool = False
    zone: Zone | None = None
    alarms: tuple[SentReason, ...] = ()


class TrainWarningState(Frozen):
    role: Literal["train-warning"] = "train-warning"
    aspects: dict[str, Aspect]
    """What each of its signals shows, or may be showing."""
    held_because: dict[str, SentReason] = {}
    meant: dict[str, Aspect] = {}
    """What a signal should show, where its read-back does not prove that it shows no more."""
    alarms: tuple[SentReason, ...] = ()

    def allows(self, signal: str) -> Aspect | None:
        """What a train may act on."""
        return self.meant.get(signal, self.aspects.get(signal))


class CameraState(Frozen):
    role: Literal["camera"] = "camera"
    verdict: Verdict
    cause: Blindness | None = None
    """Why the verdict is `unknown`."""
    names_a_train: bool = False
    alarms: tuple[SentReason, ...] = ()


class LeverState(Frozen):
    position: LeverPosition
    locked: SentReason | None = None
    """Why it cannot be moved."""
    green: bool = False
    """Its signal shows proceed, or its points are detected where it has put them."""
    waiting: SentReason | None = None
    """Why a pulled signal lever's signal is not clear."""


class LeverFrameState(Frozen):
    role: Literal["lever-frame"] = "lever-frame"
    levers: dict[Whole, LeverState]
    cleared: tuple[Whole, ...] = ()
    """The levers whose signals the frame allows to clear."""
    holds_road: tuple[str, ...] = ()
    """The locked routes that lead over the road."""
    asks: tuple[str, ...] = ()
    """The approaches whose home it allows to clear."""
    routes: dict[str, RouteLock] = {}
    """Those that are locked."""
    points: dict[Whole, Lie | None] = {}
    """How each set is detected."""
    occupied: tuple[str, ...] = ()
    """The track circuits that are not proved clear."""
    alarms: tuple[SentReason, ...] = ()


class CabState(Frozen):
    role: Literal["train-stop"] = "train-stop"
    mode: CabMode
    signal: str | None = None
    """The home that it is running towards, if a marker has told it of one."""
    aspect: Aspect | None = None
    """What that signal is freshly heard to show."""
    to_signal_m: Whole | None = None
    speed_kmh: Count = 0
    power_step: Count = 0
    """From 0, which is off, to the number of steps, which is full."""
    braking: bool = True
    may_restart: bool = False
    late_stops: Count = 0
    """How often, in all its life, it has lost proceed too late to stop where it should."""
    alarms: tuple[SentReason, ...] = ()


Alarming = (
    CoordinatorState | BarrierState | TrainWarningState | CameraState | LeverFrameState | CabState
)
"""The states that have alarms."""
State = DetectorState | Alarming


class Answer(Frozen):
    """What became of an operator's request."""

    id: str
    refusal: str | None


class PinTiming(Frozen):
    """All that margins and logic take from the pins section of a site file."""

    delay_ms: Count
    times_edges: bool


class Message(Frozen):
    version: Literal[1] = 1
    site: str
    """The fingerprint of the site file that the sender runs."""
    station: str
    boot: Whole
    seq: Whole
    clock_ms: Whole
    """The sender's monotonic clock. It means something only to the sender."""
    echo: dict[str, tuple[Whole, Whole]]
    """The boot and clock last heard from each peer: proof that this message is newer."""
    state: Annotated[State, Field(discriminator="role")]
    ignored: dict[str, Whole] = {}
    """How many messages it has ignored, by cause."""
    lag_ms: Whole = 0
    """The latest that its process has woken lately."""
    faults: tuple[SentReason, ...] = ()
    """Troubles of the station itself, such as two peers with one name."""
    answers: tuple[Answer, ...] = ()
    pins: PinTiming | None = None
    """Not given by the first release, nor across a radio."""
