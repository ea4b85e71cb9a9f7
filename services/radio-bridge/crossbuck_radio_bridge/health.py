"""What a radio bridge publishes about its links. No station acts on it."""

from typing import Annotated, Literal

from pydantic import Field

from crossbuck.runtime.metrics.stations import Vitals
from crossbuck.runtime.supplies import PowerReport
from crossbuck.site.model import Site
from crossbuck.site.radio import routes
from crossbuck.vital.messages import Frozen

REJECTIONS = ("malformed", "other-version", "stranger", "unauthentic", "repeated", "stale")
"""Why a frame can be rejected. The order is part of the frame's format."""
EVERY_S = 1

Count = Annotated[int, Field(ge=0, lt=2**64)]


class HopHealth(Frozen):
    """Between a node and one neighbour, since the node's bridge started."""

    sent: Count = 0
    delivered: Count = 0
    retries: Count = 0
    rejected: dict[str, Count] = {}
    """Of the frames that came from the neighbour."""
    rssi_dbm: Annotated[int, Field(ge=-255, le=0)] | None = None
    round_trip_s: float | None = None


class NodeHealth(Frozen):
    lag_ms: Count = 0
    duty: float = 0
    """The share of the last hour, or of its life if shorter, for which it transmitted."""
    noise: Count = 0
    """Damaged or foreign frames that came from no known neighbour."""
    skipping: tuple[str, ...] = ()
    """The neighbours that it has lost."""
    hops: dict[str, HopHealth] = {}
    stations: dict[str, Vitals] = {}
    power: dict[str, PowerReport] = {}


class BridgeHealth(Frozen):
    version: Literal[1] = 1
    site: str
    bridge: str
    trouble: str | None = None
    """What is wrong with its port, module or stations."""
    nodes: dict[str, NodeHealth]
    """Itself and, as last reported, each far end that it has heard within a lease."""


def route_in_use(site: Site, health: BridgeHealth, node: str) -> list[str]:
    """The way that a node's frames now take to the hub."""
    end, way = routes.hub(site), [node]
    while way[-1] != end:
        known = health.nodes.get(way[-1])
        choices = routes.next_hops(site, way[-1], end)
        sound = [n for n in choices if n in health.nodes and not (known and n in known.skipping)]
        way.append((sound or choices)[0])
    return way
