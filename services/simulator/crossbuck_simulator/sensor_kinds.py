"""How each kind of sensor really behaves. The world takes none of this from the product."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple, assert_never

from crossbuck.site.sensors.axle_counter import AxleCounter
from crossbuck.site.sensors.beam import Beam
from crossbuck.site.sensors.geophones import Geophones
from crossbuck.site.sensors.keys import Sensor
from crossbuck.site.sensors.markers import Markers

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


class Kind(ABC):
    is_beam = counts_wheels = False
    reach_m: float = 0
    """How far beyond a train's ends a head senses it."""
    shortest_m: float = 0
    """A vehicle must be longer than this to be counted."""
    gap_s: float = 0
    """From the end of a train until that can be told from a gap between cars."""
    levels: tuple[float, float] = 1, 0
    """What a head's pin carries with nothing there, and with something there."""
    bounce_s: float | None = None

    def spans(self, cars: Sequence[Car]) -> Iterator[Span]:
        """The parts of a train that a head senses, measured back from its engine's end."""
        from_m = 0.0
        for index, car in enumerate(cars):
            to_m = from_m + car.length_m
            yield from self._of_car(car, from_m, to_m, index == 0, index == len(cars) - 1)
            from_m = to_m

    @abstractmethod
    def _of_car(
        self, car: Car, from_m: float, to_m: float, first: bool, last: bool
    ) -> list[Span]: ...


class BeamKind(Kind):
    is_beam = True

    def __init__(self, sensor: Beam) -> None:
        self.shortest_m = sensor.spacing_m + CAR_GAP_M
        self.gap_s, self.bounce_s = sensor.gap_s, sensor.debounce_s / 2

    def _of_car(self, car: Car, from_m: float, to_m: float, first: bool, last: bool) -> list[Span]:
        before_m, after_m = CAR_GAP_M / 2 * (not first), CAR_GAP_M / 2 * (not last)
        return [] if car.is_flat else [(from_m + before_m, to_m - after_m)]


class MarkersKind(Kind):
    def __init__(self, sensor: Markers | AxleCounter) -> None:
        self._half_m, self.bounce_s = 0.75 * sensor.spacing_m, sensor.debounce_s / 2
        self.shortest_m = 0 if self.counts_wheels else 5 * sensor.spacing_m  # or two markers merge

    def _of_car(self, car: Car, from_m: float, to_m: float, first: bool, last: bool) -> list[Span]:
        overhang_m = min(OVERHANG_M, car.length_m / 4)
        centres_m = self._centres_m(car, from_m + overhang_m, to_m - overhang_m)
        return [(centre_m - self._half_m, centre_m + self._half_m) for centre_m in centres_m]

    def _centres_m(self, car: Car, front_m: float, rear_m: float) -> list[float]:
        return [front_m] * car.marks_front + [rear_m] * car.marks_rear


class AxleCounterKind(MarkersKind):
    counts_wheels = True

    def _centres_m(self, car: Car, front_m: float, rear_m: float) -> list[float]:
        has_bogies = car.length_m >= SHORTEST_BOGIE_CAR_M
        return [front_m, *[front_m + BOGIE_M, rear_m - BOGIE_M] * has_bogies, rear_m]


class GeophonesKind(Kind):
    reach_m = SHAKES_M

    def __init__(self, sensor: Geophones) -> None:
        self.levels = sensor.threshold_mm_s / 10, sensor.threshold_mm_s * 3

    def _of_car(self, car: Car, from_m: float, to_m: float, first: bool, last: bool) -> list[Span]:
        return [(from_m - SHAKES_M, to_m + SHAKES_M)]


def kind_of(sensor: Sensor) -> Kind:
    match sensor:
        case Beam():
            return BeamKind(sensor)
        case AxleCounter():
            return AxleCounterKind(sensor)
        case Markers():
            return MarkersKind(sensor)
        case Geophones():
            return GeophonesKind(sensor)
    assert_never(sensor)
