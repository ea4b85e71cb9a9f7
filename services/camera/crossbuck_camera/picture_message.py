"""What the camera shows to people: one line of JSON, then a small JPEG. No station hears it."""

import hashlib
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, ValidationError

from crossbuck.site.camera.keys import MOST_CORNERS, Point
from crossbuck.vital.messages import Answer, Frozen
from crossbuck.vital.wire import Ignored
from crossbuck_camera.vital.sight import Sight

LARGEST_BYTES = 256 * 1024
LARGEST_JPEG_BYTES = 200 * 1024
MOST_EMPTIES = 20
JPEG_START = b"\xff\xd8"
ID_PATTERN = "[0-9a-f]{16}"

PictureId = Annotated[str, Field(pattern=f"^{ID_PATTERN}$")]
Count = Annotated[int, Field(ge=0, lt=2**53)]


class Empty(Frozen):
    """A picture of the empty crossing that was captured on the page."""

    id: PictureId
    at: float
    """Unix seconds, for people to read."""


class Setup(Frozen):
    zone: tuple[Point, ...] = Field((), max_length=MOST_CORNERS)
    is_drawn: bool = False
    """The zone was drawn on the page, and takes the place of the site file's."""
    empties: tuple[Empty, ...] = Field((), max_length=MOST_EMPTIES)
    site_empties: Count = 0
    """How many more are in the site's `empty` folder."""


class Caption(Frozen):
    version: Literal[1] = 1
    boot: Count
    clock_ms: Count
    """The camera's monotonic clock, in real time. It rises with every message."""
    age_ms: Count = 0
    """How long before that the picture was taken."""
    size: tuple[Count, Count] | None = None
    """The width and height of the full picture, which the zone and the boxes are measured in."""
    sight: Sight
    setup: Setup = Setup()
    troubles: tuple[str, ...] = ()
    answers: tuple[Answer, ...] = ()


class Shown(NamedTuple):
    caption: Caption
    jpeg: bytes
    """Empty while the camera has no picture."""

    @property
    def id(self) -> str:
        return id_of(self.jpeg)


def id_of(jpeg: bytes) -> str:
    """Named by its content, so that a request can only mean the picture that a person saw."""
    return hashlib.sha256(jpeg).hexdigest()[:16]


def encode(shown: Shown) -> bytes:
    return shown.caption.model_dump_json().encode() + b"\n" + shown.jpeg


def decode(payload: bytes) -> Shown:
    if len(payload) > LARGEST_BYTES:
        raise Ignored("oversized")
    line, _, jpeg = payload.partition(b"\n")
    try:
        caption = Caption.model_validate_json(line)
    except ValidationError:
        raise Ignored("malformed") from None
    if jpeg and not (jpeg.startswith(JPEG_START) and caption.size and all(caption.size)):
        raise Ignored("malformed")
    return Shown(caption, jpeg)
