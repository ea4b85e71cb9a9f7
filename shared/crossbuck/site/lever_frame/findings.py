"""Track circuits that could lose a train."""

from collections.abc import Iterator

from crossbuck.site.finding import Finding
from crossbuck.site.lever_frame import yard
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.model import Site
from crossbuck.site.sensors.axle_counter import LONGEST_AXLE_GAP_M

WIDEST_JOINT_M = 1
"""Between two track circuits. The shortest vehicle still has a wheel on one of them."""


def findings(site: Site) -> Iterator[Finding]:
    if frame := site.lever_frame:
        yield from _gaps(site, frame)
        yield from _short_circuits(frame)


def _gaps(site: Site, frame: LeverFrame) -> Iterator[Finding]:
    told = set()
    for route in yard.routes(site):
        sign = yard.onward(yard.stop_signals(site)[route.lever].trains_from)
        seen_to_m = route.legs[0].from_m
        for name in sorted(route.circuits, key=lambda n: min(_ends_m(frame, n, sign))):
            near_m, far_m = sorted(_ends_m(frame, name, sign))
            west_m, east_m = sorted((seen_to_m, sign * near_m))
            gap = frame.circuits[name].line, west_m, east_m
            if near_m - sign * seen_to_m > WIDEST_JOINT_M and gap not in told:
                told.add(gap)
                cause = (
                    f"route {route.name} has no track circuit from {west_m:g} to {east_m:g} m. "
                    "A train that stops there is not seen, so points could move ahead of it, or a "
                    "signal clear behind it"
                )
                remedy = f"extend this circuit to {seen_to_m:g} m, or cover the gap with another"
                yield Finding(("lever_frame", "circuits", name), cause, remedy)
            seen_to_m = sign * max(sign * seen_to_m, far_m)


def _ends_m(frame: LeverFrame, circuit: str, sign: int) -> tuple[float, float]:
    """Measured along the way that a train runs."""
    return sign * frame.circuits[circuit].from_m, sign * frame.circuits[circuit].to_m


def _short_circuits(frame: LeverFrame) -> Iterator[Finding]:
    for lever in frame.points:
        for blades in frame.motors(lever).values():
            over = {name: frame.circuits[name] for name in yard.circuits_at(frame, blades)}
            if all(each.to_m - each.from_m < LONGEST_AXLE_GAP_M for each in over.values()):
                cause = f"a long car could span it unseen, and points {lever} move under that car"
                remedy = f"make it {LONGEST_AXLE_GAP_M} m or longer"
                yield Finding(("lever_frame", "circuits", next(iter(over))), cause, remedy)
