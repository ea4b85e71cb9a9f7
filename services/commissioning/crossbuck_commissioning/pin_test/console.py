"""Questions for the installer. An answer counts only if it is typed after its question."""

import asyncio
import contextlib
import os
from collections.abc import Callable, Iterator
from typing import TextIO

from crossbuck_terminal.text import harmless

KEYBOARD = 0
LONGEST_ANSWER_BYTES = 1024
NO_MORE_INPUT = "The input ended. This test needs a person at the keyboard."


class Console:
    def __init__(self, out: TextIO, stop: Callable[[str], None]) -> None:
        self._out = out
        self._stop = stop
        self._typed = b""
        self._answer: asyncio.Future[str] | None = None

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        loop = asyncio.get_running_loop()
        try:
            loop.add_reader(KEYBOARD, self._read)
        except OSError:  # a file, whose answers were written before any question
            self._stop(NO_MORE_INPUT)
        try:
            yield
        finally:
            loop.remove_reader(KEYBOARD)

    def say(self, text: str = "") -> None:
        print(harmless(text), file=self._out, flush=True)

    def ask(self, question: str) -> asyncio.Future[str]:
        print(harmless(question), end=" ", file=self._out, flush=True)
        self._typed, self._answer = b"", asyncio.get_running_loop().create_future()
        return self._answer

    async def choose(self, question: str, *choices: str) -> str:
        """There is no default, so that a stray Enter drives nothing and proves nothing."""
        while True:
            answer = (await self.ask(f"{question} [{'/'.join(choices)}]")).lower()
            for choice in choices:
                if answer in (choice, choice[0]):
                    return choice

    def _read(self) -> None:
        try:
            data = os.read(KEYBOARD, LONGEST_ANSWER_BYTES)
        except OSError:
            data = b""
        if not data:
            asyncio.get_running_loop().remove_reader(KEYBOARD)
            self._stop(NO_MORE_INPUT)
        line, ended, _ = (self._typed + data).partition(b"\n")
        self._typed = b"" if ended else line[:LONGEST_ANSWER_BYTES]
        if ended and self._answer and not self._answer.done():
            self._answer.set_result(line.decode(errors="replace").strip())
