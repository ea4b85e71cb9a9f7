"""What the coordinator keeps through a restart. The detectors keep the counts."""

from typing import Literal

from pydantic import ValidationError

from crossbuck.vital.messages import Frozen, TrackStatus
from crossbuck.vital.names import Side


class Baseline(Frozen):
    """What a sensor read when its track was last known to be empty."""

    boot: int
    net: int
    lapses: int
    doubts: int


class TrackMemory(Frozen):
    status: TrackStatus = "disturbed"
    baselines: dict[str, Baseline] = {}
    suspect: tuple[Side, ...] = ()
    """The sides where something came in that could not be counted."""

    def stands_in_for(self, later: "TrackMemory") -> bool:
        """Whether a restart from this would trust the track no more than one from `later`."""
        if self.status == "disturbed" or self == later:
            return True
        is_untroubled = later == TrackMemory(status="in-order", baselines=later.baselines)
        # With no baselines, a restart would take the track to be empty again.
        return is_untroubled and bool(self.baselines)


class Memory(Frozen):
    version: Literal[1] = 1
    tracks: dict[int, TrackMemory] = {}
    closed_by_hand: bool = False
    local_control: bool = False
    may_be_closed: bool = False
    """A memory was lost that may have held a closure by hand, and nobody has said `open` since."""
    may_be_local: bool = False

    def encode(self) -> bytes:
        return self.model_dump_json().encode()


def decode(stored: bytes) -> Memory | None:
    try:
        return Memory.model_validate_json(stored)
    except ValidationError:
        return None


def recall(stored: bytes | None, has_signals: bool) -> Memory:
    """A first start has had no orders. A memory that cannot be read may have held any."""
    if stored is None:
        return Memory()
    return decode(stored) or Memory(may_be_closed=True, may_be_local=has_signals)
