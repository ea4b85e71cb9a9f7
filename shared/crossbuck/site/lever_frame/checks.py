"""Everything that makes a site's lever frame unsafe or unworkable."""

import math
import re
from collections import Counter

from crossbuck.files.problems import Faults, Key
from crossbuck.site import layout, links, margins
from crossbuck.site.finding import Checks
from crossbuck.site.lever_frame import yard
from crossbuck.site.lever_frame.findings import findings
from crossbuck.site.lever_frame.keys import LeverFrame, Place
from crossbuck.site.model import Site
from crossbuck.vital.names import LEVER_FRAME

SECTION = "lever_frame"
FRAME_DEVICES = r"frame|(lever|signal|points)-\d.*|circuit-.*"


def workings(site: Site) -> Faults:
    frame = site.lever_frame
    if not frame:
        for name, signal in site.signals.items():
            if signal.lever is not None:
                yield ("signals", name, "lever"), "this site has no lever_frame"
        return
    for group, devices in (("sensors", site.sensors), ("signals", site.signals)):
        for name in (name for name in devices if re.fullmatch(FRAME_DEVICES, name)):
            yield (group, name), "this name belongs to the lever frame's pins"
    faults = [*_levers(site, frame), *_track(site, frame)]
    yield from faults or _routes(site, frame)
    yield from _stations(site, frame)


def _levers(site: Site, frame: LeverFrame) -> Faults:
    jobs: list[tuple[Key, int, str]] = [((SECTION, "points", n), n, "points") for n in frame.points]
    jobs += [((SECTION, "signals", n), n, "signal") for n in frame.signals]
    for name, signal in site.signals.items():
        if signal.lever is not None:
            jobs.append((("signals", name, "lever"), signal.lever, "signal"))
            if signal.type == "repeater":
                yield ("signals", name, "lever"), "a repeater copies its home, so it has no lever"
        elif signal.type == "home":
            yield ("signals", name), "with a lever frame, a home needs its lever"
    uses = Counter(number for _, number, _ in jobs)
    for key, number, kind in jobs:
        if number not in frame.levers:
            yield key, f"the locking sheet has no lever {number}"
        elif frame.levers[number].kind != kind:
            yield key, f"lever {number} is not of kind {kind} on the locking sheet"
        elif uses[number] > 1:
            yield key, f"lever {number} works something else as well"
    for number, lever in frame.levers.items():
        if lever.kind in ("signal", "points") and not uses[number]:
            yield (SECTION,), f"nothing says where the {lever.kind} of lever {number} is"
    if not site.signals:
        yield (SECTION,), "it needs the crossing's home signals"


def _track(site: Site, frame: LeverFrame) -> Faults:
    tracks = [str(number) for number in site.tracks]
    for group, stretches in (("sidings", frame.sidings), ("circuits", frame.circuits)):
        for name, stretch in stretches.items():
            if stretch.from_m >= stretch.to_m:
                yield (SECTION, group, name, "to_m"), "it must be east of from_m"
    for name, siding in frame.sidings.items():
        if name in tracks:
            yield (SECTION, "sidings", name), "a track has that number"
        if yard.Leg(name, *_counted_m(site)).overlaps(name, siding.from_m, siding.to_m):
            yield (SECTION, "sidings", name), "the crossing could not count it: keep it outside"

    places: dict[Key, Place] = {("signals", n): post for n, post in frame.signals.items()}
    places |= {("stop_boards", index): post for index, post in enumerate(frame.stop_boards)}
    places |= {("circuits", n): Place(line=c.line, at_m=c.to_m) for n, c in frame.circuits.items()}
    for lever, points in frame.points.items():
        places |= {("points", lever, "west"): points.west, ("points", lever, "east"): points.east}
        if points.west.at_m >= points.east.at_m or points.west.line == points.east.line:
            yield (SECTION, "points", lever), "its east end must be further east, on another line"
    for key, place in places.items():
        if stretch_of := frame.sidings.get(place.line):
            if not stretch_of.from_m <= place.at_m <= stretch_of.to_m:
                yield (SECTION, *key), f"it is beyond the end of {place.line}"
        elif place.line not in tracks:
            yield (SECTION, *key, "line"), f"the lines are {', '.join([*tracks, *frame.sidings])}"


def _counted_m(site: Site) -> tuple[float, float]:
    """The stretch in which the crossing counts trains."""
    places_m = [sensor.at_m for sensor in site.sensors.values()]
    return min(places_m, default=0), max(places_m, default=0)


def _routes(site: Site, frame: LeverFrame) -> Faults:
    west_m, east_m = _counted_m(site)
    for lever in frame.points:
        for end in frame.motors(lever).values():
            key = (SECTION, "points", lever)
            if not yard.circuits_at(frame, end):
                yield key, f"a track circuit must cover its blades, at {end.at_m:g} m on {end.line}"
            if west_m <= end.at_m <= east_m:
                yield key, f"it would upset the counts between {west_m:g} and {east_m:g} m"
    for lever, post in yard.stop_signals(site).items():
        for name in yard.circuits_at(frame, post):
            message = f"a train that waits at signal {lever} would stand on it: end it there"
            yield (SECTION, "circuits", name), message

    routes = yard.routes(site)
    if len(routes) > yard.MOST_ROUTES:
        yield (SECTION,), f"it has over {yard.MOST_ROUTES} routes"
        return
    homes = {s.lever: layout.approach_name(s.track, s.side) for s in site.signals.values()}
    for route in routes:
        if not route.circuits:
            yield (
                (SECTION, "circuits"),
                f"route {route.name} needs one, to show that a train passed",
            )
        if route.approach and homes.get(route.lever) != route.approach:
            message = (
                f"route {route.name} leads over the road, as only a home may: add a stop board"
            )
            yield (SECTION, "signals", route.lever), message
        elif route.approach:
            edge = Place(line=route.legs[0].line, at_m=site.road_width_m / 2)
            edges = (edge, edge.model_copy(update={"at_m": -edge.at_m}))
            if not all(yard.circuits_at(frame, place) for place in edges):
                yield (SECTION, "circuits"), f"one must cover the road, for route {route.name}"
            if len(route.circuits) == 1:
                message = f"route {route.name} needs a second, or only its timer can open the road"
                yield (SECTION, "circuits"), message


def _stations(site: Site, frame: LeverFrame) -> Faults:
    for name in (LEVER_FRAME, *links.lever_worked(site)):
        if links.node_of(site, name) != links.hub(site):
            yield ("radio", "nodes"), f"with a lever frame, {name} must stand with the coordinator"
    stopping_s = math.ceil(margins.stopping_s(site))
    if frame.route_release_s < stopping_s:
        yield (SECTION, "route_release_s"), f"a train can take {stopping_s} s to stop"
    if frame.debounce_s > frame.bounce_s:
        yield (SECTION, "bounce_s"), "it cannot be less than debounce_s"


CHECKS = Checks(workings, findings)
