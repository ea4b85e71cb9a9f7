"""Writes to the archive away from the event loop, and gives receipts only for what is committed."""

import asyncio
import logging
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from crossbuck.vital.wire import Ignored
from crossbuck_monitor.fleet.archive import Archive, Known
from crossbuck_monitor.fleet.messages import Batch, Receipt

log = logging.getLogger(__name__)
T = TypeVar("T")

MOST_WAITING = 1000
GATHER_S = 0.1
"""Many sites' batches then share one wait for the disk."""


class ArchiveWriter:
    def __init__(self, archive: Archive, give: Callable[[str, Receipt], None]) -> None:
        self._archive = archive
        self._give = give
        self._thread = ThreadPoolExecutor(1)
        # Each holds a site's newest only, so none outgrows the list of sites.
        self._sites: dict[str, Known] = {}
        self._plans: dict[str, str] = {}
        self._batches: dict[str, Batch] = {}
        self.trouble: str | None = None

    def note_site(self, known: Known) -> None:
        self._sites[known.name] = known

    def note_plan(self, site: str, plan: str) -> None:
        self._plans[site] = plan

    def note_batch(self, site: str, batch: Batch) -> None:
        if len(self._batches) >= MOST_WAITING:
            raise Ignored("busy")  # with no receipt, the site will send it again
        self._batches[site] = batch

    async def ask(self, question: Callable[[Archive], T]) -> T:
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._thread, question, self._archive)

    async def run(self) -> None:
        try:
            while True:
                await asyncio.sleep(GATHER_S)
                if self._sites or self._plans or self._batches:
                    await self._commit()
        finally:
            self._thread.shutdown()

    async def _commit(self) -> None:
        sites, plans, batches = self._sites, self._plans, self._batches
        self._sites, self._plans, self._batches = {}, {}, {}
        try:
            stored = await self.ask(lambda archive: archive.commit(sites.values(), plans, batches))
        except sqlite3.Error as error:
            if not self.trouble:
                log.error("cannot store events: %s", error)
            self.trouble = f"The centre cannot store events ({error}). They wait at the sites."
            self._sites, self._plans = sites | self._sites, plans | self._plans
            return
        if any(batch.events for batch in batches.values()):  # a full disk still takes the rest
            self.trouble = None
        for site, batch in batches.items():
            self._give(site, Receipt(batch=batch.id, stored=stored[site]))
