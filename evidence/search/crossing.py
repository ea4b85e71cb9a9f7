"""One tick of a whole crossing: the world moves, then the coordinator, barrier and signals step."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from crossbuck.runtime.roles import MakeLogic, logic_for
from crossbuck.site.model import Role
from crossbuck.vital.messages import DetectorState, SensorState
from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck_coordinator.plan import line_clear
from evidence.search.bounds import Bounds
from evidence.search.links import Link, Word, link, word
from evidence.search.machine import NO_PINS, Machine, Node
from evidence.search.roadside import SIGNALS, Bits, Influence, Report, Roadsides
from evidence.search.world import Danger, Nature, World

ROLES: tuple[Role, ...] = "coordinator", "barrier", "train-warning"
REAL: Mapping[Role, MakeLogic] = {role: logic_for(role) for role in ROLES}
SETTLING_TICKS = 12


@dataclass(frozen=True, eq=False)
class Scene:
    """A world and what follows from it, worked out once."""

    world: World
    danger: Danger
    detected: Link
    zone_clear: bool
    roadside_down: frozenset[str]


Railside = tuple[Scene, Node]
"""The half of a crossing's state that is the world and the coordinator."""
States = dict[Railside, Bits]
"""A set of whole states: each railside, with the roadsides that go with it."""


class Crossing:
    def __init__(self, bounds: Bounds, logics: Mapping[Role, MakeLogic] = REAL) -> None:
        self.bounds = bounds
        self.site = site = bounds.site
        self._nature = Nature(bounds)
        self._coordinator = Machine(site, COORDINATOR, logics["coordinator"])
        self.roadsides = Roadsides(
            Machine(site, BARRIER, logics["barrier"]),
            Machine(site, SIGNALS, logics["train-warning"]),
        )
        self.scene = cache(self._sense)
        self._moves = cache(self._move)
        self._influence = cache(Influence)
        self._onward = cache(self._tick_railside)

    def start(self) -> States:
        """In service, with the road open and no train yet."""
        world = self._nature.start
        empty = self.scene(world._replace(traffic=world.traffic._replace(trains=())))
        states = {(empty, self._coordinator.down(line_clear(self.site))): self.roadsides.unpowered}
        for _ in range(SETTLING_TICKS):
            states = self.tick(states, calm=True)
        return {(self.scene(world), node): bits for (_, node), bits in states.items()}

    def tick(self, states: States, calm: bool = False) -> States:
        """All that can follow. In calm, troubles end, messages are prompt and trains move on."""
        following: States = defaultdict(int)
        for railside, bits in states.items():
            for report, part in self.roadsides.by_report(bits):
                for influence, railsides in self._onward(railside, report, calm).items():
                    after = self.roadsides.after(part, influence)
                    for onward in railsides:
                        following[onward] |= after
        return dict(following)

    def _tick_railside(
        self, railside: Railside, report: Report, calm: bool
    ) -> dict[Influence, list[Railside]]:
        before, coordinator = railside
        restart = self.bounds.restarts and not calm
        scenes = self._moves(before, report.signal_clear)
        # The coordinator steps first, so the roadside's newest word is from the last tick.
        reports = link(calm, report.barrier), link(calm, report.signals)
        onward = defaultdict(list)
        for scene in scenes[:1] if calm else scenes:
            nodes: tuple[Node, ...] = (self._coordinator.down(coordinator.stored),)
            if COORDINATOR not in scene.world.outage.stations:
                words = zip(scene.detected, before.detected, strict=True)
                links = (*(link(calm, *pair) for pair in words), *reports)
                nodes = self._coordinator.after(coordinator, NO_PINS, restart, *links)
            for node in nodes:
                said = link(calm, node.said, coordinator.said)
                key = self._influence(said, scene.zone_clear, scene.roadside_down, restart, calm)
                onward[key].append((scene, node))
        return onward

    def _move(self, scene: Scene, signal_clear: bool) -> tuple[Scene, ...]:
        return tuple(map(self.scene, self._nature.after(scene.world, signal_clear)))

    def _sense(self, world: World) -> Scene:
        site, down = self.site, world.outage.stations
        detectors = site.stations_in("detector")
        return Scene(
            world,
            self._nature.danger(world),
            tuple(None if name in down else self._detected(world, name) for name in detectors),
            zone_clear=self._nature.zone_is_clear(world) or not site.barrier.obstacle_sensor,
            roadside_down=frozenset(
                n for n in (BARRIER, SIGNALS) if n in down or n not in site.stations
            ),
        )

    def _detected(self, world: World, station: str) -> Word:
        sensors = {
            name: SensorState(east=count.east, west=count.west)
            for (name, sensor), count in zip(
                self.site.sensors.items(), world.traffic.counts, strict=True
            )
            if sensor.station == station
        }
        boot = int(world.counts_lost_for is not None)
        return word(station, DetectorState(sensors=sensors), boot)
