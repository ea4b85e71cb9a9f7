"""Someone at the pin test's keyboard, and the bench's wires on a stand-in for the kernel."""

import asyncio
import io
import os
import select
import time

from crossbuck.site import wiring
from crossbuck.site.load import load_site
from crossbuck_commissioning.pin_test import console
from crossbuck_commissioning.pin_test.guide import Guide
from tests.pins import kernel
from tests.pins.bench import EXAMPLES, until

WORDS = "line closed, road guarded"


class Installer:
    def __init__(self, monkeypatch, site, station, broker, only=(), hold_s=0.2):
        self._keys, self._keyboard = os.pipe()
        monkeypatch.setattr(console, "KEYBOARD", self._keys)
        self.screen, self._read = io.StringIO(), 0
        pins = [pin for pin in wiring.pins(site, station) if not only or pin.name in only]
        self.guide = Guide(site, station, pins, broker, hold_s, self.screen)

    async def __aenter__(self):
        self.task = asyncio.create_task(self.guide.run())
        return self

    async def __aexit__(self, kind, *_):
        try:
            if kind:
                print(self.screen.getvalue(), self.guide.stopped)
                self.leave()
            await asyncio.wait_for(self.task, 30)
        finally:
            self.leave()
            os.close(self._keys)

    def leave(self):
        if self._keyboard:
            os.close(self._keyboard)
            self._keyboard = None

    def type(self, text):
        os.write(self._keyboard, f"{text}\n".encode())

    @property
    def has_unread_keys(self):
        return bool(select.select([self._keys], [], [], 0)[0])

    async def sees(self, text):
        await until(lambda: text in self.screen.getvalue()[self._read :] or self.task.done())
        self._read = self.screen.getvalue().index(text, self._read) + len(text)

    async def answers(self, question, answer):
        await self.sees(question)
        self.type(answer)

    async def confirms(self):
        await self.answers(f'type "{WORDS}":', WORDS)

    async def drives(self, pin):
        await self.sees(f"{pin} (output")
        await self.answers("Drive it for", "yes")

    @property
    def results(self):
        return {pin: each.fault or each.result for pin, each in self.guide.results.items()}


class Bench:
    """Keeps every change of an output, with its time."""

    def __init__(self, monkeypatch, folder, site=None):
        self.site = site or load_site(str(EXAMPLES / "bench.yaml"))
        [self.board] = kernel.install(monkeypatch, folder, "pinctrl-bcm2711")
        self.lines = {pin: address.line for pin, address in self.site.pins.addresses.items()}
        self.history = []
        self.on_change = lambda: None
        set_values = kernel.Request.set_values

        def recorded(request, values):
            set_values(request, values)
            if not self.history or self.history[-1][1] != self.on:
                self.history.append((time.monotonic(), self.on))
                self.on_change()

        monkeypatch.setattr(kernel.Request, "set_values", recorded)

    @property
    def on(self):
        outputs = (pin.name for pin in wiring.pins(self.site) if pin.direction == "out")
        return {pin for pin in outputs if self.board.levels.get(self.lines.get(pin))}

    def set(self, levels):
        for pin, level in levels.items():
            self.board.set(self.lines[pin], level)

    def with_relays(self):
        """As docs/bench.md wires them: their contacts prove the reds and stand for the arms."""

        def follow():
            lifted, dark = "entry.raise" in self.on, "road.reds-off" in self.on
            self.set({"entry.up": lifted, "entry.down": not lifted, "road.reds-lit": not dark})

        self.on_change = follow
        follow()
        self.set({pin: True for pin in self.lines if pin.endswith("-clear")})
        return self

    async def flick(self, *pins):
        for _ in range(2):
            self.set({pin: not self.board.levels.get(self.lines[pin]) for pin in pins})
            await asyncio.sleep(0.2)
