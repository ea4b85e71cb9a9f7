"""Everything that makes a site's radio unsafe or unworkable."""

import math
import re
from urllib.parse import urlsplit

from crossbuck.files.problems import Faults
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.radio import budget, routes
from crossbuck.site.radio.keys import E32, LONGEST_LEASE_S, XBee
from crossbuck.vital.names import BARRIER

LEAST_SPARE_ROUNDS = 3
"""Enough to notice a dead relay and go round it."""
BUSIEST = 0.7
OWN_COMPUTER = r"localhost|::1|127\..*"


def nodes(site: Site, taken: set[str]) -> Faults:
    """`taken` holds the names that a node may not have."""
    if not site.radio:
        return
    placed: dict[str, str] = {}
    addresses: dict[str | None, str] = {}
    for name, node in site.nodes.items():
        key = ("radio", "nodes", name)
        if name in taken:
            yield key, f"the name {name} is taken"
        if node.at_m is None and name not in links.cab_nodes(site):
            yield key, "it needs at_m"
        for index, station in enumerate(node.stations):
            if station not in site.stations:
                yield (*key, "stations", index), f"the stations are {', '.join(site.stations)}"
            elif placed.setdefault(station, name) != name:
                yield (*key, "stations", index), f"{station} already stands at {placed[station]}"
        if isinstance(site.radio, E32):
            if node.address:
                yield (*key, "address"), "an E32 needs no address"
        elif not node.address:
            yield key, "an XBee needs its address"
        elif addresses.setdefault(node.address, name) != name:
            yield (*key, "address"), f"{addresses[node.address]} has the same address"
    if not links.hub(site):
        yield ("radio", "nodes"), "one node must list the coordinator among its stations"


def workings(site: Site) -> Faults:
    """For a site whose nodes and devices are in order."""
    if not site.radio:
        return
    hub = routes.hub(site)
    for name in site.stations_in("train-warning"):
        apart = {links.node_of(site, name), links.node_of(site, BARRIER)}
        if len(apart) == 2 and hub not in apart:
            message = f"{name} and the barrier must stand together, or one with the coordinator"
            yield ("radio", "nodes"), message
    brokers: dict[tuple[str | None, int], str] = {}
    for name in site.nodes:
        url = urlsplit(links.broker_of(site, name))
        first = brokers.setdefault((url.hostname, url.port or 1883), name)
        if first != name and not re.fullmatch(OWN_COMPUTER, url.hostname or ""):
            yield ("radio", "nodes", name), f"it needs a broker of its own, not that of {first}"
    for name in routes.outposts(site):
        if name not in links.cab_nodes(site):
            yield from _reach(site, site.radio, name)
    yield from _budget(site, site.radio)


def _reach(site: Site, radio: XBee | E32, name: str) -> Faults:
    key = ("radio", "nodes", name, "at_m")
    nearest, *beyond = routes.path(site, name, routes.hub(site))[1:3]
    too_far = f"and the range is {radio.range_m:g} m"
    if (apart_m := routes.apart_m(site, name, nearest)) > radio.range_m:
        yield key, f"{nearest} is {apart_m:g} m away, {too_far}"
    elif beyond and links.is_dispensable(site, nearest):
        apart_m = routes.apart_m(site, name, beyond[0])
        if apart_m > radio.range_m:
            yield key, f"to skip {nearest} it must reach {beyond[0]}, {apart_m:g} m away, {too_far}"


def _budget(site: Site, radio: XBee | E32) -> Faults:
    found = budget.budget(site)
    most_bytes = budget.LARGEST_FRAME_BYTES - budget.INTRODUCTION_BYTES
    for name, node in found.nodes.items():
        if node.frame_bytes > most_bytes:
            message = f"its frames take {node.frame_bytes} bytes, and {most_bytes} is the most"
            yield ("radio", "nodes", name), f"{message}: share the sensors among more nodes"
    busy = max(node.busy for node in found.nodes.values())
    if isinstance(radio, XBee) and busy > BUSIEST:
        would_do_s = math.ceil(10 * radio.round_s * busy / BUSIEST) / 10
        message = f"a module would be busy {busy:.0%} of the time"
        yield ("radio", "round_s"), f"{message}; {would_do_s:g} s or a higher baud would do"
    if isinstance(radio, XBee) and radio.status_timeout_s > radio.round_s:
        message = "a dead module holds up every frame for this long, so it cannot exceed round_s"
        yield ("radio", "status_timeout_s"), message
    if found.spare_rounds(radio.lease_s) < LEAST_SPARE_ROUNDS:
        would_do_s = math.ceil(found.oldest_s + LEAST_SPARE_ROUNDS * found.round_s)
        advice = (
            f"{would_do_s} s would do" if would_do_s <= LONGEST_LEASE_S else "use a faster link"
        )
        message = (
            f"{radio.lease_s:g} s is too short for news that is up to {found.oldest_s:.1f} s old "
            f"and {LEAST_SPARE_ROUNDS} lost rounds of {found.round_s:.1f} s"
        )
        yield ("radio", "lease_s"), f"{message}; {advice}"
