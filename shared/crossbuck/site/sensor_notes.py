"""What a site's sensors cannot do however they are set, and what can."""

import math
from collections.abc import Iterator

from crossbuck.site import links, wiring
from crossbuck.site.findings import SHORTEST_VEHICLE_M
from crossbuck.site.model import Site
from crossbuck.site.sensors import Beam, Sensor

LIMITS = {
    "beams": (
        "Beams count only the ends of trains, so they cannot tell a train that has divided, or a "
        "vehicle put on the rails, from the train that was counted in. They do not see flat "
        "wagons: an obstacle sensor or a camera keeps the arms down over trailing ones. A vehicle "
        "shorter than their spacing, or a herd, is not counted but puts the track in doubt or "
        "disturbs it, and a herd that runs as fast as a train can be taken for one."
    ),
    "single beams": "A single beam can take two trains for one, and miss a light vehicle.",
    "markers": "Marker sensors do not see a vehicle that carries no marker.",
    "geophones": "Geophones can take two trains for one, and miss a light vehicle.",
}
REMEDY = "Axle counters do not have these limits: use `type: axle-counter` for the whole track."


def notes(site: Site) -> Iterator[str]:
    for kind, limits in LIMITS.items():
        if names := [name for name, sensor in site.sensors.items() if _kind(sensor) == kind]:
            yield f"{', '.join(names)}: {limits} {REMEDY}"
    yield from _polled_beams(site)
    guarded = links.guarded_tracks(site)
    for track in (track for track in site.tracks if track not in guarded):
        yield (
            f"The radio keeps the barrier's guard from counting track {track}, so a faulty "
            "coordinator could open the road before a train there. The guard needs the coordinator "
            "and all of that track's detectors at the barrier's radio node."
        )


def _kind(sensor: Sensor) -> str:
    if isinstance(sensor, Beam):
        return "beams" if sensor.tells_direction else "single beams"
    return sensor.type


def _polled_beams(site: Site) -> Iterator[str]:
    unseen_m: dict[str, float] = {}
    for name, sensor in site.sensors.items():
        module = site.pins.module_of(wiring.head_pins(name, sensor)[0])
        if module and isinstance(sensor, Beam):
            length_m = (module.delay_s + sensor.debounce_s) * site.line.speed_m_s
            if module.type != "gpio" and length_m > SHORTEST_VEHICLE_M:
                unseen_m[name] = length_m
    if unseen_m:
        yield (
            f"{', '.join(unseen_m)}: A vehicle under {math.ceil(max(unseen_m.values()))} m can "
            "pass between two readings of the module. Lower its timeout_s, or use GPIO."
        )
