"""What one broker carries in a short while."""

import asyncio
import contextlib

from pydantic import ValidationError

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import TIMEOUT_S, Connection
from crossbuck.site import topics, wiring
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck_camera import picture_message
from crossbuck_camera.picture_message import Caption
from crossbuck_commissioning.doctor.echo import Echo
from crossbuck_monitor.watch import Watch
from crossbuck_radio_bridge.health import EVERY_S, BridgeHealth

LISTEN_S = 1.5 * EVERY_S
ECHOES = 10
MOST_TOPICS = 1000


class BrokerListener:
    def __init__(self, site: Site, url: str) -> None:
        self.url = url
        self.was_lost = False
        self.spoke: set[str] = set()
        """The topics with a message that was not retained."""
        self.retained: set[str] = set()
        self.bridges: dict[str, BridgeHealth] = {}
        self.caption: Caption | None = None
        self._site, self._clock, self._watch = site, Clock(), Watch(site)
        self.echo = Echo(site, "doctor", site.name, self._clock)
        self.moment = self._watch.at(self._clock.now_s(), connected=False)
        self._nodes = {topics.radio_health(site, node): node for node in site.nodes}
        pins = (topics.pin(site, p.name) for p in wiring.pins(site) if site.pins.is_topic(p.name))
        listened = [topics.every_state(site), topics.request(site), *self._nodes, *pins]
        listened += [topics.demo_field(site)]
        listened += [topics.power(site, name) for name in site.power]
        listened += [topics.camera_picture(site)] * bool(site.camera)
        self.connection = Connection(url, "doctor", listened, self._hear)

    @property
    def is_trusted(self) -> bool:
        """A station that was not heard is not running here."""
        return self.moment.connected and self.echo.proved_s > 0 and not self.was_lost

    @property
    def is_demo(self) -> bool:
        return topics.demo_field(self._site) in self.spoke

    async def listen(self) -> None:
        connection = self.connection
        listening = asyncio.create_task(connection.run())
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(TIMEOUT_S):
                while not (connection.connected.is_set() or connection.trouble):  # noqa: ASYNC110
                    await asyncio.sleep(0.01)
        if connection.connected.is_set():
            connection.on_lost = self._lose
            for _ in range(ECHOES):
                self.echo.send(connection)
                await asyncio.sleep(LISTEN_S / ECHOES)
            self.moment = self._watch.at(self._clock.now_s(), connected=True)
        listening.cancel()

    def _lose(self) -> None:
        self.was_lost = True

    def _hear(self, topic: str, payload: bytes, retained: bool) -> None:
        if len(seen := self.retained if retained else self.spoke) < MOST_TOPICS:
            seen.add(topic)
        if retained:
            return
        self._watch.hear(self._clock.now_s(), topic, payload, retained)
        with contextlib.suppress(ValidationError, wire.Ignored):
            if topic == self.echo.topic:
                self.echo.hear(payload)
            elif topic in self._nodes and len(payload) <= wire.LARGEST_MESSAGE_BYTES:
                self.bridges[self._nodes[topic]] = BridgeHealth.model_validate_json(payload)
            elif topic == topics.camera_picture(self._site):
                self.caption = picture_message.decode(payload).caption
