"""The camera as its station's pins.

One thread takes pictures, judges them and answers the page, so nothing there can hold the station
up. If that thread hangs, readings stop, and the logic lets the last verdict lapse. systemd's
watchdog then goes unfed, since only a restart can end a thread.
"""

import asyncio
import contextlib
import logging
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.pins.driver import Driver, OnReading
from crossbuck.runtime.watchdog import SYSTEMD
from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck.vital.logic import Reading
from crossbuck.vital.names import SIGHT_PIN
from crossbuck.vital.wire import Ignored
from crossbuck_camera import picture_message, setup_requests
from crossbuck_camera.picture_message import Caption, Shown
from crossbuck_camera.preview import Judged, Preview
from crossbuck_camera.setup_handler import ANSWERS_KEPT, SetupHandler
from crossbuck_camera.sources import Feed
from crossbuck_camera.vital.logic import NO_PICTURE
from crossbuck_camera.vital.sight import level_of
from crossbuck_camera.zone_watcher import ZoneWatcher, size_of

log = logging.getLogger(__name__)

TURN_S = 0.05
"""It judges twenty pictures a second at most."""
HUNG_S = 10
HANG_CHECK_S = 0.5
GOODBYE_S = 1
MOST_BOXES = 64


class CameraPins:
    def __init__(
        self,
        site: Site,
        broker: str,
        clock: Clock,
        feed: Feed,
        watcher: ZoneWatcher,
        key_file: Path,
        ignore: Callable[[str], None],
        wires: Driver | None = None,
    ) -> None:
        """`wires` take the station's outputs. What they read is of no account."""
        assert site.camera
        self._clock = clock
        self._feed = feed
        self._watcher = watcher
        self._ignore = ignore
        self._wires = wires
        self._preview = Preview(site.camera.timeout_s / clock.speed)
        self._handler = SetupHandler(watcher, self._preview, key_file, secrets.randbits(31))
        self._requests: deque[setup_requests.CameraRequest] = deque(maxlen=ANSWERS_KEPT)
        self._has_answered = False
        self._stopped = threading.Event()
        self._turn_s = time.monotonic()
        self._topic = topics.camera_picture(site)
        # A connection of its own, so that the station's messages never queue behind a picture.
        heard = [topics.camera_request(site)]
        self._connection = Connection(broker, "camera-pictures", heard, self._hear)

    def write(self, outputs: Mapping[str, bool]) -> None:
        if self._wires:
            self._wires.write(outputs)

    async def run(self, on_reading: OnReading) -> None:
        loop = asyncio.get_running_loop()

        def post(call: Callable[[], None]) -> None:
            with contextlib.suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(call)

        thread = threading.Thread(target=self._work, args=(post, on_reading), daemon=True)
        thread.start()
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._connection.run())
                tasks.create_task(self._notice_a_hang())
                if self._wires:
                    tasks.create_task(self._wires.run(lambda _: None))
        finally:
            self._stopped.set()
            await asyncio.to_thread(thread.join, GOODBYE_S)

    async def _notice_a_hang(self) -> None:
        was_hung = False
        with SYSTEMD.watching() as note_turn:
            while True:
                is_hung = time.monotonic() - self._turn_s > HUNG_S
                if not is_hung:
                    note_turn()
                elif not was_hung:
                    log.error("the model or the disk has hung, so the camera says unknown")
                was_hung = is_hung
                await asyncio.sleep(HANG_CHECK_S)

    def _work(self, post: Callable[[Callable[[], None]], None], on_reading: OnReading) -> None:
        is_failing = False
        with self._feed:
            while not self._stopped.wait(self._turn_s + TURN_S - time.monotonic()):
                self._turn_s = time.monotonic()
                try:
                    if reading := self._look():
                        post(partial(on_reading, reading))
                    if payload := self._attend():
                        post(partial(self._connection.publish, self._topic, payload))
                    is_failing = False
                except Exception:  # Trouble with the page's part must not end the watch.
                    if not is_failing:
                        log.exception("the camera's turn failed")
                    is_failing = True

    def _hear(self, topic: str, payload: bytes, retained: bool) -> None:
        try:
            if retained:
                raise Ignored("retained")
            self._requests.append(setup_requests.decode(payload))
        except Ignored as ignored:
            self._ignore(ignored.cause)

    def _look(self) -> Reading | None:
        if not (frame := self._feed.take(TURN_S)):
            return None
        taken_s = self._clock.now_s() - (time.monotonic() - frame.at_s) * self._clock.speed
        sight = self._watcher.watch(taken_s, frame.picture)
        self._preview.add(Judged(frame.at_s, frame.picture, sight))
        return Reading(taken_s, SIGHT_PIN, level_of(sight))

    def _attend(self) -> bytes | None:
        """One request a turn, so that a flood of them cannot keep it from looking."""
        if self._requests:
            self._handler.answer(time.monotonic(), self._requests.popleft())
            self._has_answered = True
        now_s = time.monotonic()
        if not self._preview.is_due(now_s, self._has_answered):
            return None
        self._has_answered = False
        judged, jpeg = self._preview.show(now_s)
        sight = judged.sight if judged else NO_PICTURE
        boxes = sorted(sight.boxes, key=lambda box: not box.in_zone)[:MOST_BOXES]
        troubles = self._watcher.troubles
        if trouble := self._feed.trouble:
            troubles.append(f"{self._feed.name}: {trouble}.")
        caption = Caption(
            boot=self._handler.boot,
            clock_ms=int(now_s * 1000),
            age_ms=max(0, round((now_s - judged.at_s) * 1000)) if judged else 0,
            size=size_of(judged.picture) if judged else None,
            sight=sight.model_copy(update={"boxes": tuple(boxes)}),
            setup=self._watcher.setup,
            troubles=tuple(troubles),
            answers=tuple(self._handler.answers),
        )
        return picture_message.encode(Shown(caption, jpeg))
