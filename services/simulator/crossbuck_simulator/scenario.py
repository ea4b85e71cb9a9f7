"""The scenario file: trains, obstacles, faults and operators' orders, each at its time."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from pydantic import Field

from crossbuck.files import yaml_file
from crossbuck.files.problems import BadInput, Key, Problem
from crossbuck.files.text import folded
from crossbuck.site.fields import Name, Settings
from crossbuck.site.load import find_site, load_site
from crossbuck.site.model import Site
from crossbuck.site.train_stop.keys import WEAKEST_BRAKES
from crossbuck.vital.names import Side
from crossbuck.vital.requests import Action
from crossbuck_simulator import targets
from crossbuck_simulator.sensor_kinds import LONGEST_CAR_M
from crossbuck_simulator.targets import Kind

LONGEST_RUN_S = 7 * 86_400
USUAL_RESTART_S = 2


class Move(Settings):
    """A change of speed, or a stop."""

    at_m: float = Field(ge=-25_000, le=25_000)
    """Where the train's front is, in metres along its way. The crossing is 0."""
    speed_kmh: float | None = Field(None, ge=1)
    """The speed to make for from there."""
    stop_s: float | None = Field(None, ge=0)
    """Come to rest there, for this long."""
    then: Literal["continue", "reverse"] = "continue"
    """After a reversal, the other end is the front, and later moves are along the new way."""


class Division(Settings):
    """A coupling breaks. The rear brakes to a stand, and is later brought on behind."""

    at_m: float = Field(ge=-25_000, le=25_000)
    """Where the train's front is when it parts, in metres along its way."""
    rear_m: float = Field(gt=0, le=5000)
    """How much is left behind, to the next coupling."""
    stop_s: float = Field(30, ge=0)
    """How long the rear stands."""


class TrainPlan(Settings):
    """One train."""

    id: Name
    """Its name in the report."""
    at_s: float = Field(0, ge=0)
    """When its front is just outside the outermost sensor, or as soon after as the line is free."""
    track: int = 1
    """The track that it runs on."""
    side: Side = Field("west", alias="from")
    """The side that it comes from."""
    speed_kmh: float = Field(ge=1)
    """No more than line speed."""
    length_m: float = Field(ge=2, le=5000)
    """From end to end. A car is 20 m at most, and one under 10 m has two axles."""
    flat_m: float = Field(0, ge=0, le=5000)
    """This much of its rear is flat wagons, which pass under a beam."""
    put_on_at_m: float | None = Field(None, ge=-20_000, le=20_000)
    """It is put on the rails with its front here, along its way, and starts from rest."""
    divides: Division | None = None
    """It parts in two."""
    driver: Literal["alert", "asleep"] = "alert"
    """An alert driver obeys signals."""
    wakes_after_s: float | None = Field(None, gt=0)
    """A sleeping driver wakes this long after a train stop has brought him to rest."""
    braking: float = Field(1, ge=WEAKEST_BRAKES, le=3)
    """Its brakes, as a share of the line's figure. Under 1 only where there is a train stop."""
    odometer_error: float = Field(0, ge=-0.05, le=0.05)
    """The share by which its train stop's odometer reads long."""
    moves: tuple[Move, ...] = Field((), max_length=100)
    """In the order that it makes them."""


class Obstacle(Settings):
    """Something stalled on the crossing."""

    at_s: float = Field(ge=0)
    """When it appears."""
    for_s: float | None = Field(None, gt=0)
    """Without this, it stays."""


class Walker(Settings):
    """A person or a herd that walks along a track, through its beams and over the road."""

    at_s: float = Field(ge=0)
    """When it sets off."""
    track: int = 1
    """The track that it follows."""
    from_m: float = Field(ge=-20_000, le=20_000)
    """Where its head joins the track: negative to the west of the road."""
    to_m: float = Field(ge=-20_000, le=20_000)
    """Where it leaves the track."""
    speed_kmh: float = Field(5, ge=0.5, le=60)
    """Its pace."""
    length_m: float = Field(0.5, ge=0.1, le=500)
    """From head to tail, with no light between."""


class Fault(Settings):
    """Something that goes wrong."""

    at_s: float = Field(ge=0)
    """When it begins."""
    for_s: float | None = Field(None, ge=0)
    """Without this, a restart or a power cut takes 2 s and any other fault stays."""
    kind: Kind
    """What goes wrong."""
    target: str = Field(max_length=100)
    """A role, a station, `site`, `broker`, `radio`, or one sensor, pin, signal or pair of arms."""
    other: str | None = Field(None, max_length=100)
    """For `pins-swapped`: the pin that the target is crossed with."""
    rate: float = Field(1, ge=0, le=1)
    """The share of messages that are lost, duplicated, replayed or corrupted."""
    by_s: float = 1
    """The length of a delay, or the size of a clock step."""

    @property
    def until_s(self) -> float:
        usual_s = USUAL_RESTART_S if self.kind in ("restart", "power-cut") else math.inf
        return self.at_s + (usual_s if self.for_s is None else self.for_s)


class OperatorOrder(Settings):
    """A signed request to the coordinator."""

    at_s: float = Field(ge=0)
    """When it is sent."""
    action: Action
    """As for `crossbuck operate`."""
    track: int | None = None
    """For reset, isolate and restore."""
    for_s: float | None = Field(None, gt=0)
    """How long an isolation lasts."""
    once_empty: bool = False
    """Wait until no train is on that track, as whoever resets one must."""


