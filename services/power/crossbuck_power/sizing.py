"""Which supplies of a site to size, and where what is fitted falls short of their budgets."""

from collections.abc import Iterator, Mapping

from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.power.keys import Supply
from crossbuck_power.budget import Budget


def supplies_of(site: Site) -> Mapping[str, Supply]:
    """A site with no power section is taken to have a Pi at each place."""
    if site.power:
        return site.power
    places = {node: (node, *links.stations_at(site, node)) for node in site.nodes}
    places = places or {site.name: tuple(site.stations)}
    return {name: Supply(stations=stations) for name, stations in places.items()}


def shortfalls(name: str, supply: Supply, found: Budget) -> Iterator[str]:
    if found.dark_days_fitted is not None and found.dark_days_fitted < supply.dark_days:
        yield (
            f"{name}: its {supply.battery.capacity_ah:g} Ah battery covers "
            f"{found.dark_days_fitted:.1f} of the {supply.dark_days:g} days without sun."
        )
    if supply.panel_w and supply.panel_w < found.panel_w_recommended:
        yield f"{name}: its {supply.panel_w:g} W panel is smaller than recommended."
