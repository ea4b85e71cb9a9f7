"""The camera's released classes that need its extra."""

from pathlib import Path

from crossbuck.site.camera.keys import Camera
from crossbuck_camera import pin_driver
from crossbuck_camera.preview import Preview
from crossbuck_camera.setup_handler import SetupHandler
from crossbuck_camera.setup_store import SetupStore
from crossbuck_camera.station import make_watcher
from crossbuck_camera.zone_watcher import ZoneWatcher
from crossbuck_compat.arguments import with_old_name


class Lookout(ZoneWatcher):
    __init__ = with_old_name(ZoneWatcher.__init__, "shelf", "setup_store")
    eye_for = ZoneWatcher.classifier_for
    take_stock = ZoneWatcher.reload

    @property
    def shelf(self) -> SetupStore:
        return self.setup_store


class Desk(SetupHandler):
    def __init__(self, lookout: ZoneWatcher, reel: Preview, key_file: Path, boot: int) -> None:
        super().__init__(lookout, reel, key_file, boot)


class CameraPins(pin_driver.CameraPins):
    __init__ = with_old_name(pin_driver.CameraPins.__init__, "lookout", "watcher")


def real_lookout(camera: Camera, site_file: str, folder: Path) -> ZoneWatcher:
    watcher = make_watcher(camera, site_file, folder)
    watcher.__class__ = Lookout
    return watcher
