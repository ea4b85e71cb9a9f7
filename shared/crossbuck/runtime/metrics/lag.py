"""How late a process's event loop runs."""

import asyncio
from collections import deque
from collections.abc import Callable

EVERY_S = 0.5
WINDOW_S = 30


class LoopLag:
    def __init__(self) -> None:
        self._lates_s = deque([0.0], maxlen=round(WINDOW_S / EVERY_S))
        self.seconds = 0.0
        """The worst in the window."""

    async def run(self, on_measured: Callable[[float], None] = lambda _: None) -> None:
        """Run until cancelled."""
        loop = asyncio.get_running_loop()
        while True:
            due_s = loop.time() + EVERY_S
            await asyncio.sleep(EVERY_S)
            self._lates_s.append(max(0, loop.time() - due_s))
            self.seconds = round(max(self._lates_s), 3)
            on_measured(self.seconds)
