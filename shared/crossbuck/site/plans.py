"""The parts of a plan that every kind of station has."""

from crossbuck.site import links, wiring
from crossbuck.site.agreement import fingerprint, pin_timing
from crossbuck.site.model import Site
from crossbuck.vital.read_back import ReadBackPlan
from crossbuck.vital.station import PeerPlan, StationPlan


def station_plan(site: Site, station: str) -> StationPlan:
    peers = links.heard_by(site, station)
    return StationPlan(
        name=station,
        fingerprint=fingerprint(site),
        pins=pin_timing(site),
        heartbeat_s=site.timing.heartbeat_s,
        lease_s=site.timing.lease_s,
        peers=tuple(PeerPlan(peer, links.lease_s(site, station, peer)) for peer in peers),
    )


def read_backs(site: Site, station: str) -> tuple[ReadBackPlan, ...]:
    pins = wiring.pins(site, station)
    return tuple(ReadBackPlan(p.reads_back, p.name, p.when_on) for p in pins if p.reads_back)
