"""A site's bridges and modules in virtual time.

They keep a clock of their own. In a spell, once every change has crossed, each round is like the
last. The clock then stops, and when there is news it starts again at the same point of a round.
"""

import math
import random
from collections.abc import Callable
from operator import attrgetter

from crossbuck.site.radio.budget import budget
from crossbuck.vital.names import COORDINATOR
from crossbuck_simulator.limits import node_of
from crossbuck_simulator.radios.airwaves import Airwaves
from crossbuck_simulator.radios.bridge_host import BridgeHost
from crossbuck_simulator.world import World

ROUNDS_TO_CROSS = 2
"""With no fault, any change has arrived by then."""

Publish = Callable[[BridgeHost, str, bytes], None]


class Radios:
    def __init__(self, world: World, chance: random.Random, publish: Publish) -> None:
        site = world.site
        self.airwaves = Airwaves(site, random.Random(chance.random()), world.now_s)
        self.airwaves.ride_with(world)
        modules = self.airwaves.modules
        self.bridges = {n: BridgeHost(world, n, module, chance) for n, module in modules.items()}
        self.wake_s = world.now_s
        self._hosts = list(self.bridges.values())
        self._hub = modules[str(node_of(site, COORDINATOR))]
        self._riding = [modules[str(node_of(site, cab))] for cab in site.cabs]
        self._publish = publish
        self._round_s = budget(site).round_s
        self._lease_s = site.timing.lease_s
        self._behind_s = 0.0
        self._news_s = 0.0
        self._is_quiet = self._is_stopped = False

    @property
    def are_in_range(self) -> bool:
        return all(self.airwaves.air.in_range(self._hub, module) for module in self._riding)

    def set_quiet(self, now_s: float, is_quiet: bool) -> None:
        self.run(now_s)
        self._is_quiet, self._news_s = is_quiet, now_s
        for host in self._hosts:
            host.bridge.ends.local.lease_s = math.inf if is_quiet else self._lease_s
            host.bridge.ends.local.renew(now_s - self._behind_s)
        self.run(now_s)

    def receive(self, now_s: float, node: str, sender: str, payload: bytes) -> None:
        host = self.bridges[node]
        if self._is_quiet and not host.is_news(sender, payload):
            return
        self.run(now_s)
        self._news_s = now_s
        host.receive(now_s - self._behind_s, sender, payload)
        self.run(now_s)

    def follow(self, world: World) -> None:
        """A fault has begun or ended."""
        self.run(world.now_s)
        self.airwaves.follow(world)
        for host in self._hosts:
            host.follow_faults()
        self.run(world.now_s)

    def run(self, now_s: float) -> None:
        """Do all that is due, and work out when to be called again."""
        air = self.airwaves.air
        if self._is_stopped:
            rounds = (now_s - self._behind_s - air.now_s) // self._round_s
            self._behind_s += max(0, rounds) * self._round_s
        until_s = now_s - self._behind_s + 1e-9
        while True:
            host = min(self._hosts, key=attrgetter("wake_s"))
            next_s = min(air.next_event_s, host.wake_s)
            if next_s > until_s:
                break
            if air.next_event_s <= host.wake_s:
                air.advance(next_s)
                for each in self._hosts:
                    each.notice_module(air.now_s)
            else:
                air.advance(next_s)
                for station, payload in host.turn(air.now_s).items():
                    self._publish(host, station, payload)
        air.advance(now_s - self._behind_s)
        self._is_stopped = self._is_quiet and now_s > self._news_s + ROUNDS_TO_CROSS * self._round_s
        self.wake_s = math.inf if self._is_stopped else next_s + self._behind_s
