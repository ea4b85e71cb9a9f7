"""Everything that makes a well-formed site unsafe or unworkable."""

import math

from crossbuck.files.problems import Faults, Problem
from crossbuck.site import layout, margins, unproved
from crossbuck.site.barrier import checks as barrier
from crossbuck.site.camera import checks as camera
from crossbuck.site.finding import Finding
from crossbuck.site.lever_frame import checks as lever_frame
from crossbuck.site.model import MONITOR, RADIO_BRIDGE, Site
from crossbuck.site.pins import checks as pins
from crossbuck.site.power import checks as power
from crossbuck.site.radio import checks as radio
from crossbuck.site.sensors import checks as sensors
from crossbuck.site.signals import checks as signals
from crossbuck.site.train_stop import checks as train_stop
from crossbuck.vital.names import BARRIER, CAMERA, COORDINATOR, LEVER_FRAME

RESERVED_STATIONS = (COORDINATOR, BARRIER, MONITOR, "broker", "radio", RADIO_BRIDGE)
RESERVED_DEVICES = ("road", "entry", "exit")


KINDS = (power, barrier, camera, lever_frame, train_stop, pins, sensors, signals)


def problems(site: Site) -> list[Problem]:
    taken = {*RESERVED_STATIONS, *RESERVED_DEVICES, *site.stations, *site.stations.values()}
    taken |= {*site.sensors, *site.signals}
    # No way across the radio can be traced until every name is in order.
    faults = [*_names(site), *radio.nodes(site, taken)] or [*radio.workings(site)]
    faults += [*power.supplies(site, taken), *_timing(site)]
    faults += [fault for kind in KINDS for fault in kind.CHECKS.faults(site)]
    if all(way.sensors for way in layout.approaches(site)):
        faults += _margins(site)
    return [Problem(message, key=key) for key, message in faults]


def findings(site: Site) -> list[Finding]:
    """Of a site that has loaded."""
    return [finding for kind in KINDS for finding in kind.CHECKS.findings(site)]


def notes(site: Site) -> list[str]:
    return [*(note for kind in KINDS for note in kind.CHECKS.notes(site)), *unproved.notes(site)]


def _names(site: Site) -> Faults:
    if sorted(site.tracks) != list(range(1, len(site.tracks) + 1)):
        yield ("tracks",), "number the tracks 1, 2, 3 and so on"
    optional = [CAMERA] * bool(site.camera) + [LEVER_FRAME] * bool(site.lever_frame)
    taken = {*RESERVED_STATIONS, *RESERVED_DEVICES, *optional, *site.sensors, *site.signals}
    for index, cab in enumerate(site.cabs):
        if cab in taken or cab in site.cabs[:index]:
            yield ("train_stop", "cabs", index), f"the name {cab} is taken"
    optional += site.cabs
    for group, devices in (("sensors", site.sensors), ("signals", site.signals)):
        for name, device in devices.items():
            if name in RESERVED_DEVICES:
                yield (group, name), "this name belongs to the barrier's pins"
            if device.track not in site.tracks:
                yield (group, name, "track"), f"there is no track {device.track}"
            if device.station in (*RESERVED_STATIONS, *optional):
                yield (group, name, "station"), f"the name {device.station} is taken"
    detectors = {sensor.station for sensor in site.sensors.values()}
    for name, signal in site.signals.items():
        if name in site.sensors:
            yield ("signals", name), "a sensor has the same name"
        if signal.station in detectors:
            yield ("signals", name, "station"), f"{signal.station} is a detector"
        track = site.tracks.get(signal.track)
        if track and signal.side not in track.trains_from:
            yield ("signals", name, "side"), f"no trains come from the {signal.side} on its track"


def _timing(site: Site) -> Faults:
    timing = site.timing
    if timing.lease_s < 3 * timing.heartbeat_s:
        yield ("timing", "lease_s"), f"it must span three heartbeats: {3 * timing.heartbeat_s:g} s"
    for name, arms in (("entry", site.barrier.entry), ("exit", site.barrier.exit)):
        if timing.preset == "uk" and arms and not 6 <= arms.lower_s <= 10:
            yield ("barrier", name, "lower_s"), "in UK practice, arms take 6 to 10 s to come down"
    stopping_s = math.ceil(margins.stopping_s(site))
    if site.signals and timing.approach_locking_s < stopping_s:
        yield ("timing", "approach_locking_s"), f"a train can take {stopping_s} s to stop"


def _margins(site: Site) -> Faults:
    for margin in margins.margins(site):
        if margin.spare_m < 0:
            message = f"{margin.has_m:g} m is too short for {margin.purpose}"
            yield margin.key, f"{message}; {margin.needs_m} m would do"
