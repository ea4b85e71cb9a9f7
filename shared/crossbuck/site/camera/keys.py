"""The camera section of a site file."""

import math
from typing import Annotated

from pydantic import AfterValidator, Field

from crossbuck.site.fields import Settings

MOST_CORNERS = 64
Point = tuple[float, float]
"""Pixels from the left and from the top of the camera's full picture."""


def corners(text: str) -> tuple[Point, ...]:
    """From "x,y x,y ...". Raises ValueError."""
    words = text.replace(";", " ").replace(", ", ",").split()
    if len(words) > MOST_CORNERS:
        raise ValueError(f"a zone has {MOST_CORNERS} corners at most")
    try:
        points = tuple((float(x), float(y)) for x, y in (word.split(",") for word in words))
    except ValueError:
        points = ()
    if not points or not all(math.isfinite(x + y) for x, y in points):
        raise ValueError('write each point as x,y in pixels, like "95,420 545,135"')
    return points


def _polygon(text: str) -> str:
    if len(set(corners(text))) < 3:
        raise ValueError("a zone needs three corners or more")
    return text


def _line(text: str) -> str:
    if len(set(corners(text))) != 2:
        raise ValueError("a line has two ends")
    return text


Line = Annotated[str, AfterValidator(_line)]


class Camera(Settings):
    """A camera that proves the danger zone clear. It stands with the barrier."""

    source: str = Field(min_length=1, max_length=1024)
    """A USB camera such as /dev/video0, an rtsp:// address, a video or a folder."""
    zone: Annotated[str, AfterValidator(_polygon)] | None = None
    """Its corners in pixels, as "x,y x,y ...". A zone drawn on the page takes its place."""
    lines: tuple[Line, Line] | None = None
    """In place of `zone`: two lines, each "x,y x,y", with the zone between them."""
    empty: str | None = Field(None, min_length=1, max_length=1024)
    """A folder with pictures of the empty crossing. Those captured on the page are added."""
    model: str | None = Field(None, min_length=1, max_length=1024)
    """An ONNX detector, in the YOLO11 or YOLOX layout."""
    confidence: float = Field(0.5, gt=0, lt=1)
    """The model's score from which a box counts."""
    threads: int = Field(1, ge=1, le=64)
    """How many cores the model may use."""
    timeout_s: float = Field(1, ge=0.3, le=5)
    """A verdict counts for this long from the moment that its picture was taken."""
    frozen_s: float = Field(1, ge=0.3, le=5)
    """A picture that is repeated for this long is frozen."""
    reports_per_s: float = Field(4, ge=1, le=4)
    """The verdict changes no more often than this."""
    train_gone_s: float = Field(0, ge=0, le=60)
    """Once the sensors prove a train gone, the arms also wait until it is unseen for this long."""
    keep_days: float = Field(7, ge=0, le=366)
    """How long the event record keeps the picture of an obstruction. At 0 it keeps none."""

    @property
    def delay_s(self) -> float:
        """The longest that a verdict of clear can outlast the truth."""
        return self.timeout_s + self.frozen_s + 1 / self.reports_per_s
