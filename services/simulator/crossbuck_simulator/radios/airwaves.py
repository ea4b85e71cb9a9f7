"""A site's emulated modules, and what the world's faults do to them."""

import math
import random

from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.radio.keys import XBee
from crossbuck_simulator import targets
from crossbuck_simulator.radios.air import Air, Module
from crossbuck_simulator.radios.e32 import EmulatedE32
from crossbuck_simulator.radios.xbee import EmulatedXBee
from crossbuck_simulator.world import World


class Airwaves:
    def __init__(self, site: Site, chance: random.Random, now_s: float) -> None:
        radio = site.radio
        assert radio
        self.air = Air(chance, radio.range_m)
        self.air.advance(now_s)
        self.modules: dict[str, Module] = {}
        for name, node in radio.nodes.items():
            if isinstance(radio, XBee):
                address = int(node.address or "0", 16)
                module = EmulatedXBee(self.air, node.place_m, address, radio.api, radio.baud)
                self.modules[name] = module
            else:
                self.modules[name] = EmulatedE32(self.air, node.place_m)

    def ride_with(self, world: World) -> None:
        """Keep each engine's module where the engine is."""
        nodes = {engine: links.node_of(world.site, engine.name) for engine in world.cabs.engines}

        def move() -> None:
            for engine, node in nodes.items():
                self.modules[str(node)].at_m = engine.at_m

        if nodes:
            world.watchers.append(move)

    def follow(self, world: World) -> None:
        """Call when a fault has begun or ended, with the air brought up to the present."""
        rates = [f.rate for f, parts in world.faults if f.kind == "loss" and targets.RADIO in parts]
        self.air.loss = 1 - math.prod(1 - rate for rate in rates)
        out = {part for f, parts in world.faults if f.kind in targets.OUTAGES for part in parts}
        for name, module in self.modules.items():
            module.power(self.air.now_s, out.isdisjoint((targets.RADIO, targets.module(name))))
