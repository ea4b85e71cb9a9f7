"""The ways that a train can take from each signal, followed along the rails.

The frame works out its own routes. Nothing here may come from those, or a slip would hide itself.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from crossbuck.site.lever_frame.keys import LeverFrame, Post
from crossbuck.site.model import Site
from crossbuck.vital.names import Lie, Side

ONWARD: dict[Side, int] = {"west": 1, "east": -1}
"""The sign of the direction in which a train from each side runs."""


class Leg(NamedTuple):
    line: str
    from_m: float
    to_m: float
    """Its west end, and then its east end."""

    def overlaps(self, line: str, west_m: float, east_m: float) -> bool:
        return line == self.line and self.from_m < east_m and west_m < self.to_m


def crossover(lever: int) -> str:
    """The line between the two ends of a set of points. No name of a site's has a space."""
    return f"points {lever}"


@dataclass(frozen=True, eq=False)
class Path:
    name: str
    lever: int
    sign: int
    signal_m: float
    lies: dict[int, Lie]
    legs: tuple[Leg, ...]
    circuits: frozenset[str]
    watched_to_m: float
    """Where its last circuit ends."""

    def between(self, one_m: float, other_m: float) -> list[Leg]:
        west_m, east_m = sorted((one_m, other_m))
        parts = (Leg(line, max(a_m, west_m), min(b_m, east_m)) for line, a_m, b_m in self.legs)
        return [part for part in parts if part.from_m <= part.to_m]

    def passes(self, line: str, at_m: float) -> bool:
        return any(leg.line == line for leg in self.between(at_m, at_m))


def stop_signals(site: Site, frame: LeverFrame) -> dict[int, Post]:
    homes = {
        s.lever: Post(line=str(s.track), at_m=-ONWARD[s.side] * s.distance_m, trains_from=s.side)
        for s in site.signals.values()
        if s.lever and s.type == "home"
    }
    return homes | frame.signals


def paths(site: Site, frame: LeverFrame) -> Iterator[Path]:
    signals = stop_signals(site, frame)
    stops = [(str(lever), post) for lever, post in signals.items()]
    stops += [(f"the stop board at {post.at_m:g} m", post) for post in frame.stop_boards]
    for lever, post in signals.items():
        facing = [stop for stop in stops if stop[1].trains_from == post.trains_from]
        sign = ONWARD[post.trains_from]
        for end, lies, legs in _follow(frame, facing, sign, post.line, post.at_m):
            ends_m = {
                name: min(leg.to_m, c.to_m) if sign > 0 else max(leg.from_m, c.from_m)
                for leg in legs
                for name, c in frame.circuits.items()
                if leg.overlaps(c.line, c.from_m, c.to_m)
            }
            far_m = max(ends_m.values(), key=lambda end_m: sign * end_m, default=post.at_m)
            name, circuits = f"{lever} to {end}", frozenset(ends_m)
            yield Path(name, lever, sign, post.at_m, lies, legs, circuits, far_m)


def _follow(
    frame: LeverFrame, stops: list[tuple[str, Post]], sign: int, line: str, from_m: float
) -> Iterator[tuple[str, dict[int, Lie], tuple[Leg, ...]]]:
    """Each way on from a place: where it ends, how its points lie, and its rails."""

    def leg(on: str, one_m: float, other_m: float) -> Leg:
        return Leg(on, min(one_m, other_m), max(one_m, other_m))

    heading, siding = "east" if sign > 0 else "west", frame.sidings.get(line)
    end, end_m = f"the {heading}", sign * math.inf
    if siding:
        end, end_m = f"{line} {heading}", siding.to_m if sign > 0 else siding.from_m
    for name, post in stops:
        if post.line == line and sign * from_m < sign * post.at_m <= sign * end_m:
            end, end_m = name, post.at_m

    met = {
        lever: place
        for lever, points in frame.points.items()
        for place in (points.west, points.east)
        if place.line == line and sign * from_m < sign * place.at_m <= sign * end_m
    }
    straight: dict[int, Lie] = {}
    for lever in sorted(met, key=lambda lever: sign * met[lever].at_m):
        near, far = (frame.points[lever].west, frame.points[lever].east)[::sign]
        if near is met[lever]:
            turn = leg(line, from_m, near.at_m), leg(crossover(lever), near.at_m, far.at_m)
            turned: dict[int, Lie] = {**straight, lever: "reversed"}
            for name, lies, legs in _follow(frame, stops, sign, far.line, far.at_m):
                yield name, turned | lies, turn + legs
        straight[lever] = "normal"
    yield end, straight, (leg(line, from_m, end_m),)
