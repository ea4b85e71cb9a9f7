"""The hosts of one real site: one for each radio node, and any more that are asked for."""

from dataclasses import dataclass

from crossbuck.files.problems import BadInput
from crossbuck.runtime.logins import Login
from crossbuck.site import links
from crossbuck.site.fields import Endpoint, endpoint
from crossbuck.site.model import MONITOR, Site
from crossbuck.site.pins import notes as pin_notes
from crossbuck.vital.names import CAMERA, COORDINATOR
from crossbuck_deployment import access, brokers, devices
from crossbuck_deployment.access import OPERATOR, Grant
from crossbuck_deployment.mosquitto import LOOPBACK, is_loopback
from crossbuck_deployment.program import LOGIN, STATE, Files, Host, Program, login_file, slug
from crossbuck_deployment.secret_store import SecretStore

PINS_BROKER = "broker.pins"
FIRST_START = f"""\
At its first start the coordinator does not know what is on the line, so the road stays shut.
Reset each track from the page, with the key in `logins/operator.key`, and send a train through.
For `crossbuck operate`, set `CROSSBUCK_LOGIN_FILE=logins/{OPERATOR}.json` and give `--key-file`."""
NO_PICTURE = """\
The camera's picture does not cross the radio. To see it on the page, give this node's broker a
network address in the site file, and deploy again. Or set `camera.zone` and `camera.empty`."""


@dataclass(frozen=True)
class Choices:
    page: tuple[str, int]
    metrics: tuple[str, int]
    """The first process's. Each of the others takes the next port."""
    elsewhere: dict[str, str]
    """The host of each process that does not run beside its broker."""


class Crossing:
    def __init__(
        self, site: Site, site_files: Files, secrets: SecretStore, choices: Choices
    ) -> None:
        self._site = site
        self._site_files = site_files
        self._secrets = secrets
        self._choices = choices
        self._grants = access.of_real_site(site)
        self._hosts: dict[str | None, Host] = {}
        self._check_choices()

    def hosts(self, centre: dict[Endpoint, Login]) -> list[Host]:
        site = self._site
        for grants in brokers.by_broker(self._grants):
            self._add_broker(grants)
        for index, name in enumerate(access.members(site)):
            host = self._host(self._place(name))
            host.programs.append(self._program(name, index, centre if name == MONITOR else {}))
            host.notes += [n for n in host.programs[-1].devices.notes if n not in host.notes]
            if access.topic_pins(site, name):
                self._add_login(host, access.remote_io(name))
            self._add_login(host, access.INSTALLER)
            if name == COORDINATOR:
                self._add_login(host, OPERATOR)
                host.files["logins/operator.key"] = self._key("operator.key")
                host.notes.append(FIRST_START)
            if name == CAMERA and site.camera and not access.monitor_reaches_camera(site):
                host.notes.append(NO_PICTURE)
            if name == MONITOR:
                host.notes.append("The page is at http://{}:{}/.".format(*self._choices.page))
        return list(self._hosts.values())

    def _check_choices(self) -> None:
        site, members = self._site, access.members(self._site)
        for name, host in self._choices.elsewhere.items():
            if name not in members:
                raise BadInput(f"{site.name} has no {name}. It has: {', '.join(members)}")
            if host in site.nodes:
                raise BadInput(f"{host} is a radio node: list its stations in the site file")
            for at in (grant.broker for grant in self._grants if grant.rights.user == name):
                if is_loopback(at.host):
                    advice = "give the broker its network address in the site file"
                    raise BadInput(f"on {host}, {name} could not reach {at}: {advice}")
        for names, place in pin_notes.used_twice(site).items():
            if len(set(map(self._place, names))) < len(names):
                raise BadInput(f"{' and '.join(names)} each use {place}: give each its own host")
        if self._choices.metrics[1] + len(members) > 65536:
            raise BadInput(f"--metrics needs {len(members)} ports in a row")
        interface, first = self._choices.metrics
        if self._choices.page[1] in range(first, first + len(members) - 1):
            raise BadInput(
                f"--metrics takes {len(members) - 1} ports, and the page's is among them"
            )
        if (site.nodes or self._choices.elsewhere) and interface not in (LOOPBACK, "0.0.0.0"):
            raise BadInput(f"only one host can be {interface}: give --metrics 0.0.0.0:{first}")
        groups = [(grants[0].node, grants[0].broker) for grants in brokers.by_broker(self._grants)]
        local = [(node, at.port) for node, at in groups if is_loopback(at.host)]
        if len(set(local)) < len(local):
            raise BadInput("the pins' broker needs a port of its own, or the site's own address")

    def _place(self, name: str) -> str | None:
        return self._choices.elsewhere.get(name) or links.node_of(self._site, name)

    def _host(self, place: str | None) -> Host:
        name = ".".join(slug(part) for part in (self._site.name, place) if part)
        return self._hosts.setdefault(place, Host(name))

    def _add_broker(self, grants: list[Grant]) -> None:
        at, node = grants[0].broker, grants[0].node
        is_for_stations = at == endpoint(links.broker_of(self._site, node or COORDINATOR))
        host = self._host(node if is_for_stations or is_loopback(at.host) else PINS_BROKER)
        name = "broker" if is_for_stations else PINS_BROKER
        host.programs.append(brokers.program(name, grants, self._secrets))
        if not is_loopback(at.host):
            host.notes.append(f"This computer must be `{at.host}`.")
        elif any(grant.rights.user.endswith(".io") for grant in grants):
            key = f"radio.nodes.{node}.broker" if node else "broker"
            host.notes.append(
                f"The pins are at `{at}`, which only this computer can reach. For I/O modules on "
                f"a network, give this computer's address as `{key}` and deploy again."
            )

    def _add_login(self, host: Host, user: str) -> None:
        logins = brokers.logins(user, self._grants, self._secrets)
        host.files[f"logins/{slug(user)}.json"] = login_file(logins)

    def _key(self, name: str) -> bytes:
        return f"{self._secrets.key(name)}\n".encode()

    def _program(self, name: str, index: int, more: dict[Endpoint, Login]) -> Program:
        is_camera = self._site.stations.get(name) == "camera"
        keys = ("operator.key",) * (name == COORDINATOR or is_camera)
        keys += ("radio.key",) * (name in self._site.nodes)
        logins = brokers.logins(name, self._grants, self._secrets) | more
        files = self._site_files | {LOGIN: login_file(logins)}
        files |= {key: self._key(key) for key in keys}
        if name == MONITOR:
            option, (interface, port) = "--listen", self._choices.page
        else:
            option, (interface, port) = "--metrics", self._choices.metrics
            port += index
        command = "crossbuck", "run", "site.yaml", f"--station={name}", "--state", STATE
        return Program(
            name,
            (*command, option, f"{interface}:{port}"),
            files,
            keys,
            devices=devices.needed_by(self._site, name),
            is_station=name in self._site.stations,
            metrics_at=(LOOPBACK if interface == "0.0.0.0" else interface, port),
        )
