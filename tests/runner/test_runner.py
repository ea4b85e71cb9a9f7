"""The order in which a runner writes pins, saves and speaks."""

import asyncio
import contextlib
import errno
import math
import threading
from pathlib import Path

import pytest

from crossbuck.runtime import runner, store
from crossbuck.runtime.clock import Clock
from crossbuck.vital import wire
from crossbuck.vital.logic import Logic, Reading, Step
from tests.pins.bench import in_a_loop, stop, until
from tests.station.bench import SITE, saying
from tests.support.planned import station_of


class Box(Logic):
    """Each output follows an input, and the route is stored."""

    def __init__(self, *_):
        pass

    def step(self, now_s, inputs):
        outputs = {pin: inputs.is_on(pin) for pin in ("old", "new")}
        route = inputs.levels.get("route")
        state = saying("proceed" if route else "stop")
        return Step(outputs, state, math.inf, route and b"%d" % route)


class Surroundings:
    """The pins, the broker and a disk that waits to be let go."""

    def __init__(self, monkeypatch):
        self.writes, self.said, self.saved = [], [], []
        self.disk = threading.Semaphore(0)
        self.saves_begun = 0
        self.is_full = False
        monkeypatch.setattr(store, "save", self._save)
        monkeypatch.setattr(runner, "Connection", lambda *_: self)

    async def run(self, on_reading=None):
        if on_reading:
            self._on_reading = on_reading
        await asyncio.Future()

    def write(self, outputs):
        self.writes.append({pin for pin, on in outputs.items() if on})

    def publish(self, topic, payload):
        self.said.append(wire.decode(payload))

    def set(self, **levels):
        for pin, value in levels.items():
            self._on_reading(Reading(Clock().now_s(), pin, value))

    async def drives(self, *pins):
        await until(lambda: self.writes[-1] == set(pins))

    @property
    def has_said_proceed(self):
        return saying("proceed") in [message.state for message in self.said]

    def _save(self, path, content):
        self.saves_begun += 1
        if self.is_full:
            raise OSError(errno.ENOSPC, "full")
        self.disk.acquire(timeout=30)
        self.saved.append(content)

    @contextlib.asynccontextmanager
    async def running(self):
        station = station_of(SITE, "train-warning", Box, lambda: 1)
        task = asyncio.create_task(runner.Runner(SITE, station, "", self, Clock(), Path()).run())
        try:
            await until(lambda: self.writes)
            self.set(old=1)
            await self.drives("old")
            yield
        finally:
            self.disk.release(10)
            await stop(task)


@pytest.fixture
def around(monkeypatch):
    return Surroundings(monkeypatch)


@in_a_loop
async def test_off_goes_at_once_but_on_and_the_message_wait_for_the_save(around):
    async with around.running():
        around.set(old=0, new=1, route=1)
        await around.drives()
        await until(lambda: around.writes[-3:] == [set()] * 3)
        assert not around.has_said_proceed
        around.disk.release()
        await around.drives("new")
        assert around.saved == [b"1"] and around.has_said_proceed


@in_a_loop
async def test_a_permission_that_ends_during_a_slow_save_is_not_given_after_it(around):
    async with around.running():
        around.set(new=1, route=1)
        await until(lambda: around.saves_begun)
        around.set(old=0, new=0)
        await around.drives()
        around.writes.clear()
        around.disk.release()
        await until(lambda: around.has_said_proceed and around.writes)
        assert not any(around.writes)


@in_a_loop
async def test_the_save_of_an_earlier_state_lets_nothing_on(around):
    async with around.running():
        around.set(route=1)
        await until(lambda: around.saves_begun)
        around.set(old=0, new=1, route=2)
        await around.drives()
        around.disk.release()
        await until(lambda: around.saves_begun == 2)
        around.writes.clear()
        await until(lambda: around.writes)
        assert not any(around.writes) and not around.has_said_proceed
        around.disk.release()
        await around.drives("new")
        assert around.saved == [b"1", b"2"]


@in_a_loop
async def test_a_full_disk_is_reported_and_lets_nothing_on_until_it_is_mended(around):
    async with around.running():
        around.is_full = True
        around.set(new=1, route=1)
        await until(lambda: around.said[-1].faults)
        assert not any("new" in on for on in around.writes)
        around.is_full = False
        around.disk.release()
        await around.drives("old", "new")
        await until(lambda: not around.said[-1].faults)


@in_a_loop
async def test_a_reading_at_every_pass_of_the_loop_does_not_starve_the_turns(around):
    def chatter(left):
        if left and around.writes[-1]:
            asyncio.get_running_loop().call_soon(chatter, left - 1)
            around.set(old=0)
        else:
            ended.set_result(left)

    async with around.running():
        ended = asyncio.get_running_loop().create_future()
        chatter(100)
        assert await ended > 90
