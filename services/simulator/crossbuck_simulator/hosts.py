"""The computers of a simulation: one for each station and one for each radio bridge."""

import math
import random
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping

from crossbuck.runtime.roles import MakeLogic
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.vital.logic import Heard, Reading
from crossbuck.vital.saving import EMPTIED, SaveGate
from crossbuck_simulator import first_states
from crossbuck_simulator.alarm_listener import watched
from crossbuck_simulator.network import LONGEST_QUEUE
from crossbuck_simulator.quiet import QuietStation
from crossbuck_simulator.world import World

KEY = "the simulated operator's key"
OPERATOR = "the operator"


def audience(site: Site, station: str, node: str | None) -> list[str]:
    """Who gets a station's message on one node's broker."""
    names = [name for name in links.heard_by(site, station) if links.node_of(site, name) == node]
    if node and links.node_of(site, station) == node:
        names.append(node)
    return names + [OPERATOR] * (station in watched(site) and node == links.hub(site))


class Host(ABC):
    def __init__(self, name: str) -> None:
        self.name = name
        self.running = self.frozen = False
        self.wake_s = math.inf
        self._backlog: deque[tuple[str, bytes]] = deque(maxlen=LONGEST_QUEUE)

    def set_condition(self, world: World, down: bool, frozen: bool) -> None:
        if not down and not self.running:
            self._start(world)
        self.running, self.frozen = not down, frozen
        self.wake_s = math.inf if down or frozen else self._now_s(world)
        while self._backlog and not frozen:
            self.receive(self._now_s(world), *self._backlog.popleft())

    @property
    def is_awake(self) -> bool:
        return self.running and not self.frozen

    def _now_s(self, world: World) -> float:
        return world.now_s

    def receive(self, now_s: float, sender: str, payload: bytes) -> None:
        if self.running and self.frozen:
            self._backlog.append((sender, payload))
        elif self.running and self._take(now_s, sender, payload):
            self.wake_s = now_s

    @abstractmethod
    def _start(self, world: World) -> None: ...

    @abstractmethod
    def _take(self, now_s: float, sender: str, payload: bytes) -> bool:
        """Say whether it now needs a turn."""


class StationHost(Host):
    """It has a clock of its own."""

    def __init__(self, site: Site, name: str, make_logic: MakeLogic, chance: random.Random) -> None:
        super().__init__(name)
        self.audience = audience(site, name, links.node_of(site, name))
        self.peers = [other for other in self.audience if other in site.stations]
        self.disk_is_full = False
        self._bridges = [other for other in self.audience if other in site.nodes]
        self._peer_count = len(links.heard_by(site, name))
        self._alarms: object = None
        self._is_a_cab = name in site.cabs
        self.ahead_s = chance.randrange(1 << 16)
        self.stored = first_states.at_the_start(site).get(name)
        self._make: Callable[[], QuietStation] = lambda: QuietStation(
            site, name, make_logic, lambda: chance.getrandbits(31), self.stored, KEY
        )

    def _start(self, world: World) -> None:
        self.station, self.running = self._make(), True
        self._gate = SaveGate(self.station)
        self.read(world.wires.all_levels(world.now_s, self.name))

    def follow_faults(self, world: World) -> None:
        kinds = {fault.kind for fault, parts in world.faults if self.name in parts}
        self.disk_is_full = "disk-full" in kinds
        if self.running and self.station.is_rogue != ("rogue" in kinds):
            self.station.turn_rogue("rogue" in kinds)
            self.read([])

    def turn(self, now_s: float) -> tuple[Mapping[str, bool], bytes | None]:
        outputs, payload, store = self._gate.turn(now_s + self.ahead_s)
        while store:
            self._save(store)
            outputs, later, store = self._gate.turn(now_s + self.ahead_s)
            payload = payload if later is None else later
        # Rounding between the two clocks must not wake it a hair too early, for ever.
        self.wake_s = self.station.wake_s - self.ahead_s + 1e-9
        return outputs, payload

    def _save(self, content: bytes) -> None:
        if not self.disk_is_full:
            self.stored = content
            self._gate.note_saved(content)
        elif self._gate.note_failed():
            self.stored = EMPTIED
            self._gate.note_emptied()

    def hears_all(self, now_s: float) -> bool:
        return self.station.hears(now_s + self.ahead_s) == self._peer_count

    def fall_quiet(self, now_s: float) -> None:
        if self.is_awake:
            self.station.fall_quiet(now_s + self.ahead_s)
            self._alarms = None

    def speak_up(self, now_s: float) -> None:
        if self.is_awake:
            self.station.speak_up(now_s + self.ahead_s)
            self.wake_s = now_s

    def keep_leases(self, now_s: float) -> None:
        if self.is_awake:
            self.station.keep_leases()
            self.wake_s = now_s

    def take(self, now_s: float, sender: str, heard: Heard) -> None:
        if self.is_awake and self.station.take(sender, heard):
            self.wake_s = now_s

    def readers(self) -> list[str]:
        """Who needs a quiet station's change as bytes: its bridge, and a person if it alarms."""
        was, self._alarms = self._alarms, self.station.alarms
        if self._is_a_cab and was == self._alarms:
            return []  # no station acts on its place or speed, which would keep the radios awake
        return self._bridges + [OPERATOR] * (was != self._alarms and OPERATOR in self.audience)

    def read(self, readings: list[Reading]) -> None:
        if self.running:
            for at_s, pin, value in readings:
                self.station.read(Reading(at_s + self.ahead_s, pin, value))
            if not self.frozen:
                self.wake_s = -math.inf

    def _take(self, now_s: float, sender: str, payload: bytes) -> bool:
        if sender == OPERATOR:
            self.station.receive_request(payload)
        else:
            self.station.receive(now_s + self.ahead_s, payload)
        return self.station.wake_s == -math.inf
