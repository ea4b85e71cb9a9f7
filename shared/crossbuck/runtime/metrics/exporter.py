"""`/metrics` for a station, which carries no web server.

It answers from the station's own event loop, so it also serves as a health check.
"""

import asyncio
import contextlib
import socket
from collections.abc import Callable, Iterable

from crossbuck.runtime.metrics.families import CONTENT_TYPE, Sample, render

LONGEST_REQUEST_BYTES = 4096
PATIENCE_S = 2
MOST_AT_ONCE = 8
REST_S = 0.05
"""After each answer, so that a flood of requests cannot starve the station."""


async def export(listener: socket.socket, samples: Callable[[], Iterable[Sample]]) -> None:
    """Serve until cancelled."""
    render([])  # loading the library takes too long to do between two heartbeats
    places = asyncio.Semaphore(MOST_AT_ONCE)

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        endings = (OSError, EOFError, asyncio.LimitOverrunError, asyncio.CancelledError)
        with contextlib.closing(writer), contextlib.suppress(*endings):
            if places.locked():
                return
            async with places, asyncio.timeout(PATIENCE_S):
                request = await reader.readuntil(b"\r\n\r\n")
                found = request.startswith((b"GET /metrics ", b"GET /metrics?"))
                writer.write(_response(render(samples()) if found else None))
                await writer.drain()
                await asyncio.sleep(REST_S)

    server = await asyncio.start_server(answer, sock=listener, limit=LONGEST_REQUEST_BYTES)
    with contextlib.closing(server):
        await asyncio.Event().wait()


def _response(body: bytes | None) -> bytes:
    status = "404 Not Found" if body is None else "200 OK"
    head = (
        f"HTTP/1.0 {status}\r\nContent-Type: {CONTENT_TYPE}\r\nContent-Length: {len(body or b'')}"
    )
    return f"{head}\r\n\r\n".encode() + (body or b"")
