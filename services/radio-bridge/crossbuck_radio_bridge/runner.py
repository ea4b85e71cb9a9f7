"""Connects a bridge to its broker and its rig."""

import asyncio
import logging
from collections.abc import Iterator

from crossbuck.runtime.metrics import LoopLag, Sample
from crossbuck.runtime.mqtt import Connection
from crossbuck.site import links, topics
from crossbuck_radio_bridge.bridge import Bridge
from crossbuck_radio_bridge.health import EVERY_S
from crossbuck_radio_bridge.metrics import RadioSamples
from crossbuck_radio_bridge.rig import Rig

log = logging.getLogger(__name__)


class BridgeRunner:
    def __init__(self, bridge: Bridge, rig: Rig, broker: str) -> None:
        self._bridge = bridge
        self._rig = rig
        site = bridge.site
        listens_to = [topics.state(site, name) for name in links.stations_at(site, bridge.node)]
        listens_to += bridge.channel.supplies.topics
        self._lag = LoopLag()
        self._samples = RadioSamples(site, [bridge.node])
        self._connection = Connection(broker, bridge.node, listens_to, self._on_message)
        rig.after_step = self._publish_states

    async def run(self) -> None:
        """Run until cancelled."""
        bridge, rig = self._bridge, self._rig
        topic = topics.radio_health(bridge.site, bridge.node)
        told = None
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._connection.run())
            tasks.create_task(rig.run())
            tasks.create_task(self._lag.run())
            while True:
                bridge.channel.lag_ms = round(self._lag.seconds * 1000)
                health = bridge.health(rig.clock.now_s(), rig.port.trouble)
                if health.trouble != told and not rig.trouble and health.trouble:
                    log.warning("%s: %s", bridge.node, health.trouble)
                told = health.trouble
                self._connection.publish(topic, health.model_dump_json().encode())
                await asyncio.sleep(EVERY_S)

    def samples(self) -> Iterator[Sample]:
        return self._samples.of(self._bridge.health(self._rig.clock.now_s()))

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        now_s, supplies = self._rig.clock.now_s(), self._bridge.channel.supplies
        if topic in supplies.topics:
            supplies.hear(now_s, topic, payload, retained)
        elif not retained and self._bridge.receive(now_s, payload):
            self._rig.wake()

    def _publish_states(self) -> None:
        for station, payload in self._bridge.take_messages().items():
            self._connection.publish(topics.state(self._bridge.site, station), payload)
