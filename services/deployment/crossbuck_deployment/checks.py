"""What makes a site that can run unfit to deploy."""

import re
from urllib.parse import urlsplit

from crossbuck.files.problems import Faults, Key
from crossbuck.runtime.serial_port import REMOTE
from crossbuck.site.fields import endpoint
from crossbuck.site.model import Site
from crossbuck_deployment import devices
from crossbuck_deployment.access import members
from crossbuck_deployment.devices import serial_ports
from crossbuck_deployment.mosquitto import is_address

FIRST_FREE_PORT = 1024


def faults(site: Site, in_containers: bool) -> Faults:
    if site.pins.driver == "sim":
        yield ("pins", "driver"), "a real site's pins cannot be simulated"
    yield from _brokers(site)
    for key, port in (each for name in members(site) for each in serial_ports(site, name).items()):
        if not (port.startswith(("/dev/", REMOTE)) and port.isprintable()):
            yield key, f"a serial port is a path under /dev, or {REMOTE}HOST:PORT"
        elif in_containers and port.startswith("/dev/") and ":" in port:
            yield key, "Compose cannot map a path with ':'. Use /dev/serial/by-id or a udev link"
    for key, path in devices.camera_paths(site).items():
        if not (path.startswith("/") and path.isprintable()) or (in_containers and ":" in path):
            yield key, "give its whole path on the camera's computer, with no ':'"
    for name, topic in site.pins.topics.items():
        key = ("pins", "topics", name)
        if re.match("crossbuck/[^/]*/(?!pin/)", topic):
            yield key, "its I/O module could then speak for a station: choose another topic"


def _brokers(site: Site) -> Faults:
    urls: dict[Key, str | None] = {("broker",): site.broker, ("pins", "broker"): site.pins.broker}
    urls |= {("radio", "nodes", name, "broker"): node.broker for name, node in site.nodes.items()}
    urls |= {("centre", index): url for index, url in enumerate(site.centre)}
    for key, url in urls.items():
        if not url:
            continue
        host, port, tls = endpoint(url)
        if port < FIRST_FREE_PORT and key[0] != "centre":
            yield key, f"a broker with no privileges needs a port from {FIRST_FREE_PORT} up"
        if "@" in urlsplit(url).netloc:
            yield key, "leave the user and password out: every station is given a copy of this file"
        if "%" in host or not (is_address(host) or re.fullmatch(r"[\w.-]+", host)):
            yield key, f"{host!r} is not a host's name or address"
        if key[0] == "centre" and not tls:
            yield key, "the link to the centre needs TLS: use mqtts://"
