"""Answers requests from the page. Times are real seconds."""

import logging
import math
from collections import deque
from collections.abc import Iterable
from pathlib import Path

from crossbuck.files.problems import BadInput
from crossbuck.runtime import store
from crossbuck.vital.messages import Answer
from crossbuck_camera.picture_message import MOST_EMPTIES
from crossbuck_camera.preview import Judged, Preview
from crossbuck_camera.setup_requests import MAY_OVERRIDE, CameraOrder, CameraRequest
from crossbuck_camera.setup_store import Captured, DrawnZone
from crossbuck_camera.vision.model import ModelFailed
from crossbuck_camera.vision.pictures import Picture
from crossbuck_camera.vision.view import Glance
from crossbuck_camera.vision.zone import Zone, area
from crossbuck_camera.zone_watcher import ZoneWatcher, named_in, size_of

log = logging.getLogger(__name__)

OLDEST_REQUEST_S = 5
LONGEST_HOLD_S = 120
ANSWERS_KEPT = 8
LEAST_ZONE_SHARE = 0.002
"""Of the picture. A smaller zone is a slip of the hand, and would always be clear."""
NO_KEY = "The camera has no key. Copy the coordinator's operator.key into its state folder."
MOVED = (
    "The camera has moved, so the zone may lie on other ground. Put it back, draw the zone again, "
    "or delete the old empty pictures."
)


class Refused(Exception):
    """Why, in words for the person who asked."""


