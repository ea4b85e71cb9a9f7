"""Emulated modules on pseudo-terminals or sockets, where a real bridge can reach them."""

import asyncio
import math
import os
import tty
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from crossbuck.runtime.clock import Clock
from crossbuck_simulator.radios.air import Air, Module

READ_BYTES = 4096
MOST_UNREAD_BYTES = 1 << 16


class Terminals:
    """Runs one `Air` by a clock. Use it inside an event loop, and close it afterwards."""

    def __init__(self, air: Air, clock: Clock) -> None:
        self.air = air
        self.clock = clock
        self._terminals: list[Terminal] = []
        self._timer: asyncio.TimerHandle | None = None

    def attach(
        self, module: Module, path: Path | None, on_aux: Callable[[bool], None] | None = None
    ) -> "Terminal":
        """Plugs a module in at `path`, if any. `on_aux` hears AUX's first level and each change."""
        terminal = Terminal(self, module, path, on_aux)
        self._terminals.append(terminal)
        terminal.plug()
        self.catch_up()
        return terminal

    def catch_up(self) -> float:
        """Brings the air up to the present, and returns the time."""
        now_s = self.clock.now_s()
        self.air.advance(now_s)
        for terminal in self._terminals:
            terminal.pass_on()
        if self._timer:
            self._timer.cancel()
        if self.air.next_event_s < math.inf:
            delay_s = self.clock.real_s_until(self.air.next_event_s)
            self._timer = asyncio.get_running_loop().call_later(delay_s, self.catch_up)
        return now_s

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
        while self._terminals:
            self._terminals.pop().unplug()


class Terminal:
    """One module's serial adapter. Its path is a symbolic link, like those in /dev/serial."""

    def __init__(
        self,
        owner: Terminals,
        module: Module,
        path: Path | None,
        on_aux: Callable[[bool], None] | None,
    ) -> None:
        self.module = module
        self.path = path
        self._owner = owner
        self._on_aux = on_aux
        self._aux: bool | None = None
        self._ends: tuple[int, int] | None = None
        self._remote: asyncio.StreamWriter | None = None

    def plug(self) -> None:
        if self._ends or not self.path:
            return
        # The host's end stays open here too, or ours would read as broken until a host came.
        ours, hosts = self._ends = os.openpty()
        tty.setraw(hosts)
        os.set_blocking(ours, False)
        if self.path.is_symlink():  # left by a run that was killed
            self.path.unlink()
        self.path.symlink_to(os.ttyname(hosts))
        asyncio.get_running_loop().add_reader(ours, self._read, ours)

    def unplug(self) -> None:
        """Takes the adapter away. The module keeps its power."""
        if not self._ends or not self.path:
            return
        self.path.unlink(missing_ok=True)
        asyncio.get_running_loop().remove_reader(self._ends[0])
        for end in self._ends:
            os.close(end)
        self._ends = None

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """Lets a socket stand in for the adapter, until it closes or another takes its place."""
        if self._remote:
            self._remote.close()
        self._remote = writer
        while data := await reader.read(READ_BYTES):
            self._write(data)

    def set_pins(self, pins: Mapping[str, bool]) -> None:
        self._touch(lambda now_s: self.module.set_pins(now_s, pins))

    def power(self, on: bool) -> None:
        self._touch(lambda now_s: self.module.power(now_s, on))

    def pass_on(self) -> None:
        """Gives the host what the module has for it."""
        data, remote = self.module.read(), self._remote
        if data and self._ends:
            with suppress(BlockingIOError):  # a UART overruns too when nobody reads it
                os.write(self._ends[0], data)
        if data and remote and not remote.is_closing():
            remote.write(data)
            if remote.transport.get_write_buffer_size() > MOST_UNREAD_BYTES:
                remote.transport.abort()
        if (aux := self.module.aux) is not None and aux != self._aux:
            self._aux = aux
            if self._on_aux:
                # Called later, so that it is free to set pins.
                asyncio.get_running_loop().call_soon(self._on_aux, aux)

    def _read(self, descriptor: int) -> None:
        with suppress(BlockingIOError):
            self._write(os.read(descriptor, READ_BYTES))

    def _write(self, data: bytes) -> None:
        self._touch(lambda now_s: self.module.write(now_s, data))

    def _touch(self, action: Callable[[float], None]) -> None:
        action(self._owner.catch_up())
        self._owner.catch_up()
