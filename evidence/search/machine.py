"""A station's real logic as a state machine. Each transition is computed once and remembered."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache
from itertools import product

from crossbuck.runtime.roles import MakeLogic
from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.vital.logic import Inputs
from evidence.search.links import Link, Word, word
from evidence.search.road import Pins
from evidence.search.snapshot import NOW_S, Snapshots, restore

NO_PINS: Pins = frozenset()


@dataclass(frozen=True, eq=False)
class Memory:
    """All that a logic holds between steps."""

    snapshot: Hashable


@dataclass(frozen=True, eq=False)
class Node:
    """A station at the end of a tick. Equal nodes are one object, so that hashing is cheap."""

    memory: Memory
    stored: bytes | None
    said: Word | None = None
    pins: Pins = NO_PINS


class Machine:
    def __init__(self, site: Site, station: str, make_logic: MakeLogic) -> None:
        self._site = site
        self._station = station
        self._make_logic = make_logic
        self._inputs = [pin.name for pin in wiring.pins(site, station) if pin.direction == "in"]
        self._snapshots = Snapshots(site)
        self._memory = cache(Memory)
        self._node = cache(Node)
        self._step = cache(self._take_step)
        self.down = cache(self._down)
        self.after = cache(self._after)

    def _down(self, stored: bytes | None) -> Node:
        """Silent, with no power on its outputs, and about to start with what it stored."""
        logic = self._make_logic(self._site, self._station, stored)
        return self._node(self._memory(self._snapshots.take(logic)), stored)

    def _after(self, node: Node, high: Pins, restart: bool, *links: Link) -> tuple[Node, ...]:
        starts = (node, self.down(node.stored)) if restart else (node,)
        choices = product(starts, product(*links))
        return tuple({self._step(start.memory, high, heard): None for start, heard in choices})

    def inputs(self, high: Pins, heard: Link) -> Inputs:
        levels = {pin: float(pin in high) for pin in self._inputs}
        return Inputs(levels, peers={said.station: said.heard for said in heard if said})

    def _take_step(self, memory: Memory, high: Pins, heard: Link) -> Node:
        logic = restore(memory.snapshot)
        step = logic.step(NOW_S, self.inputs(high, heard))
        pins = frozenset(pin for pin, on in step.outputs.items() if on)
        memory = self._memory(self._snapshots.take(logic))
        return self._node(memory, step.stored, word(self._station, step.state), pins)
