"""A crossing's record. Events queue in memory, and one thread does all the waiting for the disk."""

import asyncio
import contextlib
import logging
import secrets
import sqlite3
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import TypeVar

from crossbuck.runtime.clock import Clock
from crossbuck.site.model import MONITOR
from crossbuck.vital.reasons import Wording
from crossbuck_monitor.record import files
from crossbuck_monitor.record.database import Database, is_damage
from crossbuck_monitor.record.event import LONGEST_TEXT, LONGEST_WORD, Draft, Event, one_line
from crossbuck_monitor.record.pictures import USUAL_KEEP_DAYS, Pictures
from crossbuck_monitor.record.reader import Reader

log = logging.getLogger(__name__)
T = TypeVar("T")

LARGEST_BYTES = 64 * 2**20
LONGEST_QUEUE = 10_000
LARGEST_BATCH = 500
RETRY_S = 1
STALLED_S = 10
GOODBYE_S = 2
FAILURES = (sqlite3.Error, OSError)


class Unavailable(Exception):
    """The record cannot be read now."""


class Record:
    def __init__(
        self,
        folder: Path,
        *,
        has_centre: bool = True,
        largest_bytes: int = LARGEST_BYTES,
        keep_days: float = USUAL_KEEP_DAYS,
    ) -> None:
        """This opens the file, so it waits for the disk. Nothing else does."""
        self.id = secrets.token_hex(8)
        """New whenever the database is made anew."""
        self.last_seq = 0
        """Of the latest committed event."""
        self.pictures = Pictures(folder, keep_days)
        self._folder = folder
        self._has_centre = has_centre
        self._largest_bytes = largest_bytes
        self._clock = Clock()
        # Not the loop's own threads, which a hung disk would take from the broker's connection.
        self._disk = ThreadPoolExecutor(1, "record")
        self._queue: deque[Draft] = deque()
        self._news = asyncio.Event()
        self._lost = 0
        self._acknowledged = (self.id, 0)
        # The rest change only on the disk's thread.
        self._database: Database | None = None
        self._is_checked = self._has_gap = False
        self._damage: str | None = None
        self._failure: str | None = None
        self._kept_aside: list[str] = []
        self._busy_since_s: float | None = None
        with contextlib.suppress(*FAILURES):  # `run` tries again, and reports what is wrong
            self._open()

    @property
    def alarms(self) -> list[Wording]:
        found = []
        since_s = self._busy_since_s
        stalled = since_s is not None and self._clock.now_s() - since_s > STALLED_S
        if cause := "the disk does not answer" if stalled else self._failure:
            text = f"The event record cannot be written: {cause}."
            found.append(Wording(text, "Check the monitor's disk. Recording resumes by itself."))
        if kept := ", ".join(self._kept_aside):
            text = "The event record was unreadable, so a new one was begun."
            found.append(Wording(text, f"Check the disk, and move {kept} out of the state folder."))
        if self._has_gap and self._has_centre:
            text = "The event record is full, and has dropped events that the centre never got."
            found.append(Wording(text, "Mend the link to the centre."))
        return found + self.pictures.alarms

    @property
    def trouble(self) -> str | None:
        return " ".join(alarm.text for alarm in self.alarms) or None

    def add(
        self,
        station: str,
        what: str,
        state: str,
        subject: str = "",
        detail: str = "",
        *,
        began_s: float | None = None,
        into_s: float | None = None,
    ) -> None:
        """Never waits. Beyond the queue's limit, events are only counted."""
        if len(self._queue) >= LONGEST_QUEUE:
            self._lost += 1
            return
        self._own_up()
        self._queue.append(_draft(station, what, state, subject, detail, began_s, into_s))
        self._news.set()

    def acknowledge(self, seq: int) -> None:
        """The centre has every event of this `id` up to `seq`."""
        known_id, known = self._acknowledged
        self._acknowledged = (self.id, max(seq, known if known_id == self.id else 0))

    async def after(self, seq: int, limit: int) -> list[Event]:
        """Committed events in order, or none if the record is unreadable or was just replaced."""
        asked_of = self.id
        try:
            events = await self.read(lambda reader: reader.after(seq, limit))
        except Unavailable:
            return []
        return events if self.id == asked_of else []

    async def read(self, query: Callable[[Reader], T]) -> T:
        return await asyncio.wrap_future(self._disk.submit(self._read, query))

    async def run(self) -> None:
        """Write until cancelled, then write what still waits."""
        try:
            while True:
                self._news.clear()
                await asyncio.wrap_future(self._disk.submit(self._write))
                if self._failure:
                    await asyncio.sleep(RETRY_S)
                elif self._lost and len(self._queue) < LONGEST_QUEUE:
                    self._own_up()
                elif not self._queue:
                    with contextlib.suppress(TimeoutError):
                        async with asyncio.timeout(RETRY_S):
                            await self._news.wait()
        finally:
            closing = asyncio.wrap_future(self._disk.submit(self._close))
            await asyncio.wait([closing], timeout=GOODBYE_S)

    def _own_up(self) -> None:
        if self._lost:
            self._note("overflowed", f"{self._lost} events before this one were lost.")
            self._lost = 0

    def _note(self, state: str, detail: str) -> None:
        self._queue.append(_draft(MONITOR, "record", state, "", detail))

    def _read(self, query: Callable[[Reader], T]) -> T:
        if self._database is None:
            raise Unavailable("The event record is not open.")
        try:
            return query(self._database)
        except sqlite3.Error as error:
            if is_damage(error):
                self._damage = str(error)
            raise Unavailable(f"The event record cannot be read: {error}.") from None

    def _write(self) -> None:
        self._busy_since_s = self._clock.now_s()
        try:
            try:
                self._commit(self._sound_database())
            except sqlite3.Error as error:
                if not is_damage(error):
                    raise
                self._damage = str(error)
                self._commit(self._sound_database())
            self._kept_aside = files.kept_aside(self._folder)
            self._failure = None
        except FAILURES as error:
            cause = getattr(error, "strerror", None) or str(error)
            if cause != self._failure:
                log.warning("cannot write the event record in %s: %s", self._folder, cause)
            self._failure = cause
        finally:
            self._busy_since_s = None

    def _sound_database(self) -> Database:
        if self._damage:
            # Moved before it is closed, or SQLite would write its log into it.
            kept = files.keep_aside(self._folder)
            log.warning("the event record is unreadable (%s); it is now %s", self._damage, kept)
            self._note("replaced", f"The last one is kept as {kept.name}: {self._damage}.")
            self._damage = None
            self._let_go()
        if self._database and not self._database.is_in_place():
            self._note("replaced", "The last one was moved or deleted.")
            self._let_go()
        database = self._database or self._open()
        if not self._is_checked:
            database.check()
            self._is_checked = True
        return database

    def _open(self) -> Database:
        database = self._database = Database(files.record_file(self._folder))
        self._is_checked = False
        self.id, self.last_seq = database.id, database.last_seq()
        return database

    def _commit(self, database: Database) -> None:
        # Only this thread takes from the queue, and only what is safely on the disk.
        batch = list(islice(self._queue.copy(), LARGEST_BATCH))
        known_id, known = self._acknowledged
        acknowledged = min(known, self.last_seq) if known_id == database.id else 0
        if batch or acknowledged > database.acknowledged():
            dropped = database.append(batch, acknowledged, self._largest_bytes)
            for _ in batch:
                self._queue.popleft()
            if dropped and self._has_centre:
                self._note("pruned", f"{dropped} events were dropped before the centre had them.")
        self._has_gap = database.first_seq() > database.acknowledged() + 1
        self.last_seq = database.last_seq()

    def _close(self) -> None:
        for _ in range(len(self._queue) // LARGEST_BATCH + 1):
            self._write()
            if self._failure:
                break
        self._let_go()

    def _let_go(self) -> None:
        if self._database:
            self._database.sql.close()
            self._database = None


def _draft(
    station: str,
    what: str,
    state: str,
    subject: str,
    detail: str,
    began_s: float | None = None,
    into_s: float | None = None,
) -> Draft:
    at = round(time.time(), 3)  # noqa: TID251 (for people to read; nothing is ordered by it)
    station, what, state = (one_line(word, LONGEST_WORD) for word in (station, what, state))
    subject, detail = (one_line(text, LONGEST_TEXT) for text in (subject, detail))
    return Draft(at, station, what, subject, state, detail, began_s, into_s)