class LeverMove(Settings):
    """Someone tries to move a lever to its other end."""

    at_s: float = Field(ge=0)
    """When."""
    lever: int
    """Its number."""
    force: bool = False
    """Move it even if it is locked."""


class Scenario(Settings):
    """A run, which starts with the crossing in service and the road open."""

    version: Literal[1] = 1
    """The version of this format."""
    site: str
    """A bundled site, or a path from the scenario's folder."""
    duration_s: float = Field(gt=0, le=LONGEST_RUN_S)
    """How long it runs."""
    seed: int = 0
    """It decides every chance, such as which messages are lost."""
    vehicles_per_min: float = Field(0, ge=0, le=30)
    """Road traffic, which obeys the lights."""
    trains: tuple[TrainPlan, ...] = Field((), max_length=2000)
    """The trains."""
    obstacles: tuple[Obstacle, ...] = Field((), max_length=2000)
    """The obstacles."""
    walkers: tuple[Walker, ...] = Field((), max_length=2000)
    """The people and animals on the line."""
    faults: tuple[Fault, ...] = Field((), max_length=2000)
    """The faults, which may overlap."""
    operator: tuple[OperatorOrder, ...] = Field((), max_length=2000)
    """The operator's orders."""
    levers: tuple[LeverMove, ...] = Field((), max_length=2000)
    """Moves at a lever frame. Its signaller stands back for 30 s after each."""
    signaller: Literal["automatic", "absent"] = "automatic"
    """Whether anyone sets a lever frame's routes for the trains."""


def load_scenario(path: Path) -> tuple[Scenario, Site]:
    loaded: list[tuple[Scenario, Site]] = []
    sites_own: list[Problem] = []

    def check(scenario: Scenario) -> list[Problem]:
        try:
            site = load_site(str(site_file(scenario, path)))
        except BadInput as error:
            sites_own.extend(error.problems)
            return [Problem("this site cannot be used", key=("site",))]
        faults = tuple(_aimed(fault, site) for fault in scenario.faults)
        loaded.append((scenario.model_copy(update={"faults": faults}), site))
        return [Problem(message, key=key) for key, message in _misfits(*loaded[0])]

    try:
        yaml_file.load(path, Scenario, check)
        return loaded[0]
    except BadInput as error:
        raise BadInput(error.problems + sites_own) from None


def site_file(scenario: Scenario, path: Path) -> Path:
    beside = (path.parent / scenario.site).exists()
    return find_site(scenario.site, path.parent if beside else Path())


def _aimed(fault: Fault, site: Site) -> Fault:
    """With its target spelt as the site spells it, where only one name could be meant."""
    known = targets.choices(site, fault.kind)
    for key, given in (("target", fault.target), ("other", fault.other or "")):
        meant = [name for name in known if folded(name) == folded(given)]
        fault = fault.model_copy(update={key: meant[0]}) if len(meant) == 1 else fault
    return fault


def _misfits(scenario: Scenario, site: Site) -> Iterator[tuple[Key, str]]:
    too_fast = f"the line speed is {site.line.speed_kmh:g} km/h"
    ids: set[str] = set()
    for index, train in enumerate(scenario.trains):
        key = ("trains", index)
        if train.id in ids:
            yield (*key, "id"), f"another train is called {train.id}"
        ids.add(train.id)
        if train.track not in site.tracks:
            yield (*key, "track"), f"there is no track {train.track}"
        elif train.side not in site.tracks[train.track].trains_from:
            yield (*key, "from"), f"no trains come from the {train.side} on track {train.track}"
        if train.speed_kmh > site.line.speed_kmh:
            yield (*key, "speed_kmh"), too_fast
        if train.braking < 1 and not site.train_stop:
            yield (
                (*key, "braking"),
                "this site's margins need every train to brake as its line says",
            )
        if train.divides and train.length_m <= LONGEST_CAR_M:
            yield (*key, "divides"), f"a train of {LONGEST_CAR_M} m or less is one car"
        for number, move in enumerate(train.moves):
            if (move.speed_kmh or 0) > site.line.speed_kmh:
                yield (*key, "moves", number, "speed_kmh"), too_fast
            if move.speed_kmh is None and move.stop_s is None and move.then != "reverse":
                yield (*key, "moves", number), "a move needs speed_kmh or stop_s"
    for index, walker in enumerate(scenario.walkers):
        if walker.track not in site.tracks:
            yield ("walkers", index, "track"), f"there is no track {walker.track}"
    for index, pull in enumerate(scenario.levers):
        if not site.lever_frame or pull.lever not in site.lever_frame.levers:
            yield ("levers", index, "lever"), f"the site has no lever {pull.lever}"
    for index, fault in enumerate(scenario.faults):
        known = targets.choices(site, fault.kind)
        if fault.target not in known:
            yield ("faults", index, "target"), f"{fault.kind} can strike: {', '.join(known)}"
        elif fault.kind == "pins-swapped":
            others = targets.swappable(site, fault.target)
            if fault.other not in others:
                can = ", ".join(others) or "no pin"
                yield ("faults", index, "other"), f"{fault.target} can be crossed with: {can}"
        if fault.other and fault.kind != "pins-swapped":
            yield ("faults", index, "other"), "only pins-swapped has another target"
        if fault.kind == "delay" and fault.by_s < 0:
            yield ("faults", index, "by_s"), "a delay cannot be negative"
