"""The health of a site's radio, as the bridge on the monitor's broker tells it."""

from typing import Any

from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.radio import routes
from crossbuck.vital.reasons import Wording
from crossbuck_radio_bridge.health import BridgeHealth, route_in_use

Json = dict[str, Any]


def plan(site: Site) -> Json | None:
    if not site.radio:
        return None
    mobile = links.cab_nodes(site)
    along = sorted(site.nodes, key=lambda name: (name in mobile, site.nodes[name].place_m))
    nodes = [
        {
            "name": name,
            "at_m": None if name in mobile else site.nodes[name].at_m,
            "neighbours": [other for other in along if other in routes.neighbours(site, name)],
        }
        for name in along
    ]
    limit = getattr(site.radio, "duty_limit", None)
    return {"type": site.radio.type, "hub": routes.hub(site), "duty_limit": limit, "nodes": nodes}


def snapshot(site: Site, health: BridgeHealth | None) -> Json | None:
    """A node that is not heard is None."""
    if not health:
        return None
    return {
        name: node.model_dump(exclude={"stations", "power"})
        | {"route": route_in_use(site, health, name)}
        if (node := health.nodes.get(name))
        else None
        for name in site.nodes
    }


def alarms(site: Site, health: BridgeHealth | None) -> list[Wording]:
    if not site.radio:
        return []
    if not health:
        return [Wording(f"Nothing is heard from {routes.hub(site)}.", "Check that radio bridge.")]
    found = [
        Wording(f"Nothing is heard by radio from {name}.", "Check its power, bridge and module.")
        for name in site.nodes
        if name not in health.nodes and name not in links.cab_nodes(site)
    ]
    if health.trouble:
        return [Wording(f"At {health.bridge}: {health.trouble}", "Check that node."), *found]
    return found
