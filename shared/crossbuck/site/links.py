"""Which stations talk to each other, where they stand, and how long their messages count for."""

from crossbuck.site import layout
from crossbuck.site.model import Site
from crossbuck.vital.names import BARRIER, CAMERA, COORDINATOR, LEVER_FRAME, SIDES


def heard_by(site: Site, station: str) -> list[str]:
    """The stations that one listens to. Each hears the other, or neither could echo."""
    match site.stations[station]:
        case "coordinator":
            return [name for name in site.stations if name not in (station, CAMERA, *site.cabs)]
        case "detector":
            return [COORDINATOR, *[BARRIER] * (station in _beside_the_barrier(site))]
        case "barrier":
            others = [*site.stations_in("train-warning"), *site.stations_in("camera")]
            return [COORDINATOR, *others, *_beside_the_barrier(site)]
        case "train-warning":
            frame = [LEVER_FRAME] if station in lever_worked(site) else []
            cabs = site.cabs if station in home_stations(site) else ()
            return [COORDINATOR, BARRIER, *frame, *cabs]
        case "camera":
            return [BARRIER]
        case "lever-frame":
            return [COORDINATOR, *lever_worked(site)]
        case "train-stop":
            return home_stations(site)


def _beside_the_barrier(site: Site) -> list[str]:
    """The detectors that it can hear with no radio."""
    return [n for n in site.stations_in("detector") if node_of(site, n) == node_of(site, BARRIER)]


def hub(site: Site) -> str | None:
    """The radio node where the coordinator stands."""
    return next((name for name, node in site.nodes.items() if COORDINATOR in node.stations), None)


def node_of(site: Site, station: str) -> str | None:
    """Where a station, a bridge or a supply stands. A site with no radio has no nodes."""
    if station in site.power:
        station = site.power[station].stations[0]
    for name, node in site.nodes.items():
        if station == name or station in node.stations:
            return name
    return hub(site)


def stations_at(site: Site, node: str) -> list[str]:
    return [name for name in site.stations if node_of(site, name) == node]


def cab_nodes(site: Site) -> list[str]:
    """The nodes that ride on engines."""
    return [name for name, node in site.nodes.items() if set(node.stations) & set(site.cabs)]


def broker_of(site: Site, station: str) -> str:
    node = node_of(site, station)
    return (node and site.nodes[node].broker) or site.broker


def lease_s(site: Site, one: str, other: str) -> float:
    if site.radio and node_of(site, one) != node_of(site, other):
        return site.radio.lease_s
    return site.timing.lease_s


def reaction_s(site: Site, cause: str, effect: str) -> float:
    """The longest from a change at one station to its effect at another: two leases in turn."""
    return lease_s(site, cause, COORDINATOR) + lease_s(site, COORDINATOR, effect)


def longest_reaction_s(site: Site) -> float:
    """At the lineside. A cab comes on top of this."""
    by_radio = len(site.nodes) - len(cab_nodes(site)) > 1
    return 2 * (site.radio.lease_s if site.radio and by_radio else site.timing.lease_s)


def island_news_s(site: Site) -> float:
    """The longest from a change on the island until the barrier knows of it."""
    ways = [layout.approach(site, track, side) for track in site.tracks for side in SIDES]
    detectors = [site.sensors[name].station for way in ways for name in way.sensors[-1:]]
    return max(reaction_s(site, station, BARRIER) for station in (COORDINATOR, *detectors))


def home_stations(site: Site) -> list[str]:
    """Those that can stop a train."""
    homes = [signal.station for signal in site.signals.values() if signal.type == "home"]
    return list(dict.fromkeys(homes))


def lever_worked(site: Site) -> list[str]:
    """The stations with a signal that has a lever."""
    return list(dict.fromkeys(s.station for s in site.signals.values() if s.lever is not None))


def advisers(site: Site) -> list[str]:
    """Stations with signals but no home. A silent one shows danger, and trains can run on."""
    return [name for name in site.stations_in("train-warning") if name not in home_stations(site)]


def is_dispensable(site: Site, node: str) -> bool:
    return set(stations_at(site, node)) <= set(advisers(site))


def guarded_tracks(site: Site) -> list[int]:
    """Those that the barrier's guard can count: no radio stands between it and their news."""

    def is_near(station: str) -> bool:
        return node_of(site, station) == node_of(site, BARRIER)

    far = {sensor.track for sensor in site.sensors.values() if not is_near(sensor.station)}
    return [track for track in site.tracks if track not in far and is_near(COORDINATOR)]
