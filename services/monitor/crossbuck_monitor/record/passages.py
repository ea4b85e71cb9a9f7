"""Where a passage begins and ends, and what it comes to.

It runs from the first sign of a train until the line is empty and the road open. Trains that share
one closure share one passage.
"""

from collections.abc import Sequence

from crossbuck.vital.messages import Frozen
from crossbuck_monitor.record.event import LARGEST_NUMBER, Event
from crossbuck_monitor.record.facts import Fact
from crossbuck_monitor.record.reader import Reader

LINGER_S = 3
"""Stations report at slightly different times, so a passage waits this long for the last."""
SIGNS_OF_A_TRAIN = ("approaching", "occupied", "departing", "counting")
MOST_LANDMARKS = 500


class Passages:
    def __init__(self) -> None:
        self.began_s: float | None = None
        self._signs: set[tuple[str, str]] = set()
        self._road = "open"
        self._has_reopened = False
        self._busy_s = 0.0

    def begins_with(self, now_s: float, fact: Fact) -> bool:
        """Take a change, and say whether it belongs to a new passage."""
        is_sign = fact.what in ("sensor", "section", "island") and fact.state in SIGNS_OF_A_TRAIN
        if self._signs or self._road != "open":
            self._busy_s = now_s
        if is_sign:
            self._signs.add((fact.what, fact.subject))
        else:
            self._signs.discard((fact.what, fact.subject))
        if fact.what == "road":
            self._road = fact.state
            self._has_reopened |= fact.state == "open" and self.began_s is not None
        if self.began_s is None:
            return is_sign
        # One train may still be leaving, or a wagon left standing, when the next one comes.
        return self._has_reopened and fact.state in ("approaching", "closing")

    def begin(self, now_s: float) -> None:
        self.began_s, self._has_reopened = now_s, False

    def is_over(self, now_s: float) -> bool:
        at_rest = not self._signs and self._road == "open"
        return self.began_s is not None and at_rest and now_s - self._busy_s >= LINGER_S


class Summary(Frozen):
    number: int
    at: float
    trains: tuple[str, ...]
    """The ways that they came, such as `track 1 from the west`."""
    warning_s: float | None
    """From the road's first light until the island was occupied."""
    shut_s: float | None
    """From the road's first light until it was open again."""
    alarms: int
    is_whole: bool
    """Not if it is still going on, the monitor stopped during it, or its start has been pruned."""


def recent(reader: Reader, count: int, before: int = LARGEST_NUMBER) -> list[Summary]:
    """Newest first."""
    found: list[Summary] = []
    query = "SELECT max(passage) FROM events WHERE passage < ?"
    while len(found) < count and (before := reader.number(query, before)):
        found.append(summary(reader, before))
    return found


def summary(reader: Reader, number: int) -> Summary:
    events = reader.after(0, 1, number) + reader.select(
        "passage = ? AND what IN ('passage', 'road', 'island', 'section', 'alarm')"
        " ORDER BY seq LIMIT ?",
        number,
        MOST_LANDMARKS,
    )
    seen = [(event.what, event.state) for event in events]
    return Summary(
        number=number,
        at=events[0].at if events else 0,
        trains=tuple(dict.fromkeys(e.detail for e in events if e.state == "approaching")),
        warning_s=_since_closing_s(events, "island", "occupied"),
        shut_s=_since_closing_s(events, "road", "open"),
        alarms=sum(each == ("alarm", "raised") for each in seen[1:]),
        is_whole=("passage", "began") in seen and ("passage", "ended") in seen,
    )


def _since_closing_s(events: Sequence[Event], what: str, state: str) -> float | None:
    closing_s = None
    for event in events:
        if closing_s is None and (event.what, event.state) == ("road", "closing"):
            closing_s = event.into_s
        elif closing_s is not None and (event.what, event.state) == (what, state):
            return round((event.into_s or 0) - closing_s, 1)
    return None
