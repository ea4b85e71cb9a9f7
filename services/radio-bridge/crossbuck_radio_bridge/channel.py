"""What the two ways of sharing the air have in common."""

from abc import abstractmethod

from crossbuck.runtime.metrics.stations import vitals_of
from crossbuck.runtime.supplies import Supplies, supplies_at
from crossbuck.site.model import Site
from crossbuck.site.radio import routes
from crossbuck_radio_bridge.ends import Ends
from crossbuck_radio_bridge.health import NodeHealth
from crossbuck_radio_bridge.meter import Meter
from crossbuck_radio_bridge.transceiver import Talker


class Channel(Talker):
    def __init__(self, site: Site, ends: Ends, now_s: float) -> None:
        self.ends = ends
        self.meter = Meter(routes.neighbours(site, ends.node), now_s)
        self.supplies = Supplies(site, supplies_at(site, ends.node))
        self.lag_ms = 0

    @abstractmethod
    def is_lost(self, now_s: float, neighbour: str) -> bool: ...

    def health(self, now_s: float) -> NodeHealth:
        lost = (name for name in self.meter.hops if self.is_lost(now_s, name))
        rest = {
            "lag_ms": self.lag_ms,
            "stations": {n: vitals_of(m) for n, m in self.ends.local.latest().items()},
            "power": self.supplies.fresh(now_s),
        }
        return self.meter.health(now_s, lost).model_copy(update=rest)
