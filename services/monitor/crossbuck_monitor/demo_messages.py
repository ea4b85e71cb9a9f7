"""What the demo's simulated field and the live page tell each other. No station hears these."""

from typing import Literal

from crossbuck.vital.messages import Frozen
from crossbuck.vital.names import Side

Driver = Literal["alert", "asleep"]


class TrainView(Frozen):
    id: str
    track: int
    west_end_m: float
    east_end_m: float
    heading: Side
    speed_kmh: float
    driver: Driver = "alert"
    cab: str | None = None
    """The train stop that it carries."""


class EngineView(Frozen):
    """A shunting engine. It is `share` of the way across from one line to the other."""

    at_m: float
    length_m: float
    line: str
    other_line: str
    share: float
    heading: Side


class YardView(Frozen):
    levers: dict[int, float]
    """0 is normal and 1 is reversed."""
    points: dict[int, float]
    """The same, for the blades."""
    automatic: bool
    """The simulated signaller is working the frame."""
    engine: EngineView | None


class FieldView(Frozen):
    version: Literal[1] = 1
    t_s: float
    trains: tuple[TrainView, ...]
    arms: dict[str, float]
    """For `entry` and `exit`: 0 is fully up and 1 is fully down."""
    lights: Literal["off", "amber", "red"]
    aspects: dict[str, str]
    obstacle: bool
    jammed: bool
    killed: tuple[str, ...]
    can_kill: bool = True
    """False where something else runs the stations."""
    violations: tuple[str, ...]
    yard: YardView | None = None


class Control(Frozen):
    version: Literal[1] = 1
    action: Literal[
        "train",
        "stall",
        "tow",
        "jam",
        "unjam",
        "kill",
        "revive",
        "pull",
        "force",
        "automatic",
        "manual",
        "wake",
    ]
    """`pull` and `force` move a lever to its other end. `wake` wakes every driver."""
    track: int = 1
    side: Side = "west"
    """Where a train comes from."""
    station: str = ""
    """Which station to kill or revive."""
    lever: int = 0
    driver: Driver = "alert"
