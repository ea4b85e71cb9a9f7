"""The centre's SQLite file: the sites that it knows, and their events. Every call blocks."""

import sqlite3
from collections.abc import Iterable, Mapping
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from crossbuck.files.problems import BadInput, Problem
from crossbuck_monitor.fleet.messages import Batch
from crossbuck_monitor.record.event import Event

FILE_NAME = "centre.sqlite"
VERSION = 1
USUAL_KEEP = 100_000
RECORDS_REMEMBERED = 100
"""For each site. A site starts a new record whenever its own database is made anew."""

COLUMNS = ("seq", "at", "station", "what", "subject", "state", "detail", "passage", "into_s")
_values = attrgetter(*COLUMNS)

SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS sites (name TEXT PRIMARY KEY, title TEXT NOT NULL, heard_at REAL);
CREATE TABLE IF NOT EXISTS plans (site TEXT PRIMARY KEY, plan TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS records (
    site TEXT, record TEXT, stored INTEGER NOT NULL, missed INTEGER NOT NULL,
    UNIQUE (site, record)
);
CREATE TABLE IF NOT EXISTS events (
    site TEXT, number INTEGER, record TEXT NOT NULL, seq INTEGER NOT NULL, at REAL NOT NULL,
    station TEXT NOT NULL, what TEXT NOT NULL, subject TEXT NOT NULL, state TEXT NOT NULL,
    detail TEXT NOT NULL, passage INTEGER, into_s REAL,
    PRIMARY KEY (site, number)
) WITHOUT ROWID;
PRAGMA user_version = {VERSION};
COMMIT;
"""


class Known(NamedTuple):
    name: str
    title: str
    heard_at: float | None


class Kept(NamedTuple):
    number: int
    """Counts a site's events as they arrive, across all its records."""
    record: str
    event: Event


class Archive:
    def __init__(self, folder: Path, keep: int = USUAL_KEEP) -> None:
        """`keep` is for each site, so that one which floods cannot push out another's events."""
        self._keep = keep
        path = folder / FILE_NAME
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(path, check_same_thread=False)
            [version] = self._db.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise BadInput([Problem("this is from a newer release of Crossbuck", str(path))])
            self._db.execute("PRAGMA journal_mode = WAL")
            self._db.execute("PRAGMA synchronous = FULL")  # a receipt must outlast a power cut
            self._db.executescript(SCHEMA)
            self.known = [Known(*row) for row in self._db.execute("SELECT * FROM sites")]
            """As it was at the start."""
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise BadInput([Problem(f"cannot keep events here: {cause}", str(path))]) from None

    def close(self) -> None:
        self._db.close()

    def commit(
        self, sites: Iterable[Known], plans: Mapping[str, str], batches: Mapping[str, Batch]
    ) -> dict[str, int]:
        """Store all or nothing. Returns how far each batch's record is now stored."""
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            self._db.executemany("INSERT OR REPLACE INTO sites VALUES (?, ?, ?)", sites)
            self._db.executemany("INSERT OR REPLACE INTO plans VALUES (?, ?)", plans.items())
            return {site: self._add(site, batch) for site, batch in batches.items()}

    def _add(self, site: str, batch: Batch) -> int:
        key = site, batch.record
        found = self._db.execute(
            "SELECT stored, missed FROM records WHERE site = ? AND record = ?", key
        ).fetchone()
        stored: int
        stored, missed = found or (0, 0)
        new = [event for event in batch.events if event.seq > stored]
        if batch.after > stored or not new:  # the receipt will tell the site where to start
            return stored
        [last] = self._db.execute(
            "SELECT coalesce(max(number), 0) FROM events WHERE site = ?", [site]
        ).fetchone()
        self._db.executemany(
            f"INSERT INTO events VALUES (?, ?, ?{', ?' * len(COLUMNS)})",
            [(site, n, batch.record, *_values(event)) for n, event in enumerate(new, last + 1)],
        )
        self._db.execute(
            "DELETE FROM events WHERE site = ? AND number <= ?",
            (site, last + len(new) - self._keep),
        )
        missed += new[-1].seq - stored - len(new)
        self._db.execute("REPLACE INTO records VALUES (?, ?, ?, ?)", (*key, new[-1].seq, missed))
        if not found:
            self._db.execute(
                "DELETE FROM records WHERE rowid IN "
                "(SELECT rowid FROM records WHERE site = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
                (site, RECORDS_REMEMBERED),
            )
        return new[-1].seq

    def events(self, site: str, after: int, limit: int) -> list[Kept]:
        rows = self._db.execute(
            "SELECT * FROM events WHERE site = ? AND number > ? ORDER BY number LIMIT ?",
            (site, after, limit),
        )
        return [
            Kept(number, record, Event(**dict(zip(COLUMNS, values, strict=True))))
            for _, number, record, *values in rows
        ]

    def tally(self, site: str) -> dict[str, int]:
        """How many events are kept, and how many the site dropped before they could be sent."""
        [(kept, missed)] = self._db.execute(
            "SELECT (SELECT count(*) FROM events WHERE site = :site), "
            "(SELECT total(missed) FROM records WHERE site = :site)",
            {"site": site},
        )
        return {"kept": kept, "missed": int(missed)}

    def plan(self, site: str) -> str | None:
        found = self._db.execute("SELECT plan FROM plans WHERE site = ?", [site]).fetchone()
        return found[0] if found else None

    def forget(self, site: str) -> None:
        """Take a site off the list. Its events stay, and show again if it ever reports."""
        with self._db:
            self._db.execute("DELETE FROM sites WHERE name = ?", [site])
        self.known = [known for known in self.known if known.name != site]
