"""Carries a site's record to the centre, one batch at a time.

The centre alone remembers how far it has got, and says so in every receipt. So either end may
restart, and a centre that has lost its database is sent all that the site still has.
"""

import asyncio
import secrets
from collections.abc import Callable
from typing import Protocol

from crossbuck_monitor.fleet import messages
from crossbuck_monitor.fleet.messages import Batch, Receipt
from crossbuck_monitor.record.event import Event

PATIENCE_S = 5
POLL_S = 1
IDLE_POLLS = 60
"""With nothing to send, it still asks now and then whether the centre has what it had."""


class Source(Protocol):
    """The part of a `Record` that is needed here."""

    @property
    def id(self) -> str: ...

    async def after(self, seq: int, limit: int) -> list[Event]: ...

    def acknowledge(self, seq: int) -> None: ...


class RecordSender:
    def __init__(
        self, record: Source, send: Callable[[bytes], None], connected: asyncio.Event
    ) -> None:
        self._record = record
        self._send = send
        self._connected = connected
        self._batch_id = 0
        self._stored: asyncio.Future[int] | None = None

    def take(self, receipt: Receipt) -> None:
        if receipt.batch == self._batch_id and self._stored and not self._stored.done():
            self._stored.set_result(receipt.stored)

    async def run(self) -> None:
        while True:
            await self._carry(self._record.id)

    async def _carry(self, record_id: str) -> None:
        """Until the record is made anew, and its numbers start again."""
        stored: int | None = None
        while True:
            events = [] if stored is None else await self._events_after(record_id, stored)
            if self._record.id != record_id:
                return
            answer = await self._offer(record_id, stored or 0, events)
            if answer is not None and self._record.id == record_id:
                stored = answer
                self._record.acknowledge(stored)

    async def _events_after(self, record_id: str, seq: int) -> list[Event]:
        for _ in range(IDLE_POLLS):
            events = await self._record.after(seq, messages.MOST_EVENTS)
            if events or self._record.id != record_id:
                return events
            await asyncio.sleep(POLL_S)
        return []

    async def _offer(self, record_id: str, after: int, events: list[Event]) -> int | None:
        # At random, so that a receipt from before a restart matches nothing.
        self._batch_id = secrets.randbits(48)
        batch = Batch(id=self._batch_id, record=record_id, after=after, events=events)
        while len(payload := batch.encode()) > messages.LARGEST_UP_BYTES:
            batch = batch.model_copy(update={"events": batch.events[: len(batch.events) // 2]})
        await self._connected.wait()
        self._stored = asyncio.get_running_loop().create_future()
        self._send(payload)
        await asyncio.wait([self._stored], timeout=PATIENCE_S)
        return self._stored.result() if self._stored.done() else None
