"""Connects a gauge to its sensor, its broker and its pin."""

import asyncio
import logging
import math
from collections.abc import Iterator

from crossbuck.runtime import metrics
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.metrics.stations import of_supply
from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.supplies import PowerReport
from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck.site.power.pins import extras_pin
from crossbuck_power.gauge import Gauge
from crossbuck_power.sample import Sample
from crossbuck_power.sensors import Source

log = logging.getLogger(__name__)

EVERY_S = 1
SAMPLE_LEASE_S = 5
"""A few lost blocks are not silence."""
SILENT = "its sensor is silent"
MEANINGS = {
    "normal": "the battery is in order",
    "low": "the battery is low, so the extras are shed",
    "critical": "the battery is critical, so its stations fall silent",
}


class Watcher:
    def __init__(
        self, site: Site, name: str, gauge: Gauge, source: Source, broker: str, pins: Driver | None
    ) -> None:
        self._site = site
        self._name = name
        self._gauge = gauge
        self._source = source
        self._pins = pins
        self._connection = Connection(broker, name, (), lambda *_: None)
        self._clock = Clock()
        self._sample: Sample | None = None
        self._sampled_s = -math.inf
        self._trouble = SILENT
        self._latest: PowerReport | None = None
        self._lag = metrics.LoopLag()

    async def run(self) -> None:
        """Run until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._connection.run())
            tasks.create_task(self._source(self._hear))
            tasks.create_task(self._lag.run())
            if self._pins:
                tasks.create_task(self._pins.run(lambda _: None))
                tasks.create_task(self._drive(self._pins))
            await self._report()

    def samples(self) -> Iterator[metrics.Sample]:
        yield from of_supply(self._site, self._name, self._latest)
        labels = {"site": self._site.name, "station": self._name}
        yield metrics.Sample("loop_lag_seconds", labels, self._lag.seconds)

    def _hear(self, news: Sample | str) -> None:
        if isinstance(news, Sample):
            self._sample, self._sampled_s, self._trouble = news, self._clock.now_s(), SILENT
        else:
            self._trouble = news

    async def _report(self) -> None:
        topic, told = topics.power(self._site, self._name), None
        while True:
            await asyncio.sleep(EVERY_S)
            fresh = self._clock.now_s() < self._sampled_s + SAMPLE_LEASE_S
            report = self._latest = self._gauge.step(self._sample if fresh else None)
            self._connection.publish(topic, report.model_dump_json().encode())
            if (news := self._in_words(report, fresh)) != told:
                loudness = logging.INFO if report.level == "normal" else logging.WARNING
                log.log(loudness, "%s: %s", self._name, told := news)

    def _in_words(self, report: PowerReport, fresh: bool) -> str:
        if report.charge is not None:
            return MEANINGS[report.level]
        volts = self._site.power[self._name].battery.volts
        return f"its sensor does not read like a {volts} V battery" if fresh else self._trouble

    async def _drive(self, pins: Driver) -> None:
        # An output drops unless it is repeated within a lease, which is less than a second.
        while True:
            pins.write({extras_pin(self._name): self._gauge.extras_on})
            await asyncio.sleep(self._site.timing.heartbeat_s)
