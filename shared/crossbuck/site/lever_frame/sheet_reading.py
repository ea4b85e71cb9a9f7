"""A locking sheet read from CSV, however a spreadsheet saved it, and written back."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from crossbuck.files.table import PADDING, Column, Row, Table, openings, table_under, words
from crossbuck.files.text import MEGABYTE, closest, quoted, read_text, refusal, refuse_any, tidied
from crossbuck.site.lever_frame import sheet_cells
from crossbuck.vital.locking_sheet import COLUMNS, MOST_LEVERS, Lever, Sheet, Term

MOST_BYTES = MEGABYTE
MOST_TERMS = 50_000
LONGEST_NAME = 200
HEADER = ("lever", "name", "kind", *COLUMNS)
HEADINGS = {heading.replace("_", ""): heading for heading in HEADER} | {
    "leverno": "lever",
    "levernumber": "lever",
    "levername": "name",
}
USE_QUOTES = 'put quotes round a cell such as "2,3"'
FORMULA_SIGNS = ("=", "+", "-", "@")


def read_sheet(path: Path) -> Sheet:
    """Raises `BadInput`."""
    return parse_sheet(read_text(path, MOST_BYTES), str(path))


def parse_sheet(text: str, name: str) -> Sheet:
    """Raises `BadInput`. `name` stands for the file in messages."""
    # `#3` is more likely a lever than a comment, and a lever must never be dropped unseen.
    text = re.sub(r"(?m)^#(?=[^\s#])", "'#", tidied(name, text))
    separator, header = _header(name, text)
    table = table_under(name, text, separator, header, MOST_LEVERS, USE_QUOTES)
    columns = _columns(table)
    _check_widths(table, header)
    numbers = table.parsed(columns["lever"], sheet_cells.lever_number)
    levers: dict[int, Lever] = {}
    for lever in _levers(table, columns, numbers):
        first = levers.setdefault(lever.number, lever)
        if first is not lever:
            table.complain(lever.line, f"lever {lever.number} is already on line {first.line}")
    refuse_any(table.problems)
    return Sheet(tuple(levers.values()), name)


def sheet_text(sheet: Sheet) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(HEADER)
    for row in sheet.rows:
        names = ("'" * name.startswith(FORMULA_SIGNS) + name for name in (row.name, row.kind))
        locking = (" ".join(map(str, getattr(row, column))) for column in COLUMNS)
        writer.writerow([row.number, *names, *locking])
    return text.getvalue()


def _heading(cell: str) -> str | None:
    return HEADINGS.get("".join(words(cell)))


def _header(name: str, text: str) -> tuple[str, Row]:
    found = [
        (len(set(map(_heading, row.cells)) - {None}), separator, row)
        for separator, rows in openings(name, text)
        for row in rows
    ]
    known, separator, header = max(found, key=lambda row: row[0], default=(0, "", Row(1, [])))
    if known < 2:
        raise refusal(name, f"there is no header row such as '{','.join(HEADER)}'", 1)
    return separator, header


def _columns(table: Table) -> dict[str, Column]:
    """Other columns are the user's own notes, unless they look like locking that would be lost."""
    columns: dict[str, Column] = {}
    problems = []
    for column in table.columns:
        heading = _heading(column.name)
        if heading and columns.setdefault(heading, column) is not column:
            problems.append(f"there are two {heading} columns")
    absent = [heading for heading in HEADER if heading not in columns]
    for column in table.columns:
        if _heading(column.name):
            continue
        if meant := closest(column.name, absent):
            absent.remove(meant)
            problems.append(f"unknown column {quoted(column.name)}: did you mean {meant}?")
        elif closest(column.name, COLUMNS) and any(column.cells):
            advice = f"locking goes under {', '.join(COLUMNS)}"
            problems.append(f"unknown column {quoted(column.name)}: {advice}")
    problems += [f"the {name} column is missing" for name in absent if name not in ("name", "kind")]
    if problems:
        table.problems.clear()
        for message in problems:
            table.complain(table.header_line, message)
        refuse_any(table.problems)
    return columns


def _check_widths(table: Table, header: Row) -> None:
    """An unquoted `2,3` pushes its 3 into the next column, and only the row's length shows it."""
    usual = max(header.width, min(table.widths, default=0))
    if table.separator == ",":
        for line, width in zip(table.lines, table.widths, strict=True):
            if width > usual:
                advice = f"{USE_QUOTES}, or remove the last comma"
                table.complain(line, f"this row has {width} cells for {usual} columns: {advice}")


def _levers(table: Table, columns: dict[str, Column], numbers: list[int | None]) -> Iterator[Lever]:
    known = {number for number in numbers if number}
    count = 0
    for row, (line, number) in enumerate(zip(table.lines, numbers, strict=True)):
        locking: dict[str, tuple[Term, ...]] = {}
        for heading in COLUMNS:
            try:
                locking[heading] = sheet_cells.terms(columns[heading].cells[row], known)
            except ValueError as error:
                table.complain(line, str(error), columns[heading])
        count += sum(1 + len(term.when) for terms in locking.values() for term in terms)
        if count > MOST_TERMS:
            message = f"the sheet is over the limit of {MOST_TERMS:,} locks and conditions"
            raise refusal(table.path, message, line)
        name, kind = (
            _text(columns[h].cells[row]) if h in columns else "" for h in ("name", "kind")
        )
        if max(len(name), len(kind)) > LONGEST_NAME:
            advice = "is a quote left open?"
            table.complain(line, f"a name is over the limit of {LONGEST_NAME} characters: {advice}")
        if number:
            yield Lever(number, name, _kind(kind), **locking, line=line)


def _kind(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().rstrip(". ")


def _text(cell: str) -> str:
    return unicodedata.normalize("NFC", " ".join(cell.split()).strip(PADDING))
