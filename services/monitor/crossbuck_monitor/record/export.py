"""Events as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.text import FORMULA_STARTS as FORMULA_STARTS
from crossbuck.files.text import as_cell
from crossbuck_monitor.record import files
from crossbuck_monitor.record.event import Event
from crossbuck_monitor.record.reader import Reader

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


def write(reader: Reader, record: Path, path: Path, passage: int | None) -> int:
    """One passage, or else the whole record. Returns how many events were written."""
    count = seq = 0
    try:
        if files.is_part_of(record, path):
            raise BadInput([Problem("that is the record itself", str(path))])
        with path.open("w", encoding="utf-8", newline="") as file:
            file.write(heading())
            while events := reader.after(seq, PAGE, passage):
                file.write(lines(events))
                count, seq = count + len(events), events[-1].seq
    except OSError as error:
        raise BadInput([Problem(f"cannot write: {error.strerror}", str(path))]) from None
    return count


def _row(event: Event) -> Sequence[object]:
    words = (event.station, event.what, event.subject, event.state, event.detail)
    return [event.seq, utc(event.at), event.passage, event.into_s, *map(as_cell, words)]
