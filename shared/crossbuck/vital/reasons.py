"""Why the road is shut or a signal is red, and what a person must do about it."""

import pkgutil
import tomllib
from enum import StrEnum
from typing import NamedTuple


class Why(StrEnum):
    TRAIN_COMING = "train-coming"
    TRAIN_ON_CROSSING = "train-on-crossing"
    TRAIN_LEAVING = "train-leaving"
    APPROACH_LOCKED = "approach-locked"
    PHANTOM = "phantom"
    SILENT = "silent"
    CLASH = "clash"
    SENSOR_FAILED = "sensor-failed"
    SENSOR_UNSURE = "sensor-unsure"
    COUNTS_DISAGREE = "counts-disagree"
    IN_DOUBT = "in-doubt"
    DISTURBED = "disturbed"
    AWAITING_SWEEP = "awaiting-sweep"
    SIGNAL_NOT_AT_STOP = "signal-not-at-stop"
    CLOSED_BY_HAND = "closed-by-hand"
    LOCAL_CONTROL = "local-control"
    ISOLATED = "isolated"
    SHUT_TOO_LONG = "shut-too-long"
    NO_TRAIN = "no-train"
    NOT_PROTECTED = "not-protected"
    ARMS_JAMMED = "arms-jammed"
    SWITCH_STUCK = "switch-stuck"
    LIGHTS_DARK = "lights-dark"
    OUTPUT_STUCK_ON = "output-stuck-on"
    OUTPUT_DEAD = "output-dead"
    GUARD_OVERRULES = "guard-overrules"
    GUARD_DEAF = "guard-deaf"
    OBSTACLE = "obstacle"
    ZONE_UNKNOWN = "zone-unknown"
    ZONE_STUCK = "zone-stuck"
    NOT_STORING = "not-storing"
    PINS_DIFFER = "pins-differ"
    MAY_BE_CLOSED = "may-be-closed"
    MAY_BE_LOCAL = "may-be-local"
    CAB_FORGOT = "cab-forgot"
    CAMERA_BLIND = "camera-blind"
    LEVER_NORMAL = "lever-normal"
    LEVER_LOCKS = "lever-locks"
    LEVER_USED = "lever-used"
    LEVER_FORCED = "lever-forced"
    LEVER_LOST = "lever-lost"
    LEVER_MIDWAY = "lever-midway"
    LOCKING_DISAGREES = "locking-disagrees"
    ROUTE_LOCKED = "route-locked"
    NO_ROUTE = "no-route"
    CIRCUIT_OCCUPIED = "circuit-occupied"
    CIRCUIT_UNPROVED = "circuit-unproved"
    POINTS_MOVING = "points-moving"
    POINTS_FAILED = "points-failed"
    SIGNAL_AHEAD = "signal-ahead"
    TOO_LATE_TO_STOP = "too-late-to-stop"
    CAB_LOST = "cab-lost"
    BRAKE_FAILED = "brake-failed"
    BUTTON_STUCK = "button-stuck"


class Wording(NamedTuple):
    text: str
    remedy: str = ""
    """A reason with a remedy needs a person, so it is an alarm."""


_WORDS = tomllib.loads((pkgutil.get_data(__name__, "reasons.toml") or b"").decode())
WORDING = {why: Wording(*_WORDS[why]) for why in Why}


class Reason(NamedTuple):
    why: Why
    subject: str = ""

    @property
    def text(self) -> str:
        return WORDING[self.why].text.format(self.subject)

    @property
    def remedy(self) -> str:
        return WORDING[self.why].remedy

    @property
    def is_alarm(self) -> bool:
        return bool(self.remedy)
