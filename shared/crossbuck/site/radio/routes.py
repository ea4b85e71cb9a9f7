"""The ways between nodes. Every frame goes to or from the hub, where the coordinator stands."""

from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.radio.keys import XBee


def hub(site: Site) -> str:
    name = links.hub(site)
    assert name, "a checked site with a radio has a hub"
    return name


def outposts(site: Site) -> list[str]:
    """Every node but the hub. A frame names one by its place in this list."""
    return sorted(name for name in site.nodes if name != hub(site))


def far_ends(site: Site, node: str) -> list[str]:
    return outposts(site) if node == hub(site) else [hub(site)]


def apart_m(site: Site, one: str, other: str) -> float:
    return abs(site.nodes[one].place_m - site.nodes[other].place_m)


def path(site: Site, start: str, end: str) -> list[str]:
    """The nodes that a frame passes when all is well, with both ends."""
    along = sorted(site.nodes, key=lambda name: (site.nodes[name].place_m, name))
    first, last = along.index(start), along.index(end)
    nodes = along[first : last + 1] if first < last else along[last : first + 1][::-1]
    return nodes if isinstance(site.radio, XBee) else [start, end]


def next_hops(site: Site, node: str, end: str) -> list[str]:
    """The nearest node on the way, and the one beyond it if that is in range."""
    assert site.radio
    nearest, *beyond = path(site, node, end)[1:3]
    return [nearest, *(name for name in beyond if apart_m(site, node, name) <= site.radio.range_m)]


def ends_served(site: Site, node: str) -> list[str]:
    """Every node that one sends or relays frames to."""
    if node == hub(site):
        return outposts(site)
    beyond = [name for name in outposts(site) if node in path(site, hub(site), name)[:-1]]
    return [hub(site), *beyond]


def neighbours(site: Site, node: str) -> list[str]:
    return sorted({hop for end in ends_served(site, node) for hop in next_hops(site, node, end)})
