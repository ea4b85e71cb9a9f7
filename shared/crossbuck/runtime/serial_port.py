"""A serial port that never blocks the event loop, and reopens itself by its path.

A path like `tcp://HOST:PORT` is a serial server's. If `/NAME` follows, that is sent first, as a
line, so that one server can offer several ports.
"""

import asyncio
import errno
import os
import socket
import termios
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import serial

CHECK_EVERY_S = 0.5
READ_BYTES = 4096
MOST_UNWRITTEN_BYTES = 1024
REMOTE = "tcp://"
CONNECT_S = 3

MISSING = "does not exist: is the adapter plugged in? Ports are listed in /dev/serial/by-id"
BUSY = "is busy: another program has it, such as a second bridge, ModemManager or a login console"
FORBIDDEN = "may not be opened by this user: add the user to the port's group, usually dialout"
NOT_A_PORT = "is not a serial port"
UNPLUGGED = "was unplugged"
STALLED = "has stopped taking data"
CAUSES = {
    errno.ENOENT: MISSING,
    errno.ENODEV: MISSING,
    errno.ENXIO: MISSING,
    errno.EBUSY: BUSY,
    errno.EAGAIN: BUSY,
    errno.EACCES: FORBIDDEN,
    errno.EPERM: FORBIDDEN,
    errno.EISDIR: NOT_A_PORT,
    None: NOT_A_PORT,  # pyserial gives no number when a file has no terminal settings
}


class Port:
    """`on_change` is called whenever `is_open` or `trouble` changes, and never within `write`."""

    def __init__(
        self,
        path: str | Path,
        baud: int,
        on_data: Callable[[bytes], None],
        on_change: Callable[[], None],
    ) -> None:
        self.path = Path(path)
        self._name = str(path)
        self.baud = baud
        self.trouble: str | None = None
        self._on_data = on_data
        self._on_change = on_change
        self._serial: serial.Serial | socket.socket | None = None
        self._unwritten = bytearray()
        self._fault: str | None = None
        self._faulted = asyncio.Event()

    @property
    def is_open(self) -> bool:
        return self._serial is not None

    async def run(self) -> None:
        """Keeps the port open until cancelled."""
        while True:
            try:
                port = await self._open()
            except (OSError, termios.error, ValueError) as error:
                cause = _cause(error)
            else:
                cause = await self._serve(port)
            if (trouble := f"the serial port {self._name} {cause}") != self.trouble:
                self.trouble = trouble
                self._on_change()
            await asyncio.sleep(CHECK_EVERY_S)

    def write(self, data: bytes) -> None:
        """A closed port drops the data, which would be stale by the time it opened."""
        if self._serial is None or self._fault or not data:
            return
        if len(self._unwritten) + len(data) > MOST_UNWRITTEN_BYTES:
            self._fail(STALLED)
            return
        self._unwritten += data
        self._write_some(self._serial.fileno())

    def set_baud(self, baud: int) -> None:
        if baud == self.baud:
            return
        self.baud = baud
        if isinstance(self._serial, serial.Serial):
            try:
                self._serial.baudrate = baud
            except (OSError, termios.error, ValueError):
                self._fail(f"cannot run at {baud} baud")

    async def _open(self) -> serial.Serial | socket.socket:
        if self._name.startswith(REMOTE):
            return await asyncio.to_thread(_connect, self._name)
        return serial.Serial(self._name, self.baud, timeout=0, exclusive=True)

    async def _serve(self, port: serial.Serial | socket.socket) -> str:
        """Returns why the port was closed."""
        loop = asyncio.get_running_loop()
        descriptor = port.fileno()
        try:
            self._serial, self._fault, self.trouble = port, None, None
            self._faulted.clear()
            loop.add_reader(descriptor, self._read_some, descriptor)
            self._on_change()
            while not self._fault:
                with suppress(TimeoutError):
                    async with asyncio.timeout(CHECK_EVERY_S):
                        await self._faulted.wait()
                if isinstance(port, serial.Serial) and not self._still_at_path(descriptor):
                    self._fail(UNPLUGGED)
            return self._fault
        finally:
            self._serial = None
            self._unwritten.clear()
            loop.remove_reader(descriptor)
            loop.remove_writer(descriptor)
            # Closing would otherwise wait for unsent bytes, for up to 30 s.
            with suppress(OSError, termios.error):
                if isinstance(port, serial.Serial):
                    port.reset_output_buffer()
            with suppress(OSError):
                port.close()

    def _still_at_path(self, descriptor: int) -> bool:
        try:
            return self.path.stat().st_rdev == os.fstat(descriptor).st_rdev
        except OSError:
            return False

    def _read_some(self, descriptor: int) -> None:
        try:
            data = os.read(descriptor, READ_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self._on_data(data)
        else:
            # A vanished device is always readable and always empty, which would spin the loop.
            asyncio.get_running_loop().remove_reader(descriptor)
            self._fail(UNPLUGGED)

    def _write_some(self, descriptor: int) -> None:
        # pyserial's own write spins or blocks when the device is full.
        try:
            del self._unwritten[: os.write(descriptor, self._unwritten)]
        except BlockingIOError:
            pass
        except OSError:
            self._unwritten.clear()
            self._fail(UNPLUGGED)
        loop = asyncio.get_running_loop()
        if self._unwritten:
            loop.add_writer(descriptor, self._write_some, descriptor)
        else:
            loop.remove_writer(descriptor)

    def _fail(self, cause: str) -> None:
        self._fault = self._fault or cause
        self._faulted.set()


def _connect(address: str) -> socket.socket:
    url = urlsplit(address)
    if not (url.hostname and url.port):
        raise ValueError(f"a serial server's address looks like {REMOTE}HOST:PORT")
    remote = socket.create_connection((url.hostname, url.port), CONNECT_S)
    remote.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Or a port that is only read would never learn that its server had restarted.
    remote.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    if hasattr(socket, "TCP_KEEPIDLE"):
        remote.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, CONNECT_S)
    if url.path.strip("/"):
        remote.sendall(f"{url.path}\n".encode())
    remote.setblocking(False)
    return remote


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno in CAUSES:
        return CAUSES[error.errno]
    return f"cannot be opened: {error}"
