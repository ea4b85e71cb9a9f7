"""A demo's radios: an emulated module for each real bridge."""

import random
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from crossbuck.runtime.clock import Clock
from crossbuck.site.model import FASTEST_RADIO
from crossbuck_simulator.radios.airwaves import Airwaves
from crossbuck_simulator.radios.terminals import Terminal, Terminals
from crossbuck_simulator.world import World


class LiveRadios:
    def __init__(self, world: World, folder: Path | None, speed: float, seed: int) -> None:
        """With a folder, each module has a pseudo-terminal there."""
        clock = Clock(min(speed, FASTEST_RADIO))
        self.airwaves = Airwaves(world.site, random.Random(seed), clock.now_s())
        self.airwaves.ride_with(world)
        self.terminals: dict[str, Terminal] = {}
        self._all = Terminals(self.airwaves.air, clock)
        self._world = world
        self._folder = folder

    def port_of(self, node: str) -> Path | None:
        return self._folder / f"{node}.port" if self._folder else None

    @contextmanager
    def plugged(self, carry: Callable[[], None]) -> Iterator[None]:
        """`carry` passes changed inputs on to the stations."""

        def on_aux(node: str, level: bool) -> None:
            self._world.wires.set(self._world.now_s, f"{node}.aux", level)
            carry()

        with closing(self._all):
            for node, module in self.airwaves.modules.items():
                path = self.port_of(node)
                self.terminals[node] = self._all.attach(module, path, partial(on_aux, node))
            yield

    def set_pins(self, node: str, outputs: Mapping[str, bool]) -> None:
        self.terminals[node].set_pins({pin.rpartition(".")[2]: on for pin, on in outputs.items()})

    def follow_faults(self) -> None:
        self._all.catch_up()
        self.airwaves.follow(self._world)
        self._all.catch_up()
