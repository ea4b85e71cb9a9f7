"""Reading a record. Each call is one short query, so that none holds the writer up."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pydantic import ValidationError

from crossbuck.files.problems import BadInput, Problem
from crossbuck_monitor.record.event import LARGEST_NUMBER, Event

APPLICATION_ID = int.from_bytes(b"XBUK")
VERSION = 1
PATIENCE_S = 2
COLUMNS = tuple(Event.model_fields)


class Unreadable(sqlite3.DatabaseError):
    """SQLite can read the file, but it is not a sound record of this version."""


def connect(path: Path, mode: str) -> sqlite3.Connection:
    address = f"{path.absolute().as_uri()}?mode={mode}"
    connection = sqlite3.connect(
        address, PATIENCE_S, isolation_level=None, check_same_thread=False, uri=True
    )
    connection.text_factory = lambda raw: raw.decode(errors="replace")
    return connection


def open_to_read(path: Path) -> sqlite3.Connection:
    # SQLite wants to make a log even to read. With none there, nobody is writing.
    cannot_make_log = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    return connect(path, "ro&immutable=1" if cannot_make_log else "ro")


class Reader:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.sql = connection

    def number(self, query: str, *values: object) -> int:
        row = self.sql.execute(query, values).fetchone()
        if row is None or not isinstance(row[0], int | None):
            raise Unreadable("a number is missing from it")
        return row[0] or 0

    def identify(self) -> str:
        """The record's id, once its format is known to be this one."""
        if self.number("PRAGMA application_id") != APPLICATION_ID:
            raise Unreadable("it is not an event record")
        if (version := self.number("PRAGMA user_version")) != VERSION:
            raise Unreadable(f"its format is version {version}, and this release reads {VERSION}")
        row = self.sql.execute("SELECT id FROM record").fetchone()
        if row is None or not isinstance(row[0], str):
            raise Unreadable("it has no id")
        return row[0]

    def last_seq(self) -> int:
        return self.number("SELECT last_seq FROM record")

    def after(self, seq: int, limit: int, passage: int | None = None) -> list[Event]:
        seq = min(seq, LARGEST_NUMBER)
        if passage is None:
            return self.select("seq > ? ORDER BY seq LIMIT ?", seq, limit)
        return self.select("passage = ? AND seq > ? ORDER BY seq LIMIT ?", passage, seq, limit)

    def latest(self, count: int) -> list[Event]:
        return self.after(self.last_seq() - count, count)

    def select(self, clauses: str, *values: object) -> list[Event]:
        query = f"SELECT {', '.join(COLUMNS)} FROM events WHERE {clauses}"
        rows = self.sql.execute(query, values).fetchall()
        try:
            return [Event(**dict(zip(COLUMNS, row, strict=True))) for row in rows]
        except ValidationError:
            raise Unreadable("one of its events is damaged") from None


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """The record as it stands now. Whatever keeps it from being read is raised as BadInput."""
    try:
        if not path.is_file():
            advice = "give the monitor's own folder with --state"
            raise BadInput([Problem(f"there is no event record here: {advice}", str(path))])
        with closing(open_to_read(path)) as connection:
            # One transaction, so that all is of one moment while the monitor goes on writing.
            connection.execute("BEGIN")
            yield Reader(connection)
    except (sqlite3.Error, OSError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput([Problem(f"cannot read the event record: {cause}", str(path))]) from None
