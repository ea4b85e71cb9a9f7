"""Events as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from crossbuck.files.text import FORMULA_STARTS as FORMULA_STARTS
from crossbuck.files.text import as_cell
from crossbuck_monitor.record.event import Event

PAGE = 500
"""An export reads this many events at a time."""


def utc(at: float) -> str:
    return datetime.fromtimestamp(at, UTC).isoformat("T", "milliseconds").replace("+00:00", "Z")


def heading() -> str:
    return "seq,time,passage,into_s,station,what,subject,state,detail\r\n"


def lines(events: Iterable[Event]) -> str:
    text = io.StringIO()
    # Quotes keep a cell whole where the spreadsheet also splits at semicolons.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_row, events))
    return text.getvalue()


def _row(event: Event) -> Sequence[object]:
    words = (event.station, event.what, event.subject, event.state, event.detail)
    return [event.seq, utc(event.at), event.passage, event.into_s, *map(as_cell, words)]
