"""The camera's zone watcher and setup handler in virtual time, looking at the painted crossing."""

from functools import cache

from crossbuck.runtime import store
from crossbuck.site.load import load_site
from crossbuck_camera.picture_message import id_of
from crossbuck_camera.preview import Judged, Preview
from crossbuck_camera.setup_handler import SetupHandler
from crossbuck_camera.setup_requests import CameraOrder, CameraRequest
from crossbuck_camera.setup_store import SetupStore
from crossbuck_camera.vision.zone import Zone
from crossbuck_camera.vital.sight import Box
from crossbuck_camera.zone_watcher import ZoneWatcher
from crossbuck_simulator.pictures.ground import LINES
from crossbuck_simulator.pictures.scene import Pose, Scene

KEY = "the-operator-key"
BOOT = 7
SIZE = (640, 360)
ZONE = Zone.between(*LINES)
LEFT_LANE = ((200, 150), (320, 150), (320, 270), (140, 270))
CAR = Box(label="car", confidence=0.9, left=350, top=160, right=430, bottom=230, in_zone=False)


@cache
def scene():
    return Scene(load_site("lora-camera"))


def empty():
    return scene().paint(Pose())


def stalled():
    """The car is in the right lane."""
    return scene().paint(Pose(is_stalled=True))


class RedSpotter:
    """Stands in for a model. It names the stalled car by its paint."""

    def find(self, picture):
        return [CAR] if picture[168, 382, 2] > 1.5 * picture[168, 382, 0] else []


class Camera:
    def __init__(self, folder, zone=ZONE, empties=(), model=None):
        store.save(store.key_file(folder), KEY.encode())
        self.now_s = 100.0
        self.watcher = ZoneWatcher(SetupStore(folder), zone, empties, model, frozen_s=1)
        self.preview = Preview(timeout_s=1)
        self.handler = SetupHandler(self.watcher, self.preview, store.key_file(folder), BOOT)

    def see(self, picture):
        """Returns the verdict, or why there is none."""
        self.now_s += 0.6
        sight = self.watcher.watch(self.now_s, picture)
        self.preview.add(Judged(self.now_s, picture, sight))
        self.shown = id_of(self.preview.show(self.now_s)[1])
        return sight.cause or sight.verdict

    def settle(self, paint):
        return [self.see(paint()) for _ in range(3)][-1]

    def request(self, action, key=KEY, boot=BOOT, **order):
        self.now_s += 0.01
        clock_ms = int(self.now_s * 1000)
        order = CameraOrder(action=action, **order)
        request = CameraRequest(id=str(clock_ms), camera_order=order, boot=boot, clock_ms=clock_ms)
        return request.signed_with(key)

    def send(self, request):
        """Returns the refusal."""
        self.handler.answer(self.now_s, request)
        return next(answer.refusal for answer in self.handler.answers if answer.id == request.id)

    def ask(self, action, **order):
        return self.send(self.request(action, **order))

    def capture(self, picture, override=False):
        self.see(picture)
        refusal = self.ask("hold", picture=self.shown)
        return refusal or self.ask("capture", picture=self.shown, override=override)
