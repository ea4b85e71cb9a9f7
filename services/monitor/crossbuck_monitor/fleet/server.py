"""Running a centre, and serving its pages."""

import asyncio
import contextlib
import logging
import os
import socket
from collections.abc import Sequence
from pathlib import Path

from crossbuck.runtime import serving
from crossbuck_monitor.fleet.archive import Archive
from crossbuck_monitor.fleet.centre import Centre
from crossbuck_monitor.fleet.routes import Routes
from crossbuck_monitor.fleet.topics import Shard
from crossbuck_monitor.web import GOODBYE_S, WebServer

log = logging.getLogger(__name__)


def run_centre(
    brokers: Sequence[str],
    listen: str,
    *,
    folder: Path | None,
    keep: int,
    shard: Shard,
    peers: Sequence[str] = (),
    forget: Sequence[str] = (),
) -> Centre:
    """Until the process is told to stop."""
    with (
        serving.listen(listen) as listener,
        contextlib.closing(Archive(folder or _usual_folder(), keep)) as archive,
    ):
        _forget(archive, forget)
        centre = Centre(brokers, archive, shard)
        log.info("the page is at %s", serving.page_address(listener))
        serving.until_stopped(serve(centre, listener, peers))
    return centre


async def serve(centre: Centre, listener: socket.socket, peers: Sequence[str] = ()) -> None:
    """Serve until cancelled, then close the listener."""
    server = WebServer(Routes(centre, peers).app())
    answering = asyncio.create_task(server.serve([listener]))
    listening = asyncio.create_task(centre.run())
    try:
        ended, _ = await asyncio.wait([answering, listening], return_when=asyncio.FIRST_COMPLETED)
        ended.pop().result()
    finally:
        server.should_exit = True
        listening.cancel()
        await asyncio.wait([listening], timeout=GOODBYE_S)
        await asyncio.wait([answering])


def _forget(archive: Archive, names: Sequence[str]) -> None:
    for name in names:
        # Not an error, or a service that was left with this option could never restart.
        if name not in (known.name for known in archive.known):
            log.warning("there is no site %r to forget", name)
        archive.forget(name)


def _usual_folder() -> Path:
    state_home = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(state_home) / "crossbuck-centre"
