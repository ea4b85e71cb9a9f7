"""A bridge's health as metrics."""

import math
from collections.abc import Iterable, Iterator

from crossbuck.runtime.metrics.families import Sample
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.radio import routes
from crossbuck_radio_bridge.health import (
    REJECTIONS,
    BridgeHealth,
    HopHealth,
    NodeHealth,
    route_in_use,
)


class RadioSamples:
    def __init__(self, site: Site, nodes: Iterable[str]) -> None:
        self._site = site
        self._last = dict.fromkeys(nodes, NodeHealth())
        """A counter must not fall to 0 while its node is silent, or it would be counted twice."""

    def of(self, health: BridgeHealth | None) -> Iterator[Sample]:
        mobile = links.cab_nodes(self._site)
        for name, last in self._last.items():
            node = health.nodes.get(name) if health else None
            if node:
                last = self._last[name] = node.model_copy(update={"hops": last.hops | node.hops})
            site = {"site": self._site.name}
            labels = site | {"node": name}
            is_out_of_range = name in mobile and not node
            yield Sample("radio_up", labels, math.nan if is_out_of_range else bool(node))
            yield Sample("radio_duty_ratio", labels, node.duty if node else math.nan)
            yield Sample("radio_noise_total", labels, last.noise)
            lag_s = node.lag_ms / 1000 if node else math.nan
            yield Sample("loop_lag_seconds", site | {"station": name}, lag_s)
            way = route_in_use(self._site, health, name) if health and node else []
            for neighbour in routes.neighbours(self._site, name):
                hop_labels = labels | {"neighbour": neighbour}
                if name in mobile or neighbour in mobile:
                    hop_labels["mobile"] = "true"  # calls to an engine out of range are all lost
                yield from _of_hop(hop_labels, last.hops.get(neighbour, HopHealth()), bool(node))
                yield Sample("radio_route", hop_labels, way[1:2] == [neighbour])


def _of_hop(labels: dict[str, str], hop: HopHealth, is_fresh: bool) -> Iterator[Sample]:
    yield Sample("radio_sent_total", labels, hop.sent)
    yield Sample("radio_delivered_total", labels, hop.delivered)
    yield Sample("radio_retries_total", labels, hop.retries)
    for cause in REJECTIONS:
        yield Sample("radio_rejected_total", labels | {"cause": cause}, hop.rejected.get(cause, 0))
    for name, value in (("rssi_dbm", hop.rssi_dbm), ("round_trip_seconds", hop.round_trip_s)):
        yield Sample(f"radio_{name}", labels, value if is_fresh and value is not None else math.nan)
