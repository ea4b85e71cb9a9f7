"""Reading a geophone recording, and the list of trains that were marked in it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from crossbuck.files.numbers import numbers
from crossbuck.files.problems import BadInput
from crossbuck.files.table import Column, Table, read_table, words
from crossbuck.files.text import quoted, refusal, refuse_any
from crossbuck.files.times import DateOrder, date_order, times
from crossbuck_detector.playback import Sample, Span

TIME_WORDS = {"time", "timestamp", "datetime", "date", "t", "utc", "seconds"}
SENSOR_WORDS = {"velocity", "vibration", "geophone", "sensor", "mm", "rms"}
LABEL_WORDS = {"id", "name", "number", "no", "index", "row"}
START_WORDS = {"start", "starttime", "begin", "from", "arrival"}
END_WORDS = {"end", "endtime", "stop", "finish", "to", "departure"}
MOST_HEADS = 2
MOST_MM_S = 1e12
"""Beyond any sensor in any unit. Loggers write such numbers for a failed reading."""


@dataclass(frozen=True)
class Recording:
    columns: tuple[str, ...]
    """The names of the sensor columns that were read."""
    samples: list[Sample]
    """In time order, as (seconds since 1970, values)."""


def read_recording(
    path: Path, columns: Sequence[str] = (), dates: DateOrder | None = None
) -> Recording:
    """Raises `BadInput`. `columns` names the sensors, where the file has others too."""
    table = read_table(path, TIME_WORDS | SENSOR_WORDS, "time,velocity_mm_s")
    time = _time_column(table, TIME_WORDS) or table.columns[0]
    others = [c for c in table.columns if c is not time and not _is_time(c)]
    sensors = _chosen(table, others, columns) if columns else _sensors(table, others)
    moments = times(table, time, dates or date_order(table, [time]))
    levels = zip(*(_levels(table, sensor) for sensor in sensors), strict=True)
    rows = []
    for line, at_s, values in zip(table.lines, moments, levels, strict=True):
        if at_s is not None:
            rows.append((line, Sample(at_s, tuple(v for v in values if v is not None))))
    samples = _in_time_order(table, time, rows)
    refuse_any(table.problems)
    return Recording(tuple(sensor.name for sensor in sensors), samples)


def read_trains(path: Path, dates: DateOrder | None = None) -> dict[int, Span]:
    """When each marked train passed, by its line in the file. Raises `BadInput`."""
    table = read_table(path, START_WORDS | END_WORDS, "start,end")
    start, end = _time_column(table, START_WORDS), _time_column(table, END_WORDS)
    if start is None or end is None or start is end:
        raise _wrong_header(table, "it needs a start column and an end column")
    order = dates or date_order(table, [start, end])
    starts, ends = times(table, start, order), times(table, end, order)
    trains = {}
    for line, start_s, end_s in zip(table.lines, starts, ends, strict=True):
        if start_s is not None and end_s is not None:
            trains[line] = Span(start_s, end_s)
            if end_s < start_s:
                table.complain(line, "the train ends before it starts", end)
    refuse_any(table.problems)
    return trains


def _time_column(table: Table, names: Collection[str]) -> Column | None:
    """The first column with one of some names, joined to its date if that stands apart."""
    named = [column for column in table.columns if set(column.words).intersection(names)]
    if len(named) > 1 and "date" in named[0].words and _is_time_of_day(named[1]):
        cells = [f"{a} {b}".strip() for a, b in zip(named[0].cells, named[1].cells, strict=True)]
        return Column(f"{named[0].name} {named[1].name}", cells)
    return named[0] if named else None


def _is_time_of_day(column: Column) -> bool:
    return any(re.match(r"\d\d?:\d\d", cell) for cell in column.cells)


def _is_time(column: Column) -> bool:
    return bool(TIME_WORDS.intersection(column.words))


def _sensors(table: Table, columns: list[Column]) -> list[Column]:
    """The columns that are named like sensors, or failing those, any that hold numbers."""
    # A column with no heading holds row numbers.
    headed = [c for c in columns if c.name and not LABEL_WORDS.intersection(c.words)]
    named = [c for c in headed if SENSOR_WORDS.intersection(c.words)]
    sensors = named or [c for c in headed if _has_numbers(c)] or headed
    if not sensors:
        raise _wrong_header(table, "it needs a time column and one or two sensor columns")
    if len(sensors) > MOST_HEADS:
        raise _wrong_header(table, "choose one or two sensor columns with --column")
    return sensors


def _has_numbers(column: Column) -> bool:
    return any(re.match(r"[-+.,]?\d", cell) for cell in column.cells)


def _chosen(table: Table, columns: list[Column], names: Sequence[str]) -> list[Column]:
    by_words = {tuple(column.words): column for column in columns}
    if len(names) > MOST_HEADS:
        raise BadInput("a detector has one geophone or two, so give --column once or twice")
    for name in names:
        if tuple(words(name)) not in by_words:
            raise _wrong_header(table, f"there is no sensor column {quoted(name)}")
    return [by_words[tuple(words(name))] for name in names]


def _wrong_header(table: Table, message: str) -> BadInput:
    names = ", ".join(quoted(column.name) for column in table.columns)
    return refusal(table.path, f"{message}; the columns are {names}", table.header_line)


def _levels(table: Table, column: Column) -> list[float | None]:
    levels = numbers(table, column)
    for line, level in zip(table.lines, levels, strict=True):
        if level is not None and level < 0:
            message = f"{level:g} is negative: record a level, such as the RMS, not the waveform"
            table.complain(line, message, column)
        elif level is not None and level > MOST_MM_S:
            table.complain(line, f"{level:g} is too large to be a reading", column)
    return levels


def _in_time_order(table: Table, time: Column, rows: list[tuple[int, Sample]]) -> list[Sample]:
    """Newest first is turned round. Any other disorder means a clock that cannot be trusted."""
    steps_back = sum(b.at_s < a.at_s for (_, a), (_, b) in pairwise(rows))
    steps_on = sum(b.at_s > a.at_s for (_, a), (_, b) in pairwise(rows))
    if steps_back > steps_on:
        rows = rows[::-1]
    samples = [sample for _, sample in rows[:1]]
    for (last_line, last), (line, sample) in pairwise(rows):
        if sample.at_s > last.at_s:
            samples.append(sample)
        elif sample.at_s < last.at_s:
            message = f"this is earlier than line {last_line}: sort the rows, or mend the clock"
            table.complain(line, message, time)
        elif sample != last:
            message = f"line {last_line} has the same time: were the seconds cut off?"
            table.complain(line, message, time)
    return samples
