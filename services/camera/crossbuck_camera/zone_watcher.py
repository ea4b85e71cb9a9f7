"""Judges pictures with the zone and the references that are in force, and never raises."""

import logging
import math
from collections.abc import Iterable, Sequence

from crossbuck.files.problems import BadInput
from crossbuck_camera.picture_message import Setup
from crossbuck_camera.setup_store import Captured, SetupStore
from crossbuck_camera.vision.classifier import Classifier
from crossbuck_camera.vision.model import Model, ModelFailed
from crossbuck_camera.vision.pictures import Picture
from crossbuck_camera.vision.zone import Zone
from crossbuck_camera.vital.logic import NO_PICTURE, SETTLE_S
from crossbuck_camera.vital.sight import Box, Sight

log = logging.getLogger(__name__)


def size_of(picture: Picture) -> tuple[int, int]:
    return picture.shape[1], picture.shape[0]


def named_in(zone: Zone, boxes: Iterable[Box]) -> str | None:
    inside = (box for box in boxes if zone.overlaps(box.left, box.top, box.right, box.bottom))
    return next((box.label for box in inside), None)


class ZoneWatcher:
    def __init__(
        self,
        setup_store: SetupStore,
        site_zone: Zone | None,
        site_empties: Sequence[Picture],
        model: Model | None,
        frozen_s: float,
    ) -> None:
        self.setup_store = setup_store
        self.site_zone = site_zone
        self.model = model
        self.size: tuple[int, int] | None = None
        """Of the latest picture."""
        self.is_moved = False
        """Since the zone was last seen, the camera has been found to point elsewhere."""
        self.is_redrawn = False
        """The zone has been drawn again since then."""
        self.obstruction: Picture | None = None
        """The latest occupied picture, until the zone has been seen to be clear."""
        self._occupied_s = -math.inf
        self._site_empties = site_empties
        try:
            self.site_boxes = [model.find(empty) if model else [] for empty in site_empties]
            """What the model sees in each of the site's own empty pictures."""
        except ModelFailed:
            raise BadInput("the model failed on the pictures in camera.empty") from None
        self._frozen_s = frozen_s
        self._last = NO_PICTURE
        self._doubt_ends_s = math.inf
        self._failure: str | None = None
        self.captured: dict[str, Captured] = {}
        self.reload()

    @property
    def troubles(self) -> list[str]:
        found = [*self._troubles, *filter(None, [self._failure])]
        if self._is_resized:
            found.append("The picture has changed size since the zone was drawn. Draw it again.")
        return found

    @property
    def _is_resized(self) -> bool:
        return None not in (self._drawn_on, self.size) and self._drawn_on != self.size

    def watch(self, taken_s: float, picture: Picture) -> Sight:
        if self.size != size_of(picture):
            self.size = size_of(picture)
            self._doubt()
        sight = self._judge(taken_s, picture)
        self._remember(taken_s, picture, sight)
        if self._doubt_ends_s == math.inf:
            self._doubt_ends_s = taken_s + self._frozen_s
        # Only a new picture ends the wait, since a few stale ones each look new once.
        if sight.verdict != "clear" or taken_s - self._classifier.repeated_s >= self._doubt_ends_s:
            self._last = sight
        return self._last

    def look_again(self, picture: Picture) -> Sight:
        """At an earlier picture, with what is in force now."""
        return self._classifier.judge(picture)

    def _doubt(self) -> None:
        """A new classifier cannot yet tell that a picture is frozen, so it waits to say clear."""
        self._doubt_ends_s = math.inf
        if self._last.verdict == "clear":
            self._last = NO_PICTURE

    def _remember(self, taken_s: float, picture: Picture, sight: Sight) -> None:
        if sight.verdict == "occupied":
            self.obstruction, self._occupied_s = picture, taken_s
        elif sight.verdict == "clear" and taken_s >= self._occupied_s + SETTLE_S:
            self.obstruction = None
        if sight.cause == "moved":
            self.is_moved = True
        elif sight.verdict == "clear" or sight.cause == "no-reference":
            self.is_moved = self.is_redrawn = False

    def _judge(self, taken_s: float, picture: Picture) -> Sight:
        if self._is_resized:
            return Sight(verdict="unknown", cause="no-zone")
        try:
            sight, self._failure = self._classifier.watch(taken_s, picture), None
        except Exception as error:  # Whatever went wrong, the zone is not known to be clear.
            if not self._failure:
                log.exception("cannot judge a picture")
            self._failure = f"A picture could not be judged: {type(error).__name__}."
            return Sight(verdict="unknown", cause="broken-picture")
        return sight

    def reload(self) -> None:
        """Call when the stored setup has changed."""
        self._doubt()
        # Should the rest fail, the old zone must not stay in force.
        self._classifier = Classifier(None, [])
        self._troubles: list[str] = []
        is_drawn = self._find_zone()
        listed = self.setup_store.empties()
        self._load([empty.id for empty in listed])
        self._note_those_left_out()
        for trouble in self._troubles:
            log.warning("%s", trouble)
        self.setup = Setup(
            zone=self.zone.points if self.zone else (),
            is_drawn=is_drawn,
            empties=tuple(listed),
            site_empties=len(self._site_empties),
        )
        self._classifier = self.classifier_for(self.zone, self.captured.values())

    def classifier_for(self, zone: Zone | None, captured: Iterable[Captured]) -> Classifier:
        """With only those references that can vouch for the whole zone."""
        if not zone:
            return Classifier(None, [], self.model, self._frozen_s)
        sites = zip(self._site_empties, self.site_boxes, strict=True)
        empties = [empty for empty, boxes in sites if not named_in(zone, boxes)]
        empties += [each.picture for each in captured if each.serves(zone)]
        return Classifier(zone, empties, self.model, self._frozen_s)

    def _note_those_left_out(self) -> None:
        if not (zone := self.zone):
            return
        for number, boxes in enumerate(self.site_boxes, 1):
            if seen := named_in(zone, boxes):
                self._troubles.append(
                    f"The site's empty picture {number} has a {seen} in the zone, and is left out."
                )
        for name, captured in self.captured.items():
            if not captured.serves(zone):
                self._troubles.append(
                    f"Empty picture {name} was not confirmed for all of this zone, and is left out."
                )

    def _find_zone(self) -> bool:
        """Says whether one has been drawn."""
        self.zone, self._drawn_on = self.site_zone, None
        try:
            if not (drawn := self.setup_store.zone()):
                return False
            self.zone, self._drawn_on = Zone(drawn.corners), drawn.size
            log.info(
                "using the zone that was drawn on the page, from %s", self.setup_store.zone_file
            )
        except ValueError as error:
            # Somebody found the site file's zone wanting, so it is no fallback.
            self.zone = None
            self._troubles.append(f"The drawn zone cannot be read: {error}. Draw it again.")
        return True

    def _load(self, names: list[str]) -> None:
        known, self.captured = self.captured, {}
        for name in names:
            try:
                self.captured[name] = known[name] if name in known else self.setup_store.empty(name)
            except BadInput:
                self._troubles.append(f"Empty picture {name} is damaged, and is left out.")
