"""What a train does to the sensors' heads as it moves over them."""

import math
from bisect import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crossbuck.site.model import Site
from crossbuck.site.sensors.keys import Sensor
from crossbuck.site.wiring import head_pins
from crossbuck_simulator.sensor_kinds import Car, cars_of, kind_of
from crossbuck_simulator.wires import Wires


def head_places_m(name: str, sensor: Sensor) -> dict[str, float]:
    pins = head_pins(name, sensor)
    offsets = (-0.5, 0.5) if len(pins) == 2 else (0,)
    return {pin: sensor.at_m + n * sensor.spacing_m for pin, n in zip(pins, offsets, strict=True)}


class Head(NamedTuple):
    at_m: float
    pin: str
    edges_m: list[float]
    """Each span that it senses, as its two ends, measured from the train's west end."""
    is_beam: bool = False


def _heads(site: Site, track: int, cars: Sequence[Car], faces_east: bool) -> Iterator[Head]:
    length_m = sum(car.length_m for car in cars)
    for name, sensor in site.sensors.items():
        if sensor.track == track:
            kind = kind_of(sensor)
            edges_m = [edge_m for span in kind.spans(cars) for edge_m in span]
            if faces_east:
                edges_m = [length_m - edge_m for edge_m in reversed(edges_m)]
            yield from (
                Head(at_m, pin, edges_m, kind.is_beam)
                for pin, at_m in head_places_m(name, sensor).items()
            )


class Edge(NamedTuple):
    at_m: float
    """Where the train's west end is when it comes."""
    pin: str
    covers: bool
    """Going east, the head is covered here. Going west, it is uncovered."""
    is_amidships: bool = False
    """It is not made by an end of the train, nor by its first or last two wheels."""


class Footprint:
    """One train's effect on every head of its track."""

    def __init__(
        self,
        site: Site,
        track: int,
        length_m: float,
        wires: Wires,
        cars: Sequence[Car] = (),
        faces_east: bool = True,
    ) -> None:
        self._wires = wires
        self._edges = sorted(
            Edge(head.at_m - edge_m, head.pin, n % 2 == 1, ends <= n < len(head.edges_m) - ends)
            for head in _heads(site, track, cars or cars_of(length_m), faces_east)
            for ends in [1 if head.is_beam else 4]
            for n, edge_m in enumerate(head.edges_m)
        )
        self._ends_m = [edge.at_m for edge in self._edges if not edge.is_amidships]
        self._places_m = [edge.at_m for edge in self._edges]

    def move(self, from_s: float, to_s: float, from_m: float, to_m: float) -> None:
        """The train's west end has moved, at a steady speed."""
        was, now = bisect(self._places_m, from_m), bisect(self._places_m, to_m)
        for at_m, pin, covers, _ in self._edges[was:now] or reversed(self._edges[now:was]):
            share = (at_m - from_m) / (to_m - from_m)
            self._wires.cover(from_s + share * (to_s - from_s), pin, covers == (was < now))

    def stand(self, at_s: float, at_m: float, begins: bool) -> None:
        """It is put on the rails with its west end here, or is taken off them."""
        covered: dict[str, int] = {}
        for _, pin, covers, _ in self._edges[: bisect(self._places_m, at_m)]:
            covered[pin] = covered.get(pin, 0) + (1 if covers else -1)
        for pin, times in covered.items():
            for _ in range(times):
                self._wires.cover(at_s, pin, begins)

    def to_next_edge_m(self, at_m: float, eastwards: bool, amidships: bool = True) -> float:
        places_m = self._places_m if amidships else self._ends_m
        index = bisect(places_m, at_m) - (not eastwards)
        return abs(places_m[index] - at_m) if 0 <= index < len(places_m) else math.inf
