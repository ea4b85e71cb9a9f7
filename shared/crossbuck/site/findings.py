"""Settings that let a train go unseen.

Crossings may already run on such a file, and refusing it would put them out of service. So it
still loads, and each command that puts it to work says what is wrong.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck.problems import Key, Problem
from crossbuck.site import wiring, yard
from crossbuck.site.checks import LONGEST_AXLE_GAP_M
from crossbuck.site.lever_frame import LeverFrame
from crossbuck.site.model import Site
from crossbuck.site.sensors import AxleCounter, Beam, Geophones

SHORTEST_VEHICLE_M = 2
WIDEST_JOINT_M = 1
"""Between two track circuits. The shortest vehicle still has a wheel on one of them."""
CLOSEST_AXLES_M = 1
WHEEL_SPACINGS = 2.5
"""A wheel covers one head or the other over this many times their spacing."""
FELT_FROM_M = 50
"""A geophone is not sure to feel a train from further."""


@dataclass(frozen=True)
class Finding:
    key: Key
    cause: str
    remedy: str
    file: str | None = None
    line: int | None = None

    @property
    def problem(self) -> Problem:
        return Problem(f"{self.cause}. To mend: {self.remedy}.", self.file, self.line, self.key)

    def __str__(self) -> str:
        return f"UNSAFE: {self.problem}"


def findings(site: Site) -> Iterator[Finding]:
    """Of a site that has loaded."""
    for name, sensor in site.sensors.items():
        if isinstance(sensor, Geophones):
            yield from _slow_geophones(site, name, sensor)
        elif isinstance(sensor, Beam):
            yield from _slow_beam(site, name, sensor)
        elif isinstance(sensor, AxleCounter):
            yield from _wide_axle_counter(name, sensor)
    if frame := site.lever_frame:
        yield from _gaps(site, frame)
        yield from _short_circuits(frame)


def _slow_geophones(site: Site, name: str, sensor: Geophones) -> Iterator[Finding]:
    shakes_m = SHORTEST_VEHICLE_M + 2 * FELT_FROM_M - (sensor.spacing_m if sensor.heads == 2 else 0)
    modules = (site.pins.module_of(pin) for pin in wiring.head_pins(name, sensor))
    reading_s = max((module.delay_s for module in modules if module), default=0)
    felt_s = shakes_m / site.line.speed_m_s - reading_s
    if sensor.confirm_s < felt_s:
        return
    cause = (
        f"a short train at {site.line.speed_kmh:g} km/h may be felt for only "
        f"{max(0, felt_s):.1f} s, so it would never be counted"
    )
    most_s = _just_under(felt_s, 10)
    remedy = f"set confirm_s to {most_s:g} or less" if most_s > 0 else "use an axle counter here"
    yield Finding(("sensors", name, "confirm_s"), cause, remedy)


def _slow_beam(site: Site, name: str, sensor: Beam) -> Iterator[Finding]:
    dark_s = SHORTEST_VEHICLE_M / site.line.speed_m_s
    if sensor.debounce_s >= dark_s:
        cause = (
            f"a {SHORTEST_VEHICLE_M} m vehicle at {site.line.speed_kmh:g} km/h breaks a beam for "
            f"only {dark_s:.3f} s, so it would be taken for noise"
        )
        remedy = f"set debounce_s to {_just_under(dark_s, 1000):g} or less"
        yield Finding(("sensors", name, "debounce_s"), cause, remedy)


def _wide_axle_counter(name: str, sensor: AxleCounter) -> Iterator[Finding]:
    widest_m = CLOSEST_AXLES_M / WHEEL_SPACINGS
    if sensor.spacing_m >= widest_m:
        cause = f"two wheels {CLOSEST_AXLES_M} m apart would cover it together, and count as one"
        remedy = f"set the heads {_just_under(widest_m, 100):g} m apart or less"
        yield Finding(("sensors", name, "spacing_m"), cause, remedy)


def _just_under(limit: float, steps_in_one: int) -> float:
    return (math.ceil(round(limit * steps_in_one, 6)) - 1) / steps_in_one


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
