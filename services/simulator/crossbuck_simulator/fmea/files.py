"""An analysis as files: a page, a table, and a scenario for each unsafe row."""

import csv
import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.text import as_cell
from crossbuck_simulator.fmea.analysis import Analysis
from crossbuck_simulator.fmea.page import page
from crossbuck_simulator.fmea.rows import Row
from crossbuck_simulator.shrink import as_yaml

PAGE, TABLE = "fmea.html", "fmea.csv"
COLUMNS = [column.name for column in fields(Row) if column.name != "replay"]


def as_data(row: Row) -> dict[str, object]:
    return {column: getattr(row, column) for column in COLUMNS}


def prepare(folder: Path) -> None:
    """Find out before the work, and not after it, that the folder cannot be written."""
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()


def save(analysis: Analysis, folder: Path) -> None:
    with _writing(folder):
        for row in analysis.rows:
            if row.replay:
                path = folder / f"{row.target}.{row.fault}.yaml"
                path.write_text(f"# {row.danger}\n{as_yaml(row.replay)}", encoding="utf-8")
                row.scenario = str(path)
        (folder / TABLE).write_text(_table(analysis.rows), encoding="utf-8", newline="")
        (folder / PAGE).write_text(page(analysis), encoding="utf-8")


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadInput([Problem(f"cannot write here: {error.strerror}", str(folder))]) from None


def _table(rows: list[Row]) -> str:
    text = io.StringIO()
    csv.writer(text).writerow(COLUMNS)
    # Quotes keep a cell whole where the spreadsheet also splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_cell, as_data(row).values()) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        value = "; ".join(value)
    return as_cell(value) if isinstance(value, str) else value
