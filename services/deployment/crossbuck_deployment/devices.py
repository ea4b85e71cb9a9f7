"""The device files that a process opens, which its container or unit must be given.

An IIO converter needs none, since it is read through /sys.
"""

import re
from dataclasses import dataclass

from crossbuck.files.problems import Key
from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pins.modules import Gpio, ModbusRtu, Module
from crossbuck.site.power.keys import VeDirect
from crossbuck.vital.names import CAMERA

GPIO_GID = "CROSSBUCK_GPIO_GID"


@dataclass(frozen=True)
class Devices:
    ports: tuple[str, ...] = ()
    chips: tuple[str, ...] = ()
    """The variable that holds each one's path, which only its own computer knows."""
    cameras: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    """What it only reads, such as a model."""
    extras: tuple[str, ...] = ()
    """What must be installed for it."""

    @property
    def groups(self) -> list[str]:
        needs = {"dialout": self.ports, "gpio": self.chips, "video": self.cameras}
        return [group for group, devices in needs.items() if devices]

    @property
    def for_compose(self) -> dict[str, list[str]]:
        ports = [port.replace("$", "$$") for port in (*self.ports, *self.cameras)]
        paths = [*ports, *(f"${{{chip}:-/dev/gpiochip0}}" for chip in self.chips)]
        # The image has no group called gpio, and its number differs between computers.
        gpio = f"${{{GPIO_GID}:?put the number of the gpio group in .env}}"
        groups = [gpio if group == "gpio" else group for group in self.groups]
        return {"devices": [f"{p}:{p}" for p in paths], "group_add": groups} if paths else {}

    @property
    def notes(self) -> list[str]:
        return [
            "Its GPIO chip must belong to the group `gpio`, as on Raspberry Pi OS. For Compose, "
            f"put that group's number in `.env` as `{GPIO_GID}`, and the chip's path as `{chip}` "
            "unless it is `/dev/gpiochip0`."
            for chip in self.chips
        ] + [f"Put `{path}` on this computer, for any user to read." for path in self.files]


def needed_by(site: Site, name: str) -> Devices:
    if site.camera and name == CAMERA:
        paths = list(camera_paths(site).values())
        cameras = tuple(path for path in paths if path.startswith("/dev/"))
        files = tuple(path for path in paths if path not in cameras)
        return Devices(cameras=cameras, files=files, extras=("camera",))
    ports = (port for port in serial_ports(site, name).values() if port.startswith("/dev/"))
    chips = (each for each, module in _modules(site, name).items() if isinstance(module, Gpio))
    return Devices(tuple(dict.fromkeys(ports)), tuple(_variable(site, chip) for chip in chips))


def camera_paths(site: Site) -> dict[Key, str]:
    """What the camera opens on its own computer, by its place in the site file."""
    if not site.camera:
        return {}
    source = site.camera.source
    paths = {"model": site.camera.model, "empty": site.camera.empty}
    if "://" not in source:
        paths["source"] = f"/dev/video{source}" if source.isdecimal() else source
    return {("camera", key): path for key, path in paths.items() if path}


def serial_ports(site: Site, name: str) -> dict[Key, str]:
    """Those that a station, a bridge or a watcher opens, by their place in the site file."""
    ports: dict[Key, str] = {}
    if name in site.nodes:
        ports["radio", "nodes", name, "port"] = site.nodes[name].port
    if name in site.power and isinstance(sensor := site.power[name].sensor, VeDirect):
        ports["power", name, "sensor", "port"] = sensor.port
    for each, module in _modules(site, name).items():
        if isinstance(module, ModbusRtu):
            ports["pins", "modules", each, "port"] = module.port
    return ports


def _modules(site: Site, name: str) -> dict[str, Module]:
    used = {site.pins.module_name(pin.name) for pin in wiring.pins(site, name)}
    return {each: module for each, module in site.pins.modules.items() if each in used}


def _variable(site: Site, chip: str) -> str:
    is_plain = re.fullmatch("[a-z][a-z0-9-]*", chip)
    suffix = chip.upper().replace("-", "_") if is_plain else list(site.pins.modules).index(chip) + 1
    return f"CROSSBUCK_CHIP_{suffix}"
