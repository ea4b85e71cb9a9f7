"""Putting the camera's station together. What needs the extra is loaded only once it is found."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import store
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.host import Host
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.runner import Runner
from crossbuck.site.camera.keys import Camera, corners
from crossbuck_camera import extra
from crossbuck_camera.plan import make_logic

if TYPE_CHECKING:
    from crossbuck_camera.zone_watcher import ZoneWatcher


def assemble(host: Host, name: str) -> Runner:
    camera = host.site.camera
    assert camera
    if not extra.is_installed():
        raise BadInput(f"the camera needs more packages: {extra.INSTALL}")
    return watching(host, name, camera.source, make_watcher(camera, host.site_file, host.folder))


def watching(host: Host, name: str, source: str, watcher: "ZoneWatcher") -> Runner:
    from crossbuck_camera.pin_driver import CameraPins
    from crossbuck_camera.sources import Feed

    def make_pins(name: str, clock: Clock, ignore: Callable[[str], None]) -> Driver:
        site, broker, key_file = host.site, host.broker_of(name), store.key_file(host.folder)
        # The field counts a station as running while its wires are plugged in.
        has_wires = host.field or name in site.pins.heartbeats
        wires = host.pins(name, clock, ignore) if has_wires else None
        return CameraPins(site, broker, clock, Feed(source), watcher, key_file, ignore, wires)

    return host.runner(name, make_logic, make_pins=make_pins)


def make_watcher(camera: Camera, site_file: str, folder: Path) -> "ZoneWatcher":
    from crossbuck_camera.setup_store import SetupStore
    from crossbuck_camera.vision.model import Model
    from crossbuck_camera.vision.pictures import read_folder
    from crossbuck_camera.vision.zone import Zone
    from crossbuck_camera.zone_watcher import ZoneWatcher

    try:
        zone = Zone(corners(camera.zone)) if camera.zone else None
        if camera.lines:
            zone = Zone.between(*map(corners, camera.lines))
    except ValueError as error:
        key = "camera", "lines" if camera.lines else "zone"
        raise BadInput([Problem(str(error), site_file, key=key)]) from None
    model = Model(camera.model, camera.confidence, camera.threads) if camera.model else None
    empties = read_folder(camera.empty) if camera.empty else []
    return ZoneWatcher(SetupStore(folder), zone, empties, model, camera.frozen_s)
