"""Setting the camera up from the page. A wrong zone or reference could hide an obstacle, so each
request is signed and dated as an operator's order is.
"""

from typing import Literal, Self

from pydantic import ConfigDict, Field, StrictBool, ValidationError, model_validator

from crossbuck.site.camera.keys import MOST_CORNERS, Point
from crossbuck.vital.messages import Frozen, Whole
from crossbuck.vital.requests import Signed
from crossbuck.vital.wire import Ignored
from crossbuck_camera.picture_message import Caption, PictureId

LARGEST_BYTES = 4096
WORDS = {
    "draw": "draw the camera's zone",
    "revert": "go back to the site file's zone",
    "hold": "hold picture",
    "capture": "capture empty picture",
    "delete": "delete empty picture",
}
MAY_OVERRIDE = "Override only if you can see that the crossing is empty."
"""Ends each refusal that an override sets aside."""


class CameraOrder(Frozen):
    model_config = ConfigDict(extra="forbid")

    action: Literal["draw", "revert", "hold", "capture", "delete"]
    """`hold` sets a picture aside while a person looks at it. Only that one can be captured."""
    zone: tuple[Point, ...] | None = Field(None, max_length=MOST_CORNERS)
    size: tuple[Whole, Whole] | None = None
    """Of the picture that the zone was drawn on."""
    picture: PictureId | None = None
    override: StrictBool = False
    """A person's word that the crossing is empty, though the camera says otherwise."""

    @model_validator(mode="after")
    def _has_its_parts(self) -> Self:
        needs = {"draw": ["zone", "size"], "revert": []}.get(self.action, ["picture"])
        if needs != [name for name in ("zone", "size", "picture") if getattr(self, name)]:
            raise ValueError(f"{self.action} takes {' and '.join(needs) or 'nothing more'}")
        return self

    @property
    def words(self) -> str:
        corners = [f"{x:g},{y:g}" for x, y in self.zone or ()]
        words = " ".join([WORDS[self.action], *corners, self.picture or ""]).strip()
        return f"{words}, overriding the camera" if self.override else words


class CameraRequest(Signed):
    version: Literal[1] = 1
    id: str = Field(max_length=32)
    camera_order: CameraOrder
    boot: Whole
    clock_ms: Whole
    """With `boot`, quoted from the camera's latest caption, which dates the request."""


def encode(request_id: str, order: CameraOrder, caption: Caption, key: str) -> bytes:
    request = CameraRequest(
        id=request_id, camera_order=order, boot=caption.boot, clock_ms=caption.clock_ms
    )
    return request.signed_with(key).model_dump_json().encode()


def decode(payload: bytes) -> CameraRequest:
    if len(payload) > LARGEST_BYTES:
        raise Ignored("oversized")
    try:
        return CameraRequest.model_validate_json(payload)
    except ValidationError:
        raise Ignored("malformed") from None
