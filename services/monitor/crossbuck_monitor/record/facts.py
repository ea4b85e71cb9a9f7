"""What the record keeps of a station's message. A fact becomes an event when its state changes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from crossbuck.site import layout
from crossbuck.site.lever_frame import yard
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.model import Site
from crossbuck.vital.messages import (
    BarrierState,
    CabState,
    CameraState,
    CoordinatorState,
    LeverFrameState,
    State,
    TrackState,
    TrainWarningState,
)
from crossbuck.vital.names import BARRIER, CAMERA
from crossbuck_monitor import explain
from crossbuck_monitor.watch import Moment

MOST_LATE_STOPS = 20
"""From one message."""
TRAFFIC = "open to traffic"
"""In place of a camera's verdict while the road is open, or each car would be two events."""


class Fact(NamedTuple):
    what: str
    subject: str
    state: str
    detail: str = ""


def facts(
    site: Site, state: State, station: str = "", before: State | None = None
) -> Iterator[Fact]:
    """Only of things that the site has, so that no message can add to them without limit."""
    if isinstance(state, BarrierState):
        yield from _barrier(site, state)
    elif isinstance(state, CoordinatorState):
        yield from _coordinator(site, state)
    elif isinstance(state, TrainWarningState):
        for name in site.signals:
            if aspect := state.aspects.get(name):
                held = state.held_because.get(name)
                yield Fact("signal", name, aspect, held.text if held else "")
    elif isinstance(state, LeverFrameState) and site.lever_frame:
        yield from _frame(site.lever_frame, state)
        yield from _routes(site, state, before if isinstance(before, LeverFrameState) else None)
    elif isinstance(state, CabState):
        yield from _cab(site, station, state)
        yield from _late_stops(station, state, before if isinstance(before, CabState) else None)


def camera_facts(moment: Moment) -> Iterator[Fact]:
    camera, barrier = moment.state_of(CAMERA, CameraState), moment.state_of(BARRIER, BarrierState)
    if camera and camera.verdict == "unknown":
        yield Fact("camera", "", "unknown", camera.cause or "")
    elif camera and barrier:
        verdict = TRAFFIC if barrier.phase == "open" else camera.verdict
        yield Fact("camera", "", verdict)


def _barrier(site: Site, barrier: BarrierState) -> Iterator[Fact]:
    yield Fact("road", "", explain.HEADLINES[barrier.phase].state)
    yield Fact("lights", "", _lights(barrier))
    yield Fact("bell", "", "ringing" if barrier.bell else "silent")
    yield Fact("arms", "entry", barrier.entry)
    if barrier.exit:
        yield Fact("arms", "exit", barrier.exit)
    if barrier.zone:
        sees_traffic = site.camera and barrier.phase == "open"
        yield Fact("zone", "", TRAFFIC if sees_traffic else barrier.zone)
    yield Fact("crossing", "", "protected" if barrier.protected else "not protected")
    yield Fact("second-train", "", "on" if barrier.second_train else "off")


def _lights(barrier: BarrierState) -> str:
    if barrier.phase == "amber":
        return "amber"
    if barrier.reds_lit:
        return "red"
    return "off" if barrier.phase == "open" else "not proved"


def _coordinator(site: Site, coordinator: CoordinatorState) -> Iterator[Fact]:
    for number in site.tracks:
        if track := coordinator.tracks.get(number):
            yield from _track(site, number, track)
    why = " ".join(reason.text for reason in coordinator.shut_because)
    yield Fact("permission", "road", "may open" if coordinator.road_may_open else "must shut", why)
    for approach in layout.approaches(site):
        if aspect := coordinator.aspects.get(approach.name):
            held = coordinator.held_because.get(approach.name)
            yield Fact("permission", approach.name, aspect, held.text if held else "")


def _track(site: Site, number: int, track: TrackState) -> Iterator[Fact]:
    yield Fact("track", str(number), track.status)
    ends = pairwise(layout.sensors_along(site, number))
    for (west, east), occupancy in zip(ends, track.sections, strict=False):
        if site.sensors[west].at_m < 0 <= site.sensors[east].at_m:
            yield Fact("island", f"track {number}", occupancy)
        else:
            side = "west" if site.sensors[west].at_m < 0 else "east"
            way = f"track {number} from the {side}" if occupancy == "approaching" else ""
            yield Fact("section", f"{west} to {east}", occupancy, way)


def _frame(frame: LeverFrame, state: LeverFrameState) -> Iterator[Fact]:
    for number, row in frame.levers.items():
        if lever := state.levers.get(number):
            yield Fact("lever", str(number), lever.position, row.name)
    for number in frame.points:
        yield Fact("points", str(number), state.points.get(number) or "not detected")
    for name in frame.circuits:
        yield Fact("circuit", name, "occupied" if name in state.occupied else "clear")
    for number in frame.signals:
        yield Fact("signal", str(number), "proceed" if number in state.cleared else "stop")


def _routes(site: Site, state: LeverFrameState, before: LeverFrameState | None) -> Iterator[Fact]:
    """A frame may have a thousand, so one is called free only once it has been locked."""
    were = before.routes if before else {}
    for route in yard.routes(site) if state.routes != were else ():
        if route.name in state.routes or route.name in were:
            yield Fact("route", route.name, state.routes.get(route.name, "free"))


def _cab(site: Site, name: str, cab: CabState) -> Iterator[Fact]:
    is_placed = cab.signal in site.signals and cab.to_signal_m is not None
    place = f", {cab.to_signal_m} m before {cab.signal}" if is_placed else ""
    yield Fact("cab", name, cab.mode, f"{cab.speed_kmh} km/h{place}")


def _late_stops(name: str, cab: CabState, before: CabState | None) -> Iterator[Fact]:
    """From the running count, since the stop itself may have been out of range."""
    count = cab.late_stops
    if not before:
        if count:
            yield Fact("late-stop", name, f"number {count}", "Its count when it was first heard.")
    elif count < before.late_stops:
        yield Fact("late-stop", name, "count lost", f"It is back at {count}.")
    else:
        for number in range(max(before.late_stops, count - MOST_LATE_STOPS) + 1, count + 1):
            is_now = number == count and cab.mode == "emergency"
            yield Fact("late-stop", name, f"number {number}", "" if is_now else "Heard of later.")
