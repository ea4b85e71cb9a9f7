"""Everything that makes a site's signals unsafe or unworkable."""

from crossbuck.files.problems import Faults
from crossbuck.site import layout, margins
from crossbuck.site.finding import Checks
from crossbuck.site.layout import Approach
from crossbuck.site.model import Site

STANDS_OFF_M = 4
"""A train draws up this near to a signal at stop."""
FARTHEST_BERTH_M = 20


def workings(site: Site) -> Faults:
    for way in layout.approaches(site) if site.signals else ():
        yield from _approach(site, way)


def _approach(site: Site, way: Approach) -> Faults:
    homes = [name for name, signal in way.signals.items() if signal.type == "home"]
    if len(homes) != 1:
        where = f"track {way.track} from the {way.side}"
        yield ("signals",), f"{where} needs one home signal, and has {len(homes)}"
        return
    home_m = way.signals[homes[0]].distance_m
    for name, signal in way.signals.items():
        if name != homes[0] and signal.distance_m <= home_m:
            yield ("signals", name, "distance_m"), f"it must stand before its home at {home_m:g} m"
    sensors = [site.sensors[name] for name in way.sensors[1:]]
    if sensors and home_m <= abs(sensors[-1].at_m) + margins.blind_m(sensors[-1]):
        yield ("signals", homes[0], "distance_m"), "it must stand clear outside the island"
    for waits_m in dict.fromkeys((home_m, home_m + site.waits_within_m)):
        berth = next((sensor for sensor in reversed(sensors) if abs(sensor.at_m) > waits_m), None)
        if not berth or not (
            STANDS_OFF_M + margins.blind_m(berth) <= abs(berth.at_m) - waits_m <= FARTHEST_BERTH_M
        ):
            at_m = (waits_m + 12) * (-1 if way.side == "west" else 1)
            message = "it needs a berth sensor to find a train that waits at it"
            yield ("signals", homes[0]), f"{message}: put one at {at_m:g} m"


CHECKS = Checks(workings)
