"""The centre's side of every uplink, over one connection to its broker."""

import asyncio
import json
import secrets
import time
from collections import Counter
from collections.abc import Sequence

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.metrics import LoopLag, Sample
from crossbuck.runtime.mqtt import Connection
from crossbuck.vital.wire import Ignored
from crossbuck_monitor.fleet import topics
from crossbuck_monitor.fleet.archive import Archive, Known
from crossbuck_monitor.fleet.archive_writer import ArchiveWriter
from crossbuck_monitor.fleet.crossing import SILENT_S, Crossing, Entry
from crossbuck_monitor.fleet.messages import Batch, Message, Reading, Status, View, decode
from crossbuck_monitor.fleet.samples import vetted
from crossbuck_monitor.fleet.topics import Shard

MOST_SITES = 5000
CLOCK_DRIFT = 1.01
"""A site's clock runs at most this many times as fast as the centre's."""
RENEW_AT_S = 1
"""A site gets a new clock reading once its reports can only be proved to be this young."""
LOOKS_APART_S = 0.5
NOTE_EVERY_S = 60


class Centre:
    def __init__(self, brokers: Sequence[str], archive: Archive, shard: Shard) -> None:
        self.shard = shard
        self.clock = Clock()
        self.crossings = {k.name: Crossing(*k) for k in archive.known if shard.has(k.name)}
        self.ignored: Counter[str] = Counter()
        self.writer = ArchiveWriter(
            archive, lambda site, receipt: self._send(site, "receipt", receipt)
        )
        self.connection = Connection(brokers, "centre", shard.topics, self.hear)
        self._boot = secrets.randbits(48)
        self._lag = LoopLag()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for work in (self.connection, self.writer, self._lag):
                tasks.create_task(work.run())

    def hear(self, topic: str, payload: bytes, retained: bool) -> None:
        name = topic.split("/")[1]
        try:
            if topic == topics.up(name, "status"):
                status = decode(Status, payload, retained)
                self._take_status(self._crossing(name), status)
            elif topic == topics.up(name, "events"):
                batch = decode(Batch, payload, retained)
                self.writer.note_batch(self._crossing(name).name, batch)
            elif topic == topics.up(name, "view"):
                view = decode(View, payload, retained)
                self._take_view(self._crossing(name), view)
            else:
                raise Ignored("misplaced")
        except Ignored as ignored:
            self.ignored[ignored.cause] += 1

    def look_at(self, crossing: Crossing) -> None:
        """Ask for a view. Sites that nobody is looking at send none."""
        if (now_s := self.clock.now_s()) >= crossing.looked_s + LOOKS_APART_S:
            crossing.looked_s = now_s
            self._send(crossing.name, "look", self._reading())

    def entry(self, crossing: Crossing) -> Entry:
        return crossing.entry(self.clock.now_s(), _date_s())

    def troubles(self) -> list[str]:
        found = [self.writer.trouble] if self.writer.trouble else []
        if not self.connection.connected.is_set():
            found.append("The centre cannot reach its broker, so it hears no site.")
        if len(self.crossings) >= MOST_SITES:
            found.append(f"The centre takes no more than {MOST_SITES} sites. Add a shard.")
        return found

    def samples(self) -> list[Sample]:
        now_s = self.clock.now_s()
        found = [Sample("loop_lag_seconds", {"site": "", "station": "centre"}, self._lag.seconds)]
        for name, crossing in self.crossings.items():
            site = {"site": name}
            found.append(Sample("site_up", site, int(crossing.is_up(now_s))))
            found.append(Sample("site_heard_timestamp_seconds", site, crossing.heard_at or 0))
            found += crossing.samples(now_s)
        return found

    def _crossing(self, name: str) -> Crossing:
        if name not in self.crossings:
            if not (topics.is_name(name) and self.shard.has(name)):
                raise Ignored("misplaced")
            if len(self.crossings) >= MOST_SITES:
                raise Ignored("too-many-sites")
            self.crossings[name] = Crossing(name)
            self.writer.note_site(Known(name, "", None))
        return self.crossings[name]

    def _take_status(self, crossing: Crossing, status: Status) -> None:
        now_s, echo = self.clock.now_s(), status.echo
        if not (echo and self._is_own(echo)):
            self._send(crossing.name, "clock", self._reading())
            return
        # One that sat in a queue is dated by when it was sent, not by its arrival.
        sent_s = min(now_s, (echo.clock_ms + status.held_ms / CLOCK_DRIFT) / 1000)
        if now_s - sent_s > RENEW_AT_S:
            self._send(crossing.name, "clock", self._reading())
        if now_s - sent_s > SILENT_S:
            raise Ignored("stale")
        samples = None if status.samples is None else vetted(crossing.name, status.samples)
        crossing.take_status(sent_s, status, samples)
        crossing.heard_at = _date_s() - (now_s - sent_s)
        if now_s >= crossing.noted_s + NOTE_EVERY_S:
            crossing.noted_s = now_s
            self.writer.note_site(Known(crossing.name, crossing.title, crossing.heard_at))
        if crossing.plan_is_due:
            self.look_at(crossing)

    def _take_view(self, crossing: Crossing, view: View) -> None:
        if not self._is_own(view.echo):
            raise Ignored("stale")
        crossing.take_view(view)
        if crossing.plan_is_due:  # so that a site can be drawn even once it is dead
            crossing.plan_is_due = False
            self.writer.note_plan(crossing.name, json.dumps(view.plan))

    def _reading(self) -> Reading:
        return Reading(boot=self._boot, clock_ms=int(self.clock.now_s() * 1000))

    def _is_own(self, reading: Reading) -> bool:
        return reading.boot == self._boot and reading.clock_ms <= self.clock.now_s() * 1000

    def _send(self, site: str, kind: topics.Down, message: Message) -> None:
        self.connection.publish(topics.down(site, kind), message.encode())


def _date_s() -> float:
    return time.time()  # noqa: TID251 (for people and Prometheus; no lease rests on it)
