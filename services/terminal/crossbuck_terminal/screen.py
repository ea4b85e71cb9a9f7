"""Where the rows go: a screen that is redrawn, or plain text that is added to."""

import asyncio
import contextlib
import os
import shutil
import signal
import sys
import termios
import tty
from collections.abc import Callable, Iterator
from typing import TextIO

from crossbuck_terminal.text import Row, painted

# The second screen, with no cursor and no wrapping. Leaving it takes the last picture away.
ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l"
LEAVE = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l"
HOME, CLEAR_LINE, CLEAR_BELOW = "\x1b[H", "\x1b[K", "\x1b[J"


def is_capable(out: TextIO) -> bool:
    return out.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def width() -> int:
    return max(1, shutil.get_terminal_size((100, 24)).columns)


class Screen:
    def __init__(self) -> None:
        self._keys = sys.stdin.fileno() if sys.stdin and sys.stdin.isatty() else None
        self._settings = None if self._keys is None else termios.tcgetattr(self._keys)
        self._drawn = ""

    @contextlib.contextmanager
    def taken(self, on_quit: Callable[[], object]) -> Iterator[None]:
        loop = asyncio.get_running_loop()
        loop.add_signal_handler(signal.SIGTSTP, self._suspend)
        loop.add_signal_handler(signal.SIGQUIT, on_quit)
        if self._keys is not None:
            loop.add_reader(self._keys, self._read_key, self._keys, on_quit)
        try:
            self._enter()
            yield
        finally:
            if self._keys is not None:
                loop.remove_reader(self._keys)
            self._leave()

    def draw(self, rows: list[Row]) -> None:
        height = max(2, shutil.get_terminal_size().lines)
        if len(rows) > height:
            rows = [*rows[: height - 1], Row(f"{len(rows) - height + 1} more lines", "caution")]
        # Cleared first: with the cursor in the last column, clearing would take a letter too.
        lines = "\r\n".join(CLEAR_LINE + painted(row) for row in rows)
        picture = HOME + lines + f"\r\n{CLEAR_BELOW}" * (len(rows) < height)
        if picture != self._drawn:
            self._drawn = picture
            print(picture, end="", flush=True)

    def _enter(self) -> None:
        if self._keys is not None:
            tty.setcbreak(self._keys)
        self._drawn = ""
        print(ENTER, end="", flush=True)

    def _leave(self) -> None:
        with contextlib.suppress(OSError, termios.error):  # the terminal has hung up
            if self._keys is not None and self._settings:
                termios.tcsetattr(self._keys, termios.TCSAFLUSH, self._settings)
            print(LEAVE, end="", flush=True)

    def _suspend(self) -> None:
        self._leave()
        signal.raise_signal(signal.SIGSTOP)
        self._enter()

    def _read_key(self, keys: int, on_quit: Callable[[], object]) -> None:
        with contextlib.suppress(OSError):
            if (typed := os.read(keys, 64)) and b"q" not in typed.lower():
                return
        asyncio.get_running_loop().remove_reader(keys)
        on_quit()
