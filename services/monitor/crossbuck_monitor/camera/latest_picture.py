"""The camera's latest picture, and whether it is still live. No I/O: times are real seconds."""

import base64
import math
from typing import Any

from crossbuck.vital.wire import Ignored
from crossbuck_camera import picture_message
from crossbuck_camera.picture_message import Shown
from crossbuck_monitor.watch import CLOCK_DRIFT

LIVE_S = 3
"""The camera sends a picture each second, or more often."""


def for_the_page(shown: Shown, has: str | None = None) -> dict[str, Any]:
    """`has` names a picture that the page already has."""
    name = shown.id if shown.jpeg else None
    jpeg = base64.b64encode(shown.jpeg).decode() if name and name != has else None
    caption = shown.caption.model_dump(include={"size", "sight", "setup", "troubles"})
    return caption | {"id": name, "jpeg": jpeg}


class LatestPicture:
    def __init__(self) -> None:
        self._shown: Shown | None = None
        self._sent_s = -math.inf

    def hear(self, now_s: float, payload: bytes, retained: bool) -> Shown:
        """Raises Ignored."""
        if retained:
            raise Ignored("retained")
        shown, sent_s = picture_message.decode(payload), now_s
        if self._shown and self._shown.caption.boot == shown.caption.boot:
            elapsed_ms = shown.caption.clock_ms - self._shown.caption.clock_ms
            if elapsed_ms <= 0:
                raise Ignored("repeated")
            # A picture that sat in a queue is dated by the camera's clock, not by its arrival.
            sent_s = min(now_s, self._sent_s + elapsed_ms / 1000 * CLOCK_DRIFT)
        self._shown, self._sent_s = shown, sent_s
        return shown

    def age_s(self, now_s: float) -> float:
        return now_s - self._sent_s + (self._shown.caption.age_ms / 1000 if self._shown else 0)

    def live(self, now_s: float) -> Shown | None:
        return self._shown if self.age_s(now_s) < LIVE_S else None

    def is_heard(self, now_s: float) -> bool:
        return now_s - self._sent_s < LIVE_S
