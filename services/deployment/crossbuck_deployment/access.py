"""Who may read and write which topics, and at which broker. Whatever is not here is denied.

A station's account has its name. Every other has a dot, which no name in a site file can.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from crossbuck.runtime.supplies import supplies_at
from crossbuck.site import links, topics, wiring
from crossbuck.site.fields import Endpoint, endpoint
from crossbuck.site.model import MONITOR, Site
from crossbuck.site.pin import Pin
from crossbuck.site.radio import routes
from crossbuck.vital.names import CAMERA, COORDINATOR

OPERATOR = "operator.desk"
INSTALLER = "installer.desk"
FIELD = "simulated.field"
CENTRE = "centre.watcher"


@dataclass(frozen=True)
class Rights:
    user: str
    reads: tuple[str, ...] = ()
    writes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Grant:
    rights: Rights
    broker: Endpoint
    node: str | None
    """Where its holder stands. A loopback address means another broker at each node."""


def remote_io(station: str) -> str:
    """The account of the I/O modules that are wired for one station."""
    return f"{station}.io"


def topic_pins(site: Site, name: str) -> list[Pin]:
    return [pin for pin in wiring.pins(site, name) if site.pins.is_topic(pin.name)]


def members(site: Site) -> list[str]:
    """Each is a process of its own."""
    return [*site.stations, *site.nodes, *site.power, MONITOR]


def of_real_site(site: Site) -> list[Grant]:
    return [*_grants(site, _messages(site)), *_pins(site), *_installer(site), *_far_camera(site)]


def of_simulated_site(site: Site) -> list[Grant]:
    view, buttons = topics.demo_field(site), topics.demo_control(site)
    field = Rights(FIELD, (*_states(site, site.stations), topics.request(site), buttons), (view,))
    page = Rights(MONITOR, (view,), (buttons,))
    return [*_grants(site, [*_messages(site), field, page]), *_far_camera(site)]


def at_centre(sites: Iterable[str]) -> list[Rights]:
    """No station listens under `up` or `down`, and no broker is bridged to this one."""
    own = [Rights(s, (f"crossbuck/{s}/down/#",), (f"crossbuck/{s}/up/#",)) for s in sites]
    return [Rights(CENTRE, ("crossbuck/+/up/#",), ("crossbuck/+/down/#",)), *own]


def _grants(site: Site, all_rights: Iterable[Rights]) -> Iterator[Grant]:
    for rights in all_rights:
        broker = endpoint(links.broker_of(site, rights.user))
        yield Grant(rights, broker, links.node_of(site, rights.user))


def _messages(site: Site) -> Iterator[Rights]:
    request = (topics.request(site),)
    for name in site.stations:
        feeding = [supply for supply, fed in site.power.items() if name in fed.stations]
        reads = _states(site, links.heard_by(site, name)) + _power(site, feeding)
        yield Rights(name, reads + request * (name == COORDINATOR), _states(site, [name]))
    if site.camera:
        yield Rights(CAMERA, (topics.camera_request(site),), (topics.camera_picture(site),))
        yield _camera_panel(site)
    for node in site.nodes:
        yield _bridge(site, node)
    for name in site.power:
        yield Rights(name, writes=_power(site, [name]))
    radios = tuple(topics.radio_health(site, node) for node in site.nodes)
    everything = _states(site, site.stations) + radios + _power(site, site.power) + request
    yield Rights(MONITOR, everything, request)
    yield Rights(OPERATOR, _states(site, [COORDINATOR]), request)


def _camera_panel(site: Site) -> Rights:
    request = (topics.camera_request(site),)
    return Rights(
        MONITOR, (*_states(site, [CAMERA]), topics.camera_picture(site), *request), request
    )


def _far_camera(site: Site) -> list[Grant]:
    """The monitor goes to the camera's own broker for what does not cross the radio."""
    node = links.node_of(site, CAMERA)
    if not site.camera or node == links.hub(site) or not monitor_reaches_camera(site):
        return []
    return [Grant(_camera_panel(site), endpoint(links.broker_of(site, CAMERA)), node)]


def monitor_reaches_camera(site: Site) -> bool:
    is_beside = links.node_of(site, CAMERA) == links.hub(site)
    return is_beside or links.broker_of(site, CAMERA) != links.broker_of(site, COORDINATOR)


def _bridge(site: Site, node: str) -> Rights:
    """It speaks for the far stations, and never for one that stands beside it."""
    here, ends = links.stations_at(site, node), routes.far_ends(site, node)
    wanted = {peer for name in here for peer in links.heard_by(site, name)}
    far = [name for end in ends for name in links.stations_at(site, end) if name in wanted]
    reads = _states(site, here) + _power(site, supplies_at(site, node))
    return Rights(node, reads, (topics.radio_health(site, node), *_states(site, far)))


def _pins(site: Site) -> Iterator[Grant]:
    for name in members(site):
        if pins := topic_pins(site, name):
            inputs = tuple(topics.pin(site, pin.name) for pin in pins if pin.direction == "in")
            outputs = tuple(topics.pin(site, pin.name) for pin in pins if pin.direction == "out")
            broker = endpoint(site.pins.broker or links.broker_of(site, name))
            node = links.node_of(site, name)
            echo = (topics.pin_echo(site, name),)
            yield Grant(Rights(name, inputs + echo, outputs + echo), broker, node)
            yield Grant(Rights(remote_io(name), outputs, inputs), broker, node)


def _installer(site: Site) -> Iterator[Grant]:
    """For `doctor`, `pin-test` and `status`, at every node."""
    radios = tuple(topics.radio_health(site, node) for node in site.nodes)
    reads = topics.every_state(site), *radios, *_power(site, site.power)
    reads += (topics.camera_picture(site),) * bool(site.camera)
    for name in site.nodes or [COORDINATOR]:
        rights = Rights(INSTALLER, reads, (topics.echo(site),))
        yield Grant(rights, endpoint(links.broker_of(site, name)), links.node_of(site, name))
    for grant in _pins(site):
        if (own := grant.rights).user in members(site):
            yield Grant(
                Rights(INSTALLER, own.reads + own.writes, own.writes), grant.broker, grant.node
            )


def _states(site: Site, names: Iterable[str]) -> tuple[str, ...]:
    return tuple(topics.state(site, name) for name in names)


def _power(site: Site, names: Iterable[str]) -> tuple[str, ...]:
    return tuple(topics.power(site, name) for name in names)
