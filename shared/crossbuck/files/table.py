"""A CSV file, however a logger or a spreadsheet saved it, as columns of text."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple, TypeVar

from crossbuck.files.problems import Problem
from crossbuck.files.text import MEGABYTE, MOST_PROBLEMS, read_text, refusal

T = TypeVar("T")

MOST_BYTES = 50 * MEGABYTE
MOST_ROWS = 1_000_000
MOST_CELLS = 10_000_000
MOST_COLUMNS = 100
MOST_TITLE_ROWS = 50
OPENING_CHARACTERS = 100_000
UNITS = {"s", "sec", "mm", "utc", "iso", "8601"}
SEPARATORS = ",;\t|"
COMMENT = re.compile(r"#(?!#+[,;\t|]|N/A|[A-Z/0]+[!?])")
"""Not the `#REF!` or `####` that a spreadsheet puts in place of a value."""
PADDING = " \t'"
"""Spreadsheets put an apostrophe before a cell to keep it as text."""


class Row(NamedTuple):
    line: int
    cells: list[str]
    width: int = 0
    """With its trailing empty cells."""


@dataclass
class Column:
    name: str
    cells: list[str] = field(default_factory=list)

    @property
    def words(self) -> list[str]:
        return words(self.name)


@dataclass
class Table:
    path: Path | str
    separator: str
    header_line: int
    columns: list[Column]
    lines: list[int] = field(default_factory=list)
    """The line that each row stands on."""
    widths: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    """Gathered as the table is read, so that all can be reported at once."""

    def complain(self, line: int, message: str, column: Column | None = None) -> None:
        if len(self.problems) <= MOST_PROBLEMS:
            key = (column.name,) if column and column.name else ()
            self.problems.append(Problem(message, str(self.path), line, key))

    def parsed(self, column: Column, parse: Callable[[str], T]) -> list[T | None]:
        """A column's values, with None and a problem wherever `parse` raises ValueError."""
        values: list[T | None] = [None] * len(self.lines)
        if column.cells and not any(column.cells):
            self.complain(self.header_line, "the whole column is empty", column)
            return values
        for row, cell in enumerate(column.cells):
            if len(self.problems) > MOST_PROBLEMS:
                break
            if not cell:
                self.complain(self.lines[row], "this is empty: fill it, or delete the row", column)
                continue
            try:
                values[row] = parse(cell)
            except ValueError as error:
                self.complain(self.lines[row], str(error), column)
        return values


def words(name: str) -> list[str]:
    """The words of a heading, so that `Start time (UTC)` and `startTime` compare alike."""
    name = unicodedata.normalize("NFKC", name)
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def read_table(path: Path, expected: Collection[str], example: str) -> Table:
    """The rows under the header, which is told from a title by the `expected` words."""
    text = read_text(path, MOST_BYTES)
    separator, header = _header(path, text, expected, example)
    return table_under(path, text, separator, header, MOST_ROWS, "write 1.5 for 1,5")


def table_under(
    path: Path | str, text: str, separator: str, header: Row, most_rows: int, on_commas: str
) -> Table:
    """`on_commas` is the advice for a row that its commas have split into too many cells."""
    if len(header.cells) > MOST_COLUMNS:
        raise refusal(path, f"the file is over the limit of {MOST_COLUMNS} columns", header.line)
    width = len(header.cells)
    table = Table(path, separator, header.line, [Column(name) for name in header.cells])
    most_rows = min(most_rows, MOST_CELLS // width)
    for line, cells, written_width in _rows(path, text, separator):
        # Files that were joined end to end repeat their header.
        if line <= header.line or cells == header.cells:
            continue
        if not table.lines and _is_units(cells):
            continue
        if len(table.lines) == most_rows:
            raise refusal(path, f"the file is over the limit of {most_rows:,} rows", line)
        if len(cells) > width:
            advice = f": {on_commas}" if separator == "," else ""
            table.complain(line, f"this row has {len(cells)} cells for {width} columns{advice}")
            if len(table.problems) > MOST_PROBLEMS:
                break
            continue
        table.lines.append(line)
        table.widths.append(written_width)
        for index, column in enumerate(table.columns):
            column.cells.append(cells[index] if index < len(cells) else "")
    if not table.lines and not table.problems:
        raise refusal(path, "there are no rows under the header", header.line)
    table.columns = [column for column in table.columns if column.name or any(column.cells)]
    return table


def openings(path: Path | str, text: str) -> Iterator[tuple[str, list[Row]]]:
    """The rows among which the header must be, as each separator would split them."""
    for separator in SEPARATORS:
        rows = _rows(path, text[:OPENING_CHARACTERS], separator)
        yield separator, list(islice(rows, MOST_TITLE_ROWS + 2))


def _rows(path: Path | str, text: str, separator: str) -> Iterator[Row]:
    """The rows that hold something, without their trailing empty cells."""
    # A comment is blanked, not dropped, so that the lines keep their numbers.
    lines = ("\n" if COMMENT.match(line) else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for written in reader:
            cells = [cell.strip(PADDING) for cell in written]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells, len(written))
            line = reader.line_num + 1
    except csv.Error:
        raise refusal(path, "a cell here is far too long: is a quote left open?", line) from None


def _header(path: Path, text: str, expected: Collection[str], example: str) -> tuple[str, Row]:
    found = []
    for separator, rows in openings(path, text):
        rows[1:] = [row for row in rows[1:] if not _is_units(row.cells)]
        for row, below in pairwise([*rows, Row(0, [])]):
            if len(row.cells) > 1 and not any(map(_is_data, row.cells)):
                named = any(word in expected for cell in row.cells for word in words(cell))
                heads_data = _heads_data(row.cells, below.cells)
                if named or heads_data:
                    found.append(((heads_data, named, len(row.cells)), separator, row))
    if not found:
        message = f"there is no header row such as '{example}', with commas, semicolons or tabs"
        raise refusal(path, message, 1)
    _, separator, header = max(found, key=lambda candidate: candidate[0])
    return separator, header


def _heads_data(cells: Sequence[str], below: Sequence[str]) -> bool:
    return len(below) > 1 and any(map(_is_data, below[: len(cells)]))


def _is_units(cells: Sequence[str]) -> bool:
    """Loggers often put a row of units under the header."""
    written = words(" ".join(cells))
    return bool(written) and UNITS.issuperset(written)


def _is_data(cell: str) -> bool:
    """Holds a date or a time, or is a number that could not be a channel's."""
    return bool(re.search(r"\d:\d\d|\d[-/.]\d+[-/.]\d|^[-+]?(\d*[.,]\d+|\d{3,}|0)$", cell))
