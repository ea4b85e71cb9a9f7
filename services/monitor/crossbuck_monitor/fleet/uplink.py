"""A site's reports to the centre. Nothing that comes down goes further than this module."""

import asyncio
import contextlib
import json
import math
import secrets
from collections.abc import Callable, Sequence

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.metrics import Sample
from crossbuck.runtime.mqtt import Connection
from crossbuck.site.model import Site
from crossbuck.vital.wire import Ignored
from crossbuck_monitor.fleet import messages, topics
from crossbuck_monitor.fleet.messages import LONGEST_TEXT, Reading, Receipt, Status, Summary, View
from crossbuck_monitor.fleet.record_sender import RecordSender, Source
from crossbuck_monitor.view import Json

TICK_S = 1
HEARTBEAT_S = 5
SAMPLES_EVERY_S = 10
VIEWS_APART_S = 0.2
"""However often the centre asks, it gets no more of the site's processor than this allows."""
LONGEST_RETRY_S = 8
LARGEST_FRAME_BYTES = messages.LARGEST_UP_BYTES // 4
"""Of a lever frame's plan. With a larger one, no view would fit in a message."""


class Uplink:
    def __init__(
        self,
        site: Site,
        record: Source | None,
        plan: Json,
        snapshot: Callable[[], Json],
        samples: Callable[[], Sequence[Sample]],
    ) -> None:
        self._site = site
        is_too_large = len(json.dumps(plan.get("lever_frame"))) > LARGEST_FRAME_BYTES
        self._left_out: Json = {"lever_frame": None} if is_too_large else {}
        self._plan = plan | self._left_out
        self._snapshot = snapshot
        self._samples = samples
        self._clock = Clock()
        self._boot, self._seq = secrets.randbits(48), 0
        self._echo: Reading | None = None
        self._echo_s = self._clock.now_s()
        self._summary: Summary | None = None
        self._status_s = self._samples_s = self._view_s = -math.inf
        heard = [f"crossbuck/{site.name}/down/#"]
        self.connection = Connection(site.centre, site.name, heard, self._hear, LONGEST_RETRY_S)
        self._sender = None
        if record is not None:
            self._sender = RecordSender(record, self._send_batch, self.connection.connected)

    async def run(self) -> None:
        """Report until cancelled. A site with no centre has nothing to do."""
        if not self._site.centre:
            await asyncio.Event().wait()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self.connection.run())
            if self._sender:
                tasks.create_task(self._sender.run())
            while True:
                await self.connection.connected.wait()
                self._report()
                await asyncio.sleep(TICK_S)

    def _report(self) -> None:
        now_s = self._clock.now_s()
        summary = summarise(self._site.title, self._snapshot())
        soon_s = now_s + TICK_S / 2  # or a tick that is a hair early would wait for the next
        if summary == self._summary and soon_s < self._status_s + HEARTBEAT_S:
            return
        self._summary, self._status_s, self._seq = summary, now_s, self._seq + 1
        samples = None
        if self._echo and soon_s >= self._samples_s + SAMPLES_EVERY_S:
            # Many cabs make too many, and then it is each hop's figures that are dropped.
            chosen = sorted(self._samples(), key=lambda sample: "neighbour" in sample.labels)
            del chosen[messages.MOST_SAMPLES :]
            samples, self._samples_s = [(s.name, dict(s.labels), s.value) for s in chosen], now_s
        status = Status(
            boot=self._boot,
            seq=self._seq,
            echo=self._echo,
            held_ms=int((now_s - self._echo_s) * 1000),
            summary=summary,
            samples=samples,
        )
        if len(payload := status.encode()) > messages.LARGEST_UP_BYTES:
            payload = status.model_copy(update={"samples": None}).encode()
        self._send("status", payload)

    def _hear(self, topic: str, payload: bytes, retained: bool) -> None:
        with contextlib.suppress(Ignored):
            if topic == topics.down(self._site.name, "clock"):
                self._take_clock(messages.decode(Reading, payload, retained))
            elif topic == topics.down(self._site.name, "look"):
                self._show(messages.decode(Reading, payload, retained))
            elif topic == topics.down(self._site.name, "receipt") and self._sender:
                self._sender.take(messages.decode(Receipt, payload, retained))

    def _take_clock(self, reading: Reading) -> None:
        if not self._echo or self._echo.boot != reading.boot:
            self._status_s = self._samples_s = -math.inf  # a new centre knows nothing yet
        self._echo, self._echo_s = reading, self._clock.now_s()

    def _show(self, asked: Reading) -> None:
        if (now_s := self._clock.now_s()) >= self._view_s + VIEWS_APART_S:
            self._view_s = now_s
            view = View(echo=asked, plan=self._plan, snapshot=self._snapshot() | self._left_out)
            self._send("view", view.encode())

    def _send_batch(self, payload: bytes) -> None:
        self._send("events", payload)

    def _send(self, kind: topics.Up, payload: bytes) -> None:
        self.connection.publish(topics.up(self._site.name, kind), payload)


def summarise(title: str, snapshot: Json) -> Summary:
    alarms = snapshot["alarms"]
    return Summary(
        title=title,
        road=snapshot["road"]["state"],
        headline=snapshot["road"]["headline"],
        alarm_count=len(alarms),
        alarms=[alarm["text"][:LONGEST_TEXT] for alarm in alarms[: messages.MOST_ALARMS]],
    )
