"""Crossings that replay a recording through the real uplink, each on its own connection."""

import asyncio
import math
import secrets
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from crossbuck.runtime.metrics import Sample
from crossbuck_monitor import view
from crossbuck_monitor.fleet.uplink import HEARTBEAT_S, Uplink
from crossbuck_monitor.record.event import Event

from .recording import LENGTH_S, Frame, Recording


class Replay:
    """It stands in for a site's record too, since a thousand real ones would only test the disk."""

    def __init__(
        self,
        name: str,
        recording: Recording,
        brokers: Sequence[str],
        phase: float,
        backlog_s: float,
    ) -> None:
        self.name = name
        self.id = secrets.token_hex(8)
        self.acknowledged = 0
        self._recording = recording
        self._phase = phase
        self._began_s, self._ended_s = time.monotonic() - backlog_s, math.inf
        site = recording.site.model_copy(update={"name": name, "centre": tuple(brokers)})
        plan = view.plan(site, demo=False, speed=1)
        self.uplink = Uplink(site, self, plan, lambda: self.frame.snapshot, self.samples)

    @property
    def frame(self) -> Frame:
        t_s = time.monotonic() + self._phase * LENGTH_S
        return self._recording.frames[int(t_s) % LENGTH_S]

    def samples(self) -> list[Sample]:
        return [s._replace(labels=s.labels | {"site": self.name}) for s in self.frame.samples]

    @property
    def last_seq(self) -> int:
        """Events come evenly, which is the worst case: each then travels alone."""
        run_s = min(time.monotonic(), self._ended_s) - self._began_s
        return int(run_s * len(self._recording.events) / LENGTH_S + self._phase)

    def event(self, seq: int) -> Event:
        return self._recording.events[seq % len(self._recording.events)].model_copy(
            update={"seq": seq}
        )

    async def after(self, seq: int, limit: int) -> list[Event]:
        return [self.event(n + 1) for n in range(seq, min(seq + limit, self.last_seq))]

    def acknowledge(self, seq: int) -> None:
        self.acknowledged = seq

    def end_events(self) -> None:
        self._ended_s = min(self._ended_s, time.monotonic())

    async def run(self) -> None:
        await asyncio.sleep(self._phase * HEARTBEAT_S)
        await self.uplink.run()


@asynccontextmanager
async def reporting(
    count: int, recordings: Sequence[Recording], brokers: Sequence[str], backlog_s: float = 0
) -> AsyncIterator[dict[Replay, asyncio.Task[None]]]:
    """The sites are spread evenly over the recordings, the brokers and the heartbeat."""
    sites = {}
    for n in range(count):
        first = n % len(brokers)
        in_turn = [*brokers[first:], *brokers[:first]]
        site = Replay(
            f"crossing-{n:04}", recordings[n % len(recordings)], in_turn, n / count, backlog_s
        )
        sites[site] = asyncio.create_task(site.run())
    try:
        yield sites
    finally:
        for task in sites.values():
            task.cancel()
        await asyncio.wait(sites.values())
