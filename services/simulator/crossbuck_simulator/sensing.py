"""What a train does to the sensors' heads as it moves over them."""

import math
from bisect import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crossbuck.site.model import Site
from crossbuck.site.sensors import AxleCounter, Beam, Geophones, Sensor
from crossbuck.site.wiring import head_pins
from crossbuck_simulator.wires import Wires

LONGEST_CAR_M = 20
CAR_GAP_M = 0.8
OVERHANG_M = 2
BOGIE_M = 2.5
SHORTEST_BOGIE_CAR_M = 10
SHAKES_M = 50
"""A geophone feels a train from this far. Published trials found 50 to 100 m."""

Span = tuple[float, float]


class Car(NamedTuple):
    length_m: float
    is_flat: bool = False
    """It passes under a beam."""
    marks_front: bool = False
    marks_rear: bool = False


def cars_of(length_m: float, flat_m: float = 0) -> list[Car]:
    """From the engine back. The flat wagons trail."""
    count = math.ceil(length_m / LONGEST_CAR_M)
    car_m = length_m / count
    solid = max(1, count - math.ceil(flat_m / car_m))
    return [Car(car_m, n >= solid, n == 0, n == count - 1) for n in range(count)]


def reach_m(sensor: Sensor) -> float:
    """How far beyond a train's ends a head senses it."""
    return SHAKES_M if isinstance(sensor, Geophones) else 0


def head_places_m(name: str, sensor: Sensor) -> dict[str, float]:
    pins = head_pins(name, sensor)
    offsets = (-0.5, 0.5) if len(pins) == 2 else (0,)
    return {pin: sensor.at_m + n * sensor.spacing_m for pin, n in zip(pins, offsets, strict=True)}


def _spans(sensor: Sensor, cars: Sequence[Car]) -> Iterator[Span]:
    """The parts of a train that a head senses, measured back from its engine's end."""
    from_m = 0.0
    for index, car in enumerate(cars):
        to_m = from_m + car.length_m
        overhang_m = min(OVERHANG_M, car.length_m / 4)
        front_m, rear_m = from_m + overhang_m, to_m - overhang_m
        if isinstance(sensor, Geophones):
            yield from_m - SHAKES_M, to_m + SHAKES_M
        elif isinstance(sensor, Beam):
            before_m, after_m = (CAR_GAP_M / 2 * (index != end) for end in (0, len(cars) - 1))
            yield from [] if car.is_flat else [(from_m + before_m, to_m - after_m)]
        else:
            centres_m = [front_m] * car.marks_front + [rear_m] * car.marks_rear
            if isinstance(sensor, AxleCounter):
                has_bogies = car.length_m >= SHORTEST_BOGIE_CAR_M
                centres_m = [front_m, *[front_m + BOGIE_M, rear_m - BOGIE_M] * has_bogies, rear_m]
            half_m = 0.75 * sensor.spacing_m
            yield from ((centre_m - half_m, centre_m + half_m) for centre_m in centres_m)
        from_m = to_m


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
            edges_m = [edge_m for span in _spans(sensor, cars) for edge_m in span]
            if faces_east:
                edges_m = [length_m - edge_m for edge_m in reversed(edges_m)]
            yield from (
                Head(at_m, pin, edges_m, isinstance(sensor, Beam))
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
