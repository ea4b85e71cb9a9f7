"""Keeps the record's pictures from a thread of its own, so that nothing else waits for them."""

import asyncio
import contextlib
import logging
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from crossbuck.runtime.clock import Clock
from crossbuck.site.camera.keys import Camera
from crossbuck.vital.reasons import Wording
from crossbuck_camera.picture_message import Shown
from crossbuck_monitor.record.picture_store import PictureStore

log = logging.getLogger(__name__)

USUAL_KEEP_DAYS: float = Camera.model_fields["keep_days"].default
"""It also holds for pictures that are left when a camera is taken out of a site."""
LONGEST_QUEUE = 16
TEND_EVERY_S = 60
RETRY_S = 1
GOODBYE_S = 2


class Pictures:
    def __init__(self, state_folder: Path, keep_days: float) -> None:
        self._store = PictureStore(state_folder, keep_days)
        self._clock = Clock()
        self._disk = ThreadPoolExecutor(1, "pictures")
        self._queue: deque[Shown] = deque()
        self._news = asyncio.Event()
        self._failure: str | None = None

    @property
    def alarms(self) -> list[Wording]:
        text = f"The record's pictures cannot be written or deleted: {self._failure}."
        return [Wording(text, "Check the monitor's disk.")] if self._failure else []

    def add(self, shown: Shown) -> bool:
        """Never waits. Says whether there was room."""
        if len(self._queue) >= LONGEST_QUEUE:
            return False
        self._queue.append(shown)
        self._news.set()
        return True

    async def find(self, name: str) -> Shown | None:
        if waiting := next((shown for shown in self._queue.copy() if shown.id == name), None):
            return waiting
        finding = self._disk.submit(self._store.find, self._clock.now_s(), name)
        return await asyncio.wrap_future(finding)

    async def run(self) -> None:
        """Until cancelled."""
        try:
            while True:
                self._news.clear()
                await asyncio.wrap_future(self._disk.submit(self._write))
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(RETRY_S if self._failure else TEND_EVERY_S):
                        await self._news.wait()
        finally:
            last = asyncio.wrap_future(self._disk.submit(self._write))
            await asyncio.wait([last], timeout=GOODBYE_S)

    def _write(self) -> None:
        now_s, date = self._clock.now_s(), time.time()  # noqa: TID251 (only to bridge a restart)
        try:
            self._store.tend(now_s, date)
            while self._queue:
                self._store.keep(now_s, date, self._queue[0])
                self._queue.popleft()
            self._failure = None
        except OSError as error:
            if not self._failure:
                log.warning("cannot keep the record's pictures: %s", error)
            self._failure = error.strerror or str(error)
