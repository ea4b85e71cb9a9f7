"""A real bridge and its driver in virtual time, wired straight to an emulated module."""

import random
from collections import deque
from collections.abc import Mapping
from functools import partial

from crossbuck.site.model import Site
from crossbuck.site.radio.bits import Writer
from crossbuck.vital import wire
from crossbuck.vital.logic import Now
from crossbuck_radio_bridge.bridge import Bridge
from crossbuck_radio_bridge.modem import Received, Sent
from crossbuck_radio_bridge.transceiver import Outgoing, Talker
from crossbuck_simulator.hosts import Host, audience
from crossbuck_simulator.network import RECORDED_PER_SENDER, mistreat
from crossbuck_simulator.radios.air import Module
from crossbuck_simulator.targets import RADIO
from crossbuck_simulator.world import World

RADIO_KEY = "the simulated radio key"
MEDDLING = ("delay", "duplicate", "replay", "corrupt")


class BridgeHost(Host, Talker):
    """It stands between the driver and the bridge, so that it can meddle with each frame.

    Faults strike there, past the modules' own checksums, as an attacker's would.
    """

    def __init__(self, world: World, name: str, module: Module, chance: random.Random) -> None:
        super().__init__(name)
        site: Site = world.site
        self.module = module
        self.audiences = {station: audience(site, station, name) for station in site.stations}
        self._world = world
        self._chance = chance
        self._aux: bool | None = None
        self._pins: Mapping[str, bool] = {}
        self._stuck: dict[str, bool] = {}
        self._recorded: deque[Received] = deque(maxlen=RECORDED_PER_SENDER)

    def _start(self, world: World) -> None:
        self.module.read()
        self.bridge = Bridge(world.site, self.name, RADIO_KEY, self._chance, self._now_s(world))
        self.bridge.transceiver.talker = self
        self.bridge.transceiver.plug(True)

    def _take(self, now_s: float, sender: str, payload: bytes) -> bool:
        return self.bridge.receive(now_s, payload)

    def notice_module(self, now_s: float) -> None:
        if (self.module.has_output or self.module.aux != self._aux) and self.is_awake:
            self.wake_s = now_s

    def _now_s(self, world: World) -> float:
        return self.module.air.now_s

    def is_news(self, sender: str, payload: bytes) -> bool:
        """It changes what some frame would carry."""
        packers = [link.outgoing.packers.get(sender) for link in self.bridge.ends.links.values()]
        packer, last = (
            next(filter(None, packers), None),
            self.bridge.ends.local.latest().get(sender),
        )
        if packer is None or last is None:
            return packer is not None
        was, now = Writer(), Writer()
        packer.write(was, last.state)
        packer.write(now, wire.decode(payload).state)
        return was.finish() != now.finish()

    def follow_faults(self) -> None:
        prefix = f"{self.name}."
        stuck = self._world.forced.items()
        self._stuck = {pin.removeprefix(prefix): on for pin, on in stuck if pin.startswith(prefix)}
        self._set_pins(self.module.air.now_s)
        self.notice_module(self.module.air.now_s)

    def _set_pins(self, now_s: float) -> None:
        self.module.set_pins(now_s, {p: self._stuck.get(p, on) for p, on in self._pins.items()})

    def turn(self, now_s: float) -> dict[str, bytes]:
        """Returns the far stations' messages."""
        self._aux = self.module.aux
        step = self.bridge.transceiver.step(
            now_s, self.module.read(), self._stuck.get("aux", self._aux)
        )
        if self._pins != step.pins:
            self._pins = step.pins
            self._set_pins(now_s)
        self.module.write(now_s, step.write)
        self.wake_s = step.wake_s
        self.notice_module(now_s)
        return self.bridge.take_messages()

    def speak(self, now: Now) -> Outgoing | None:
        return self.bridge.channel.speak(now)

    def sent(self, now_s: float, sent: Sent) -> None:
        self.bridge.channel.sent(now_s, sent)

    def hear(self, now_s: float, received: Received) -> None:
        self._recorded.append(received)
        faults = [f for f, parts in self._world.faults if f.kind in MEDDLING and RADIO in parts]
        if not faults:
            self.bridge.channel.hear(now_s, received)
            return
        recorded = [r.payload for r in self._recorded if r.source == received.source]
        for later_s, payload in mistreat(self._chance, received.payload, faults, recorded):
            copy = received._replace(payload=payload)
            self.module.air.schedule(now_s + later_s, partial(self._hear_late, copy))

    def _hear_late(self, received: Received) -> None:
        if self.is_awake:
            self.wake_s = self.module.air.now_s
            self.bridge.channel.hear(self.wake_s, received)
