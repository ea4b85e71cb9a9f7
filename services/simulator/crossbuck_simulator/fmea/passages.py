"""Sound passages. They say when each phase comes, and what each wire should carry meanwhile."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal

from crossbuck.files.problems import BadInput
from crossbuck.site import layout, wiring
from crossbuck.site.layout import Approach
from crossbuck.site.model import Site
from crossbuck.vital.logic import Reading
from crossbuck.vital.messages import State
from crossbuck.vital.names import COORDINATOR
from crossbuck_simulator.report import Report
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.train import sensed_from_m
from crossbuck_simulator.virtual import Logics, Simulation

Story = Literal["through", "standing", "obstacle"]

TRAIN_AT_S = 10
TRAIN_LENGTH_M = 40
"""Two cars, with a gap between. A brief fault can hide the whole of so short a train."""
LONGEST_S = 6 * 3600
BEHIND_THE_TAIL_S = 0.2
BEFORE = "before"


@dataclass(eq=False)
class Passage:
    """One train from one side."""

    way: Approach
    story: Story
    scenario: Scenario
    ends_s: float
    """When the train has left and the road is open."""
    report: Report
    final_state: State | None
    """The coordinator's."""
    phases: dict[str, float]
    """The middle of each."""
    levels: dict[str, list[tuple[float, float]]] = field(repr=False)
    """Each pin's changes, as a time and a level."""

    def level(self, pin: str, at_s: float) -> float:
        changes = self.levels[pin]
        return changes[bisect(changes, (at_s, math.inf)) - 1][1]

    def first_s(
        self, pins: Sequence[str], holds: Callable[[set[float]], bool], from_s: float
    ) -> float:
        """The first time from then on at which something holds of these pins' levels.

        Two pins that change at one moment do so in turn, so both levels count then.
        """

        def levels(at_s: float) -> set[float]:
            both_change = len(pins) > 1 and all(at_s in dict(self.levels[pin]) for pin in pins)
            return {0, 1} if both_change else {self.level(pin, at_s) for pin in pins}

        times = {from_s, *(t for pin in pins for t, _ in self.levels[pin] if t > from_s)}
        found = (t for t in sorted(times) if holds(levels(t)))
        return next(found, math.inf)

    def moments_on(self, site: Site, sensor: str) -> dict[str, float]:
        """The times at which a fault of this sensor could best confuse it about the train."""
        heads = wiring.sensor_pins(site, [sensor])
        edges = sorted(t for pin in heads for t, _ in self.levels[pin] if 0 < t < self.ends_s)
        if not edges:
            return {}
        return {
            "front at the sensor": edges[0] - 0.01,
            "over the sensor": (edges[0] + edges[-1]) / 2,
            "tail at the sensor": edges[-1] - 0.04,
            "just past the sensor": edges[-1] + BEHIND_THE_TAIL_S,
        }


def passages(site: Site, name: str, logics: Logics = None) -> list[Passage]:
    stories: list[Story] = ["through", "standing"]
    stories += ["obstacle"] if site.watches_zone else []
    ways = layout.approaches(site)
    return [_rehearse(site, name, way, story, logics) for story in stories for way in ways]


def _rehearse(site: Site, name: str, way: Approach, story: Story, logics: Logics) -> Passage:
    train: dict[str, Any] = {"id": "a", "at_s": TRAIN_AT_S, "track": way.track, "from": way.side}
    train |= {"speed_kmh": site.line.speed_kmh, "length_m": TRAIN_LENGTH_M}
    script: dict[str, Any] = {"site": name, "duration_s": LONGEST_S, "trains": [train]}
    from_m, timing = sensed_from_m(site, way.track, way.side), site.timing
    if story == "standing":
        # Long enough for every time-out that could take it for a phantom.
        stop_s = timing.overdue_s + timing.approach_locking_s + 20
        at_m = -round((way.home.distance_m if way.home else from_m) / 2)
        train["moves"] = [{"at_m": at_m, "stop_s": stop_s}]
    elif story == "obstacle":
        for_s = round(from_m / site.line.speed_m_s + 30)
        script["obstacles"] = [{"at_s": TRAIN_AT_S - 2, "for_s": for_s}]

    scenario = Scenario.model_validate(script)
    simulation = Simulation(site, scenario, logics, every_message=False)
    world, play, tape = simulation.world, simulation.play, Tape(simulation)
    simulation.run(LONGEST_S, lambda: play.next_cue_s == math.inf and world.railway.is_empty)
    if not world.railway.is_empty:
        raise BadInput(f"even with no fault, a train from {way.name} never gets through")
    simulation.run(play.recorder.t_s + timing.shut_alarm_s, lambda: world.road_open)
    return Passage(
        way,
        story,
        scenario,
        ends_s=play.recorder.t_s,
        report=play.recorder.finish(),
        final_state=simulation.stations[COORDINATOR].station.state,
        phases=tape.middles(),
        levels=tape.levels(),
    )


class Tape:
    """Notes each change of phase, and of every pin."""

    def __init__(self, simulation: Simulation) -> None:
        self._world = world = simulation.world
        self._recorder = simulation.play.recorder
        self._phases: list[tuple[float, str]] = [(TRAIN_AT_S, world.phase)]
        self._outputs = dict(world.equipment.outputs)
        at_first = {**world.wires.levels, **self._outputs}
        self._changes = [Reading(-math.inf, pin, level) for pin, level in at_first.items()]
        world.wires.tape = self._changes
        world.watchers.append(self._watch)

    def middles(self) -> dict[str, float]:
        """The middle of each phase, the first time that it comes."""
        middles = {BEFORE: 1.0}
        for (from_s, phase), (to_s, _) in pairwise(self._phases):
            if to_s > from_s:
                middles.setdefault("approaching" if phase == "open" else phase, (from_s + to_s) / 2)
        return middles

    def levels(self) -> dict[str, list[tuple[float, float]]]:
        levels: dict[str, list[tuple[float, float]]] = {}
        for at_s, pin, level in sorted(self._changes, key=lambda reading: reading.at_s):
            levels.setdefault(pin, []).append((at_s - self._recorder.began_s, level or 0))
        return levels

    def _watch(self) -> None:
        world = self._world
        if world.phase != self._phases[-1][1]:
            self._phases.append((self._recorder.t_s, world.phase))
        for pin, level in world.equipment.outputs.items() - self._outputs.items():
            self._changes.append(Reading(world.now_s, pin, level))
            self._outputs[pin] = level
