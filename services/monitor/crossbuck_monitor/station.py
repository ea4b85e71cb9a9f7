"""Putting a site's monitor together."""

import logging
import socket
from dataclasses import dataclass

from crossbuck.runtime import serving
from crossbuck.runtime.host import Host
from crossbuck.vital.names import COORDINATOR
from crossbuck_monitor.server import serve

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Monitor:
    host: Host
    listener: socket.socket

    async def run(self) -> None:
        host = self.host
        await serve(
            host.site,
            host.broker_of(COORDINATOR),
            self.listener,
            demo=bool(host.field),
            speed=host.speed,
            folder=host.folder,
        )

    def samples(self) -> tuple[()]:
        """It serves the whole site's, beside its page."""
        return ()


def assemble(host: Host, name: str) -> Monitor:
    listener = serving.listen(host.page)
    log.info("the page is at %s", serving.page_address(listener))
    return Monitor(host, listener)
