"""For commands that run until they are stopped."""

import asyncio
import contextlib
import signal
import socket
from collections.abc import Coroutine

from crossbuck.files.problems import BadInput
from crossbuck.runtime.watchdog import SYSTEMD


def until_stopped(work: Coroutine[object, object, None]) -> None:
    """Run to its end, or until Ctrl-C or a service manager asks it to stop."""

    async def main() -> None:
        task = asyncio.create_task(work)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        feeding = asyncio.create_task(SYSTEMD.run())
        with contextlib.suppress(asyncio.CancelledError):
            await task
        feeding.cancel()

    asyncio.run(main())


def listen(address: str) -> socket.socket:
    """A listening socket for `[HOST:]PORT`, on loopback unless a host is given."""
    host, _, port = address.rpartition(":")
    try:
        return socket.create_server((host or "127.0.0.1", int(port)))
    except (OSError, ValueError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or "give it as PORT or HOST:PORT"
        raise BadInput(f"cannot listen on {address}: {cause}") from None


def page_address(listener: socket.socket) -> str:
    host, port = listener.getsockname()
    return f"http://{host}:{port}/"