class SetupHandler:
    def __init__(self, watcher: ZoneWatcher, preview: Preview, key_file: Path, boot: int) -> None:
        self.boot = boot
        self.answers: deque[Answer] = deque(maxlen=ANSWERS_KEPT)
        self._watcher = watcher
        self._preview = preview
        self._key_file = key_file
        self._last_request_ms = -1
        self._held: tuple[str, Judged] | None = None
        self._held_s = -math.inf

    def answer(self, now_s: float, request: CameraRequest) -> None:
        refusal = None
        try:
            self._admit(now_s, request)
            self._obey(now_s, request.camera_order)
            log.info("accepted: %s", request.camera_order.words)
        except Refused as refused:
            refusal = str(refused)
        except OSError as error:
            refusal = f"The camera cannot write to its state folder: {error.strerror}."
            self._watcher.reload()
        # A repeat must not contradict the answer that the first copy got.
        if all(answer.id != request.id for answer in self.answers):
            self.answers.append(Answer(id=request.id, refusal=refusal))

    def _admit(self, now_s: float, request: CameraRequest) -> None:
        try:
            key = store.read_key(self._key_file)
        except BadInput:
            raise Refused(NO_KEY) from None
        if not request.is_signed_with(key):
            raise Refused("That is not this crossing's key.")
        now_ms = now_s * 1000
        recent = now_ms - OLDEST_REQUEST_S * 1000 <= request.clock_ms <= now_ms
        if request.boot != self.boot or not recent or request.clock_ms <= self._last_request_ms:
            raise Refused("The request was overtaken or too old. Ask again.")
        self._last_request_ms = request.clock_ms

    def _obey(self, now_s: float, order: CameraOrder) -> None:
        watcher, name = self._watcher, order.picture or ""
        match order.action:
            case "hold":
                if not (judged := self._preview.recall(name)):
                    raise Refused("The camera no longer has that picture. Try again.")
                self._as_empty(judged)
                self._held, self._held_s = (name, judged), now_s
                return
            case "capture":
                if not self._held or self._held[0] != name or now_s > self._held_s + LONGEST_HOLD_S:
                    raise Refused("The camera no longer holds that picture. Capture a new one.")
                captured = self._as_empty(self._held[1])
                self._check_looks_empty(order, captured.picture)
                self._check_hides_nothing(order, watcher.zone, [*self._others(name), captured])
                watcher.setup_store.keep_empty(name, captured)
            case "delete":
                if all(empty.id != name for empty in watcher.setup.empties):
                    raise Refused("The camera has no such empty picture.")
                self._check_hides_nothing(order, watcher.zone, self._others(name))
                watcher.setup_store.delete_empty(name)
            case "draw" | "revert":
                drawn = self._drawn(order) if order.action == "draw" else None
                zone = Zone(drawn.corners) if drawn else watcher.site_zone
                self._check_references(zone)
                self._check_hides_nothing(order, zone, watcher.captured.values())
                watcher.setup_store.keep_zone(drawn)
                watcher.is_redrawn = watcher.is_moved and drawn is not None
        if order.override:
            watcher.obstruction = None
        # What was confirmed as empty was the zone as it then stood.
        self._held = None
        watcher.reload()

    def _others(self, name: str) -> list[Captured]:
        return [each for other, each in self._watcher.captured.items() if other != name]

    def _drawn(self, order: CameraOrder) -> DrawnZone:
        if not order.size or order.size != self._watcher.size:
            raise Refused("The camera's picture is not the size that the zone was drawn on.")
        try:
            zone = Zone(order.zone or ())
        except ValueError as error:
            raise Refused(f"{str(error).capitalize()}.") from None
        width, height = order.size
        if not all(0 <= x <= width and 0 <= y <= height for x, y in zone.points):
            raise Refused("A corner lies outside the picture.")
        if area(zone.points) < LEAST_ZONE_SHARE * width * height:
            raise Refused("The zone is too small to see anything in.")
        return DrawnZone(corners=zone.points, size=order.size)

    def _check_references(self, zone: Zone | None) -> None:
        """A car that waited outside the old zone may be inside the new one."""
        if not zone:
            return
        for name, captured in self._watcher.captured.items():
            if seen := self._seen_in(zone, captured.picture):
                raise Refused(f"Empty picture {name} has a {seen} in that zone. Delete it first.")
        for number, boxes in enumerate(self._watcher.site_boxes, 1):
            if seen := named_in(zone, boxes):
                raise Refused(
                    f"The site's empty picture {number} has a {seen} in that zone. "
                    "Take it out of its folder, and restart the camera."
                )

    def _as_empty(self, judged: Judged) -> Captured:
        """No override sets these refusals aside."""
        watcher, cause = self._watcher, judged.sight.cause
        if not watcher.zone or cause == "no-zone":
            raise Refused("Draw the zone first.")
        if size_of(judged.picture) != watcher.size:
            raise Refused("The camera's picture has changed size. Try again.")
        if len(watcher.setup.empties) >= MOST_EMPTIES:
            raise Refused(f"The camera keeps {MOST_EMPTIES} empty pictures. Delete one first.")
        # Not the verdict's `dark`, which may only mean darker than every reference so far.
        if fault := "frozen" if cause == "frozen" else Glance(judged.picture).fault:
            raise Refused(f"That picture is {fault}, so it cannot show that the zone is empty.")
        if seen := self._seen_in(watcher.zone, judged.picture):
            raise Refused(f"The model sees a {seen} in the zone.")
        if (watcher.is_moved or cause == "moved") and not watcher.is_redrawn:
            raise Refused(MOVED)
        return Captured(judged.picture, watcher.zone)

    def _check_looks_empty(self, order: CameraOrder, picture: Picture) -> None:
        """A new light can look like an obstacle, or hide one, so a person has the last word."""
        if order.override:
            return
        sight = self._watcher.look_again(picture)
        if sight.verdict == "occupied":
            raise Refused(f"The camera sees something in the zone in that picture. {MAY_OVERRIDE}")
        # With no picture of this view yet, there is nothing for the camera to disagree with.
        if sight.cause not in (None, "no-reference", "moved"):
            raise Refused(f"The camera cannot judge that picture: {sight.cause}. {MAY_OVERRIDE}")

    def _check_hides_nothing(
        self, order: CameraOrder, zone: Zone | None, captured: Iterable[Captured]
    ) -> None:
        """Unknown counts as hidden, or a second change could turn it into clear unasked."""
        if order.override or (picture := self._watcher.obstruction) is None:
            return
        if self._watcher.classifier_for(zone, captured).judge(picture).verdict != "occupied":
            raise Refused(f"This would hide something that was seen in the zone. {MAY_OVERRIDE}")

    def _seen_in(self, zone: Zone, picture: Picture) -> str | None:
        try:
            return named_in(zone, self._watcher.model.find(picture) if self._watcher.model else [])
        except ModelFailed:
            raise Refused("The model has failed, so it cannot check the picture.") from None
