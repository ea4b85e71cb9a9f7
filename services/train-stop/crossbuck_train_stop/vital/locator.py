"""Where an engine is, from the markers that it has passed and the distance that it has run since.

A marker's two tags tell which way its signal lies. If only one is read, the engine takes it that
it is running towards the signal.
"""

from typing import NamedTuple

from crossbuck_train_stop.vital.plan import CabPlan, TagPlan

DRIFT_M = 10
DRIFT = 0.1
"""An odometer that is out by more than this share, and those metres, has failed."""
MOST_MISSED_TAGS = 3
"""Two whole markers in a row mean a dead reader."""


class Fix(NamedTuple):
    signal: str
    signal_at_m: float
    """What the odometer will read there."""
    towards: int
    """The odometer's heading that leads to it."""
    taken_at_m: float

    def to_signal_m(self, at_m: float) -> float:
        """Negative once it is past."""
        return self.towards * (self.signal_at_m - at_m)

    def drift_m(self, at_m: float) -> float:
        return DRIFT_M + DRIFT * abs(at_m - self.taken_at_m)


class Reading(NamedTuple):
    tag: TagPlan
    at_m: float


class Locator:
    def __init__(self, plan: CabPlan) -> None:
        self._tags = {tag.number: tag for tag in plan.tags}
        self._apart_m = plan.tags_apart_m
        self.give_up_m = 3 * plan.tags_apart_m
        """A tag whose partner has not come within this distance is alone."""
        self._reach_m = max(tag.before_m for tag in self._tags.values()) + DRIFT_M
        self._unpaired: Reading | None = None
        self._last: Reading | None = None
        self._missed_until_m = 0.0
        self.fix: Fix | None = None
        self.contradictions = 0
        """How often the tags and the odometer could not both be right."""

    def read_tag(self, number: float, at_m: float) -> None:
        tag = self._tags.get(round(number))
        if tag is None:
            return
        first, last = self._unpaired, self._last
        self._last = self._unpaired = Reading(tag, at_m)
        if last and last.tag != tag and abs(at_m - last.at_m) < self._apart_m / 2:
            self.contradictions += 1
        elif first and self._tags[tag.partner] == first.tag:
            heading = 1 if at_m > first.at_m else -1
            self._locate(self._last, heading if first.tag.before_m > tag.before_m else -heading)

    def follow(self, at_m: float) -> None:
        if (alone := self._unpaired) and abs(at_m - alone.at_m) > self.give_up_m:
            known = self.fix if self.fix and self.fix.signal == alone.tag.signal else None
            self._locate(alone, known.towards if known else 1 if at_m > alone.at_m else -1)
        if self.fix and self.fix.to_signal_m(at_m) > self._reach_m:
            self.fix = None
        if self.fix and self._missed_tags(self.fix, at_m) > MOST_MISSED_TAGS:
            self.contradictions += 1
            self._missed_until_m = self.fix.to_signal_m(at_m)

    def _missed_tags(self, fix: Fix, at_m: float) -> int:
        surely_past_m = fix.to_signal_m(at_m) + fix.drift_m(at_m)
        return sum(
            tag.signal == fix.signal and surely_past_m < tag.before_m < self._missed_until_m
            for tag in self._tags.values()
        )

    def _locate(self, reading: Reading, towards: int) -> None:
        (tag, at_m), fix = reading, self.fix
        if fix and fix.signal == tag.signal:
            self.contradictions += abs(fix.to_signal_m(at_m) - tag.before_m) > fix.drift_m(at_m)
        self.fix = Fix(tag.signal, at_m + towards * tag.before_m, towards, at_m)
        self._unpaired, self._missed_until_m = None, tag.before_m
