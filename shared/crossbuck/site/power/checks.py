"""Everything that makes a site's supplies unsafe or unworkable."""

import math

from crossbuck.files.problems import Faults
from crossbuck.site import links
from crossbuck.site.finding import Checks
from crossbuck.site.model import POWER, Site
from crossbuck.site.power.keys import Supply, VeDirect
from crossbuck.vital.names import BARRIER


def supplies(site: Site, taken: set[str]) -> Faults:
    """`taken` holds the names that a supply may not have."""
    known = [*site.stations, *site.nodes]
    fed: dict[str, str] = {}
    for name, supply in site.power.items():
        key = ("power", name)
        if name in {*taken, *site.nodes, POWER}:
            yield key, f"the name {name} is taken"
        for index, station in enumerate(supply.stations):
            if station not in known:
                yield (*key, "stations", index), f"it can feed {', '.join(known)}"
            elif station in fed:
                yield (*key, "stations", index), f"{station} is already fed by {fed[station]}"
            fed.setdefault(station, name)


def workings(site: Site) -> Faults:
    for name, supply in site.power.items():
        for key, message in (*_place(site, supply), *_battery(site, supply), *_loads(site, supply)):
            yield ("power", name, *key), message


def _place(site: Site, supply: Supply) -> Faults:
    fed = [name for name in supply.stations if name in site.stations or name in site.nodes]
    node = links.node_of(site, fed[0]) if fed else None
    if not node:
        return
    for name in fed:
        if (other := links.node_of(site, name)) not in (node, None):
            message = f"{name} stands at {other} and {fed[0]} at {node}: a supply feeds one place"
            yield ("stations", supply.stations.index(name)), message
    if isinstance(supply.sensor, VeDirect) and supply.sensor.port == site.nodes[node].port:
        yield ("sensor", "port"), f"the radio module of {node} has this port"


def _battery(site: Site, supply: Supply) -> Faults:
    battery = supply.battery
    if battery.low <= battery.critical:
        yield ("battery", "low"), f"it must be above critical, which is {battery.critical:g}"
    if BARRIER in supply.stations:
        pairs = [arms for arms in (site.barrier.entry, site.barrier.exit) if arms]
        motor_s = math.ceil(sum(max(a.lower_s, a.raise_s) + a.overrun_s for a in pairs))
        if battery.settle_s <= motor_s:
            message = f"the arms can run for {motor_s} s, and their sag would shut the road"
            yield ("battery", "settle_s"), f"{message}; {motor_s + 1} s would do"


def _loads(site: Site, supply: Supply) -> Faults:
    needed = {*site.stations, *site.nodes, *site.sensors, *site.signals}
    for name, load in supply.loads.items():
        if (load.watts is None) == (load.amps is None):
            yield ("loads", name), "give either its watts or its amps"
        if load.extra and name in needed:
            yield ("loads", name, "extra"), f"safety needs {name}, so it cannot be shed"


CHECKS = Checks(workings)
