"""The half of a crossing's state that is the road, the barrier and the signals.

It meets the other half only through a Report and an Influence. So its states are numbered, a set
of them is the bits of one integer, and a whole set takes a tick at once.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from crossbuck.vital.names import BARRIER
from evidence.search.links import Link, Word, link, only
from evidence.search.machine import NO_PINS, Machine, Node
from evidence.search.road import Pins, Road, signal_is_clear

SIGNALS = "train-warning"

Bits = int


class Roadside(NamedTuple):
    road: Road
    barrier: Node
    signals: Node

    @property
    def pins(self) -> Pins:
        return self.barrier.pins | self.signals.pins


class Report(NamedTuple):
    """All that the coordinator and the driver can learn of the roadside."""

    barrier: Word | None
    signals: Word | None
    signal_clear: bool


class Influence(NamedTuple):
    """All that bears on the roadside in a tick."""

    coordinator: Link
    zone_clear: bool
    down: frozenset[str]
    restart: bool
    calm: bool


def each(bits: Bits) -> Iterator[Bits]:
    while bits:
        yield (lowest := bits & -bits)
        bits ^= lowest


class Roadsides:
    def __init__(self, barrier: Machine, signals: Machine) -> None:
        self._barrier = barrier
        self._signals = signals
        self._numbered: list[Roadside] = []
        self._reporting: dict[Report, Bits] = defaultdict(int)
        self._bit = cache(self._number)
        self._one_after = cache(self._tick_one)
        self.after = cache(self._tick)
        self.unpowered = self._bit(Roadside(Road(), barrier.down(None), signals.down(None)))

    def __getitem__(self, bit: Bits) -> Roadside:
        return self._numbered[bit.bit_length() - 1]

    def by_report(self, bits: Bits) -> list[tuple[Report, Bits]]:
        return [(report, bits & own) for report, own in self._reporting.items() if bits & own]

    def _number(self, roadside: Roadside) -> Bits:
        bit = 1 << len(self._numbered)
        self._numbered.append(roadside)
        said = only(roadside.barrier.said, "zone"), only(roadside.signals.said, "aspects")
        self._reporting[Report(*said, signal_is_clear(roadside.pins))] |= bit
        return bit

    def _tick(self, bits: Bits, influence: Influence) -> Bits:
        following = 0
        for bit in each(bits):
            following |= self._one_after(bit, influence)
        return following

    def _tick_one(self, bit: Bits, influence: Influence) -> Bits:
        before = self[bit]
        coordinator, zone_clear, down, restart, calm = influence
        road = before.road.after(before.pins)
        barriers: tuple[Node, ...] = (self._barrier.down(None),)
        if BARRIER not in down:
            high = road.high_inputs(zone_clear)
            barriers = self._barrier.after(before.barrier, high, restart, coordinator)
        following = 0
        for barrier in barriers:
            signals: tuple[Node, ...] = (self._signals.down(None),)
            if SIGNALS not in down:
                words = (only(b.said, "protected", "alarms") for b in (barrier, before.barrier))
                links = coordinator, link(calm, *words)
                signals = self._signals.after(before.signals, NO_PINS, restart, *links)
            for node in signals:
                following |= self._bit(Roadside(road, barrier, node))
        return following
