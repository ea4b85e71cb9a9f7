"""What a site and the centre say to each other. Only numbers go down to a site.

Any message may be lost or repeated. Each one that goes up has a partner that comes down:

    Status  <->  clock    The status quotes the centre's clock, which proves its age.
    Batch   <->  Receipt  The receipt says how far the centre has committed the site's record.
    View    <->  look     A view is sent only when asked for, and quotes the asking.
"""

from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from crossbuck.vital.wire import Ignored
from crossbuck_monitor.record.event import Event

LARGEST_UP_BYTES = 65_536
LARGEST_DOWN_BYTES = 256
LONGEST_TEXT = 500
MOST_ALARMS = 3
MOST_SAMPLES = 400
MOST_EVENTS = 100
LARGEST_NUMBER = 2**53

Number = Annotated[int, Field(ge=0, le=LARGEST_NUMBER)]
Text = Annotated[str, Field(max_length=LONGEST_TEXT)]
M = TypeVar("M", bound="Message")


class Message(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_inf_nan="strings")

    version: Literal[1] = 1

    def encode(self) -> bytes:
        return self.model_dump_json().encode()


class Reading(Message):
    """The centre's monotonic clock."""

    boot: Number
    clock_ms: Number


class Summary(BaseModel):
    """A site's row in the list."""

    title: Text
    road: Text
    headline: Text
    alarm_count: Number
    alarms: list[Text] = Field(max_length=MOST_ALARMS)


class Status(Message):
    boot: Number
    seq: Number
    echo: Reading | None
    held_ms: Number
    """How long ago the site heard that reading."""
    summary: Summary
    samples: list[tuple[str, dict[str, str], float]] | None = Field(None, max_length=MOST_SAMPLES)


class Batch(Message):
    id: Number
    record: str = Field(pattern="^[0-9A-Za-z_][0-9A-Za-z_-]{0,63}$")
    after: Number
    """These are the oldest events after this one that the site still has."""
    events: list[Event] = Field(max_length=MOST_EVENTS)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        seqs = [self.after, *(event.seq for event in self.events)]
        if seqs != sorted(set(seqs)):
            raise ValueError("events are out of order")
        if seqs[-1] > LARGEST_NUMBER:
            raise ValueError("no receipt could hold that number")
        return self


class Receipt(Message):
    batch: Number
    stored: Number


class View(Message):
    echo: Reading
    plan: dict[str, Any]
    snapshot: dict[str, Any]


def decode(kind: type[M], payload: bytes, retained: bool) -> M:
    if retained:
        raise Ignored("retained")
    if len(payload) > (LARGEST_DOWN_BYTES if kind in (Reading, Receipt) else LARGEST_UP_BYTES):
        raise Ignored("oversized")
    try:
        return kind.model_validate_json(payload)
    except ValidationError as error:
        newer = any(problem["loc"] == ("version",) for problem in error.errors())
        raise Ignored("other-version" if newer else "malformed") from None
