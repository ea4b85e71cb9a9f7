"""Everything that makes a site's train stop unsafe or unworkable."""

import math
from itertools import pairwise

from crossbuck.files.problems import Faults
from crossbuck.site import links
from crossbuck.site.finding import Checks
from crossbuck.site.model import Site
from crossbuck.site.radio.keys import E32
from crossbuck.site.train_stop.keys import TAGS_APART_M, TrainStop

NARROWEST_BAND_M = 40
ODOMETER_ERROR = 0.02


def workings(site: Site) -> Faults:
    stop = site.train_stop
    if not stop:
        return
    if not site.signals:
        yield ("train_stop",), "it needs home signals to stop at"
    if stop.farthest_m - stop.nearest_m < NARROWEST_BAND_M:
        yield ("train_stop", "farthest_m"), f"make it {NARROWEST_BAND_M} m more than nearest_m"
    if any(high <= low for high, low in pairwise(stop.power_steps_v)):
        yield ("train_stop", "power_steps_v"), "each step must be lower than the last"
    yield from _markers(site, stop)
    yield from _radio(site, stop)


def _markers(site: Site, stop: TrainStop) -> Faults:
    key, markers_m = ("train_stop", "markers_m"), sorted(stop.markers_m)
    if markers_m[0] != 0:
        yield key, "put one at 0, to stop a train that does not know where it is"
    if any(far - near < 5 * TAGS_APART_M for near, far in pairwise(markers_m)):
        yield key, f"keep them {5 * TAGS_APART_M} m apart"
    slows_m = stop.slows_from_m(site.line.speed_m_s, site.line.braking_m_s2)
    needs_m = math.ceil(slows_m * (1 + 2 * ODOMETER_ERROR))
    if markers_m[-2] < needs_m:
        yield key, f"a train may miss one, so two must lie {needs_m} m or more before the signal"
    last_m = min((m for m in markers_m if m > stop.farthest_m), default=stop.aim_m)
    if ODOMETER_ERROR * (last_m - stop.aim_m) > (stop.farthest_m - stop.nearest_m) / 8:
        yield key, f"the odometer drifts too far: add one at about {stop.farthest_m + 50:g} m"


def _radio(site: Site, stop: TrainStop) -> Faults:
    hub = links.hub(site)
    if not isinstance(site.radio, E32) or not hub:
        yield ("train_stop",), "it needs a radio of type e32, with a node for each cab"
        return
    for index, cab in enumerate(stop.cabs):
        node = links.node_of(site, cab)
        if not node or links.stations_at(site, node) != [cab]:
            yield ("train_stop", "cabs", index), f"give {cab} a radio node to itself"
    for name, signal in site.signals.items():
        if signal.type != "home":
            continue
        if links.node_of(site, signal.station) != hub:
            yield (
                ("signals", name, "station"),
                "cabs hear only the coordinator's node: put it there",
            )
        # The two ends must have met by then, which can take a lease.
        out_m = signal.distance_m + max(stop.markers_m) + site.radio.lease_s * site.line.speed_m_s
        apart_m = abs(site.nodes[hub].place_m - (out_m if signal.side == "east" else -out_m))
        if apart_m > site.radio.range_m:
            yield ("radio", "range_m"), f"a train must hear {name} from {apart_m:.0f} m away"


CHECKS = Checks(workings)
