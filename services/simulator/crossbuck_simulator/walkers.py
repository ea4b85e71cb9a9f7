"""People and animals on the line. They break beams and cross the road, and no more."""

from collections.abc import Callable, Iterator
from functools import partial

from crossbuck.vital import motion
from crossbuck_simulator.scenario import Walker
from crossbuck_simulator.sensing import head_places_m
from crossbuck_simulator.sensor_kinds import kind_of
from crossbuck_simulator.world import World

Cue = tuple[float, Callable[[], None]]


def walks(world: World, walker: Walker) -> Iterator[Cue]:
    """What it does to the world, and when."""
    way = 1 if walker.to_m > walker.from_m else -1

    def passes(at_m: float, width_m: float, action: Callable[[bool], None]) -> Iterator[Cue]:
        if 0 <= way * (at_m - walker.from_m) <= abs(walker.to_m - walker.from_m):
            near_m = max(0, way * (at_m - walker.from_m) - width_m / 2)
            for walked_m, begins in ((near_m, True), (near_m + width_m + walker.length_m, False)):
                yield walker.at_s + walked_m / motion.m_s(walker.speed_kmh), partial(action, begins)

    def break_beam(pin: str, begins: bool) -> None:
        world.wires.cover(world.now_s, pin, begins)
        (world.walked.append if begins else world.walked.remove)(walker.track)

    def cross_road(begins: bool) -> None:
        world.walking += 1 if begins else -1

    for name, sensor in world.site.sensors.items():
        if kind_of(sensor).is_beam and sensor.track == walker.track:
            for pin, at_m in head_places_m(name, sensor).items():
                yield from passes(at_m, 0, partial(break_beam, pin))
    yield from passes(0, world.site.road_width_m, cross_road)
