"""A lever frame's routes, traced along its track from each signal to the next place to stop."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from crossbuck.site.layout import approach_name
from crossbuck.site.lever_frame.keys import LeverFrame, Place, Post
from crossbuck.site.model import Site
from crossbuck.vital.names import Lie, Side

MOST_ROUTES = 1000


class Leg(NamedTuple):
    line: str
    from_m: float
    to_m: float

    def overlaps(self, line: str, west_m: float, east_m: float) -> bool:
        low_m, high_m = sorted((self.from_m, self.to_m))
        return line == self.line and low_m < east_m and west_m < high_m


@dataclass(frozen=True)
class Route:
    name: str
    lever: int
    """Its signal's."""
    points: dict[int, Lie]
    legs: tuple[Leg, ...]
    circuits: tuple[str, ...]
    """In the order that a train meets them. All must be clear for the signal."""
    guarded: tuple[str, ...]
    """The first few, up to the last with points or the road. A train frees it by passing them."""
    approach: str | None
    """Set if it leads over the road."""
    behind: tuple[str, ...] = ()
    """The circuits that a train stands on as it passes the signal."""

    @property
    def telltales(self) -> tuple[str, ...]:
        """The circuits that show a train passing. It takes two to tell one from a fault."""
        return self.circuits[: max(2, len(self.guarded))]


class Way(NamedTuple):
    points: dict[int, Lie]
    legs: tuple[Leg, ...]
    end: str


def onward(side: Side) -> int:
    """The sign of the direction in which a train from this side runs."""
    return 1 if side == "west" else -1


def stop_signals(site: Site) -> dict[int, Post]:
    """By lever: the frame's own signals, and the crossing's homes."""
    posts = dict(site.lever_frame.signals) if site.lever_frame else {}
    for signal in site.signals.values():
        if signal.lever is not None and signal.type == "home":
            at_m = -onward(signal.side) * signal.distance_m
            posts[signal.lever] = Post(line=str(signal.track), at_m=at_m, trains_from=signal.side)
    return dict(sorted(posts.items()))


def circuits_at(frame: LeverFrame, place: Place) -> list[str]:
    return [
        name
        for name, circuit in frame.circuits.items()
        if circuit.line == place.line and circuit.from_m < place.at_m < circuit.to_m
    ]


def circuits_over(frame: LeverFrame, lever: int) -> list[str]:
    """Those that lock a set of points."""
    return [name for end in frame.motors(lever).values() for name in circuits_at(frame, end)]


def overlays(frame: LeverFrame) -> set[str]:
    """The circuits that lie within a longer one."""
    return {
        name
        for name, inner in frame.circuits.items()
        for outer in frame.circuits.values()
        if outer != inner and outer.line == inner.line
        if outer.from_m <= inner.from_m and inner.to_m <= outer.to_m
    }


def routes(site: Site) -> list[Route]:
    """One more than MOST_ROUTES at most."""
    return (
        list(islice(_routes(site, site.lever_frame), MOST_ROUTES + 1)) if site.lever_frame else []
    )


def _routes(site: Site, frame: LeverFrame) -> Iterator[Route]:
    signals, names = stop_signals(site), set()
    for lever, post in signals.items():
        for way in _ways(frame, signals, post, post.trains_from, Way({}, (), "")):
            name = f"{lever} to {way.end}"
            if name in names:
                name += " by " + ", ".join(str(n) for n in way.points if way.points[n] != "normal")
            names.add(name)
            yield _route(site, frame, name, lever, post.trains_from, way)


def _route(site: Site, frame: LeverFrame, name: str, lever: int, side: Side, way: Way) -> Route:
    along = sorted(frame.circuits.items(), key=lambda item: onward(side) * item[1].from_m)
    circuits = [n for leg in way.legs for n, c in along if leg.overlaps(c.line, c.from_m, c.to_m)]
    circuits = list(dict.fromkeys(circuits))
    edge_m = site.road_width_m / 2
    road = next((leg.line for leg in way.legs if leg.overlaps(leg.line, -edge_m, edge_m)), None)
    needed = [name for points in way.points for name in circuits_over(frame, points)]
    needed += circuits_at(frame, Place(line=road, at_m=onward(side) * edge_m)) if road else []
    last = max((circuits.index(name) for name in needed if name in circuits), default=0)
    approach = approach_name(road, side) if road else None
    guarded = tuple(circuits[: last + 1])
    first = way.legs[0]
    at_signal = Place.model_construct(line=first.line, at_m=first.from_m - onward(side))
    behind = tuple(circuits_at(frame, at_signal))
    return Route(name, lever, way.points, way.legs, tuple(circuits), guarded, approach, behind)


def _ways(
    frame: LeverFrame, signals: dict[int, Post], start: Place, side: Side, so_far: Way
) -> Iterator[Way]:
    sign, line = onward(side), start.line
    stops = {str(lever): post for lever, post in signals.items()}
    stops |= {f"the stop board at {post.at_m:g} m": post for post in frame.stop_boards}
    ends = [
        (sign * post.at_m, name)
        for name, post in stops.items()
        if (post.line, post.trains_from) == (line, side) and sign * (post.at_m - start.at_m) > 0
    ]
    heading = "east" if sign > 0 else "west"
    if siding := frame.sidings.get(line):
        ends.append((max(sign * siding.from_m, sign * siding.to_m), f"{line} {heading}"))
    end_m, end = min(ends, default=(math.inf, f"the {heading}"))

    met = [
        (sign * place.at_m, lever, getattr(points, heading) if which == side else None)
        for lever, points in frame.points.items()
        for which, place in (("west", points.west), ("east", points.east))
        if place.line == line and sign * start.at_m < sign * place.at_m <= end_m
    ]
    lies = dict(so_far.points)
    for at_m, lever, branch in sorted(met, key=lambda item: item[:2]):
        if branch:
            legs = (*so_far.legs, Leg(line, start.at_m, sign * at_m))
            yield from _ways(
                frame, signals, branch, side, Way(lies | {lever: "reversed"}, legs, "")
            )
        lies[lever] = "normal"
    yield Way(lies, (*so_far.legs, Leg(line, start.at_m, sign * end_m)), end)
