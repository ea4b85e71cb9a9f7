"""What the centre has heard from one site, and whether it still counts. Times are passed in."""

import math
from typing import Literal

from pydantic import BaseModel

from crossbuck.runtime.metrics import Sample
from crossbuck.vital.wire import Ignored
from crossbuck_monitor.fleet.messages import Status, View
from crossbuck_monitor.view import Json

LATE_S = 9
SILENT_S = 20
SAMPLES_LEASE_S = 35
VIEW_LEASE_S = 3
CLASH = "Two monitors report under this name."

Condition = Literal["silent", "unknown", "alarm", "late", "well"]
WORST_FIRST: tuple[Condition, ...] = ("silent", "unknown", "alarm", "late", "well")


class Entry(BaseModel):
    """A row of the list. Only a site that is heard on time has a `road` and a `headline`."""

    name: str
    title: str
    condition: Condition
    quiet_s: int | None = None
    road: str | None = None
    headline: str | None = None
    alarm_count: int = 0
    alarms: list[str] = []
    centre: str = ""
    """The address of the centre that has it, unless that is this one."""

    def rank(self) -> tuple[int, int, str]:
        return WORST_FIRST.index(self.condition), -self.alarm_count, self.name


class Crossing:
    def __init__(self, name: str, title: str = "", heard_at: float | None = None) -> None:
        self.name = name
        self.title = title
        self.heard_at = heard_at
        """By the date, and so only for show."""
        self._status: Status | None = None
        self._last_boot: int | None = None
        self._view: View | None = None
        self._samples: list[Sample] = []
        self._sent_s = self._samples_s = self._clash_s = -math.inf
        self.looked_s = self.noted_s = -math.inf
        self.plan_is_due = True

    def take_status(self, sent_s: float, status: Status, samples: list[Sample] | None) -> None:
        """`sent_s` is the earliest that it can have been sent."""
        if self._status and self._status.boot != status.boot:
            if status.boot == self._last_boot:  # after a mere restart, that one speaks no more
                self._clash_s = sent_s
            self._last_boot, self.plan_is_due = self._status.boot, True
        elif self._status and status.seq <= self._status.seq:
            raise Ignored("repeated")
        self._status = status.model_copy(update={"samples": None})
        self._sent_s = max(self._sent_s, sent_s)
        self.title = status.summary.title
        if samples is not None:
            self._samples, self._samples_s = samples, sent_s

    def take_view(self, view: View) -> None:
        if self._view and view.echo.clock_ms <= self._view.echo.clock_ms:
            raise Ignored("repeated")
        self._view = view

    def is_up(self, now_s: float) -> bool:
        return now_s - self._sent_s < SILENT_S

    def samples(self, now_s: float) -> list[Sample]:
        fresh = self.is_up(now_s) and now_s - self._samples_s < SAMPLES_LEASE_S
        return self._samples if fresh else []

    def snapshot(self, now_s: float, plan: Json) -> Json | None:
        """The latest, if it is fresh and fits the plan that a page has drawn."""
        view = self._view
        if view and now_s - view.echo.clock_ms / 1000 < VIEW_LEASE_S and view.plan == plan:
            return view.snapshot
        return None

    def entry(self, now_s: float, date_s: float) -> Entry:
        entry = Entry(name=self.name, title=self.title, condition="silent")
        if not self._status:
            entry.quiet_s = None if self.heard_at is None else max(0, int(date_s - self.heard_at))
            return entry
        entry.quiet_s = int(now_s - self._sent_s)
        if not self.is_up(now_s):
            return entry
        summary = self._status.summary
        clash = [CLASH] if now_s - self._clash_s < SILENT_S else []
        # An alarm stands until it is heard to have ended.
        entry.alarms, entry.alarm_count = clash + summary.alarms, len(clash) + summary.alarm_count
        on_time = now_s - self._sent_s < LATE_S
        entry.condition = "alarm" if entry.alarm_count else "well" if on_time else "late"
        if on_time and not clash:
            entry.road, entry.headline = summary.road, summary.headline
        return entry
