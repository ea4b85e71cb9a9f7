"""When, and for how long, each fault is tried."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.vital.names import CAMERA
from crossbuck_simulator.fmea.modes import Mode, parts
from crossbuck_simulator.fmea.passages import BEFORE, LONGEST_S, Passage
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.targets import OBSTACLE_SENSOR

LASTING, BRIEF, FLICKER = "lasting", "brief", "flicker"
DURATIONS_S = {LASTING: LONGEST_S, BRIEF: 3, FLICKER: 0.05}
STUCK_AT = {"pin-high": 1, "pin-low": 0, "stuck-off": 1, "stuck-on": 0}
"""A sensor's pin is 1 while it senses nothing."""
JUST_BEFORE_S = 0.2


@dataclass(frozen=True)
class Run:
    """One simulation, which may stand for several trials."""

    passage: Passage
    fault: Fault

    @property
    def is_lasting(self) -> bool:
        return self.fault.for_s == LONGEST_S


@dataclass(frozen=True)
class Trial:
    passage: Passage
    phase: str
    duration: str
    fault: Fault
    run: Run | None
    """With none, the fault never makes a difference."""

    @property
    def is_throughout(self) -> bool:
        return (self.phase, self.duration) == (BEFORE, LASTING)


def trials(site: Site, mode: Mode, passages: list[Passage]) -> Iterator[Trial]:
    struck = parts(site, mode)
    sensors = [name for name in site.sensors if {*struck} & {*wiring.sensor_pins(site, [name])}]
    is_digital = {pin.name for pin in wiring.pins(site) if not pin.analogue} >= {*struck}
    for passage in passages:
        for phase, at_s, duration in _moments(site, mode, passage, sensors):
            times = {"at_s": round(at_s, 3), "for_s": DURATIONS_S[duration]}
            fault = Fault(kind=mode.kind, target=mode.target, other=mode.other, **times)
            is_traced = is_digital and all(pin in passage.levels for pin in struck)
            same = _from_its_bite(fault, passage, struck) if is_traced else fault
            if (mode.kind, duration) == ("freeze", LASTING):  # it never thaws, so it is dead
                same = fault.model_copy(update={"kind": "restart"})
            yield Trial(passage, phase, duration, fault, Run(passage, same) if same else None)


def _moments(
    site: Site, mode: Mode, passage: Passage, sensors: list[str]
) -> Iterator[tuple[str, float, str]]:
    phases = passage.phases
    if passage.story == "standing":
        if mode.kind == "bounce" or not {*sensors} & {*passage.way.sensors[:-1]}:
            return
        phases = {BEFORE: phases[BEFORE]}
    elif passage.story == "obstacle" and mode.target not in (OBSTACLE_SENSOR, CAMERA):
        return
    for phase, at_s in phases.items():
        yield from ((phase, at_s, duration) for duration in (LASTING, BRIEF))
    for sensor in sensors:
        for phase, at_s in passage.moments_on(site, sensor).items():
            yield from ((phase, at_s, duration) for duration in DURATIONS_S)


def _from_its_bite(fault: Fault, passage: Passage, pins: list[str]) -> Fault | None:
    """The same fault, begun just before it first makes a difference, if it ever does.

    A wire that is stuck at the level that it should have is sound until it should change.
    """
    if fault.kind not in (*STUCK_AT, "pins-swapped"):
        return fault

    def bites(levels: set[float]) -> bool:
        return levels != {STUCK_AT[fault.kind]} if fault.kind in STUCK_AT else len(levels) > 1

    at_s, is_lasting = passage.first_s(pins, bites, fault.at_s), fault.for_s == LONGEST_S
    if is_lasting and passage.first_s(pins, bites, 0) < at_s == math.inf:
        at_s = passage.ends_s  # it waits for the second train
    if at_s >= fault.until_s:
        return None
    at_s = max(fault.at_s, round(at_s - JUST_BEFORE_S, 3))
    for_s = LONGEST_S if is_lasting else round(fault.until_s - at_s, 3)
    return fault.model_copy(update={"at_s": at_s, "for_s": for_s})
