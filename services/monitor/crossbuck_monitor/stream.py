"""Server-sent events. Each snapshot is made as it is sent, so nothing queues for a slow page."""

import asyncio
import json
import time
from collections.abc import Callable
from contextlib import suppress

from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from crossbuck_monitor.request_limits import Slots, while_connected
from crossbuck_monitor.view import Json

MOST_STREAMS = 32
LIFETIME_S = 120
"""Pages renew their streams sooner. One that has vanished without a word then frees its slot."""
GRACE_S = 5


class EventStream:
    def __init__(self, plan: Json, snapshot: Callable[[], Json], period_s: float) -> None:
        self._plan = plan
        self._snapshot = snapshot
        self._period_s = period_s
        self._slots = Slots(MOST_STREAMS, "Too many pages are open.")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._slots.taken(), suppress(ClientDisconnect, OSError):  # a time-out is an OSError
            async with asyncio.timeout(LIFETIME_S + GRACE_S):
                await while_connected(receive, self._stream(send))

    async def _stream(self, send: Send) -> None:
        async def emit(event: str, data: Json) -> None:
            body = f"event: {event}\ndata: {json.dumps(data, separators=(',', ':'))}\n\n".encode()
            await send({"type": "http.response.body", "body": body, "more_body": True})

        opened_s = time.monotonic()
        headers = [(b"content-type", b"text/event-stream")]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await emit("plan", self._plan)
        while (open_s := time.monotonic() - opened_s) < LIFETIME_S:
            # The page knows when it asked, so this proves how old a snapshot can be.
            await emit("state", self._snapshot() | {"stream_ms": int(open_s * 1000)})
            await asyncio.sleep(self._period_s)
        await send({"type": "http.response.body"})
