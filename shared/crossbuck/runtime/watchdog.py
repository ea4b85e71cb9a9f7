"""Signs of life for a watchdog relay and for systemd. Only turns of the logic keep them up."""

import asyncio
import contextlib
import math
import os
import socket
from collections.abc import Callable, Iterator

FEEDS_A_PERIOD = 4


class Heartbeat:
    """A pin that toggles, since a dead computer can hold either level."""

    def __init__(self, pin: str, period_s: float) -> None:
        self.due_s = -math.inf
        self._pin = pin
        self._period_s = period_s
        self._level = False

    def output(self, now_s: float) -> dict[str, bool]:
        if now_s >= self.due_s:
            self._level, self.due_s = not self._level, now_s + self._period_s / 2
        return {self._pin: self._level}


class Systemd:
    """Its watchdog is for a whole process, so it is fed only when every station has had a turn."""

    def __init__(self) -> None:
        self._watched: set[object] = set()
        self._awaited: set[object] = set()

    @contextlib.contextmanager
    def watching(self) -> Iterator[Callable[[], None]]:
        """Gives what a station calls after each turn."""
        station = object()
        self._watched.add(station)
        self._awaited.add(station)
        try:
            yield lambda: self._awaited.discard(station)
        finally:
            self._watched.discard(station)
            self._awaited.discard(station)

    async def run(self) -> None:
        """Feed it until cancelled, if there is one. With no station, a turning loop is enough."""
        _notify(b"READY=1")
        period_us = os.environ.get("WATCHDOG_USEC", "")
        is_ours = os.environ.get("WATCHDOG_PID") in (None, str(os.getpid()))
        while is_ours and period_us.isdecimal() and int(period_us):
            await asyncio.sleep(int(period_us) / 1e6 / FEEDS_A_PERIOD)
            if not self._awaited:
                self._awaited |= self._watched
                _notify(b"WATCHDOG=1")


SYSTEMD = Systemd()


def _notify(message: bytes) -> None:
    """As sd_notify(3) does. A message that cannot be sent is for systemd to miss."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        abstract = address.startswith("@")
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
            line.sendto(message, socket.MSG_DONTWAIT, f"\0{address[1:]}" if abstract else address)
