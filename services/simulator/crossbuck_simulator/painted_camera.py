"""The camera's station at a simulated field, where it judges painted pictures."""

import logging

from crossbuck.runtime.host import Host
from crossbuck.runtime.runner import Runner
from crossbuck_camera import extra, station
from crossbuck_camera.plan import make_logic

log = logging.getLogger(__name__)


def assemble(host: Host, name: str) -> Runner:
    if not extra.is_installed():
        log.warning("%s", extra.STAND_IN)
        return host.runner(name, make_logic)

    from crossbuck_camera.setup_store import SetupStore
    from crossbuck_camera.vision.zone import Zone
    from crossbuck_camera.zone_watcher import ZoneWatcher
    from crossbuck_simulator.pictures import ground, picture_feed

    # The site's own zone, references and model belong to another view than the painted one.
    assert host.site.camera
    zone, empties = Zone.between(*ground.LINES), picture_feed.empties(host.site)
    watcher = ZoneWatcher(SetupStore(host.folder), zone, empties, None, host.site.camera.frozen_s)
    return station.watching(host, name, str(picture_feed.drop_folder(host.folder)), watcher)
