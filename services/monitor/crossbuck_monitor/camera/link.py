"""The monitor's ways to the camera: its own broker, and the camera's if that is another.

No radio carries a picture, so a camera at another node is seen only over a network.
"""

import asyncio
import contextlib
import secrets
from collections.abc import Callable
from functools import partial

from crossbuck.runtime.ask import PATIENCE_S, NoAnswer
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection, OnMessage
from crossbuck.site import links, topics
from crossbuck.site.fields import endpoint
from crossbuck.site.model import Site
from crossbuck.vital.messages import Answer
from crossbuck.vital.names import CAMERA, COORDINATOR
from crossbuck.vital.reasons import Wording
from crossbuck.vital.wire import Ignored
from crossbuck_camera import setup_requests
from crossbuck_camera.picture_message import Shown
from crossbuck_camera.setup_requests import CameraOrder
from crossbuck_monitor.camera.latest_picture import LatestPicture

LONGEST_RETRY_S = 2


def broker_apart(site: Site) -> str | None:
    """The camera's broker, unless the site gives it the same address as the coordinator's."""
    own, hubs = (links.broker_of(site, name) for name in (CAMERA, COORDINATOR))
    return own if endpoint(own) != endpoint(hubs) else None


class CameraLink:
    def __init__(
        self, site: Site, broker: str, far_broker: str | None, on_state: OnMessage
    ) -> None:
        self.latest = LatestPicture()
        self.on_picture: Callable[[float, float, Shown], None] = lambda *_: None
        """Takes the time, the picture's age and the picture."""
        self.on_request: Callable[[float, bytes, bool], None] = lambda *_: None
        self._site = site
        self._clock = Clock()
        self._on_state = on_state
        self._waiting: dict[str, asyncio.Future[Answer]] = {}
        # Connections of their own, so that no station's message queues behind a picture.
        heard = [topics.camera_picture(site), topics.camera_request(site)]
        ways = [(broker, heard)]
        if far_broker and endpoint(far_broker) != endpoint(broker):
            ways.append((far_broker, [*heard, topics.state(site, CAMERA)]))
        self._connections = [
            Connection(url, "monitor-camera", names, partial(self._hear, n), LONGEST_RETRY_S)
            for n, (url, names) in enumerate(ways)
        ]
        self._way = 0
        """Which of them the last picture came by."""

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for connection in self._connections:
                tasks.create_task(connection.run())

    def why_unseen(self, now_s: float) -> Wording:
        """Why nothing live is heard from it."""
        node, way = links.node_of(self._site, CAMERA), self._connections[-1]
        beside_it = f"run a monitor at {node}, with `--station monitor --broker` and its broker"
        if self.latest.is_heard(now_s):
            return Wording("The camera's pictures come too late.", "Look at its computer's load.")
        if not way.connected.is_set():
            mend = "Look at that broker" + (f", or {beside_it}." if node else ".")
            return Wording(f"The camera's broker at {way.address} cannot be reached.", mend)
        if len(self._connections) == 1 and node != links.hub(self._site):
            text = f"The camera stands at {node}, and its picture does not cross the radio."
            return Wording(text, f"Give that node a `broker` that can be reached, or {beside_it}.")
        return Wording("The camera sends no pictures.", "Start its station, or restart it.")

    async def ask(self, order: CameraOrder, key: str) -> Answer:
        if not (shown := self.latest.live(self._clock.now_s())):
            raise NoAnswer("The camera is not heard.")
        request_id = secrets.token_hex(8)
        answer = self._waiting[request_id] = asyncio.Future[Answer]()
        payload = setup_requests.encode(request_id, order, shown.caption, key)
        self._connections[self._way].publish(topics.camera_request(self._site), payload)
        try:
            return await asyncio.wait_for(answer, PATIENCE_S)
        except TimeoutError:
            raise NoAnswer(
                "The camera did not answer. See how it is set, then ask again."
            ) from None
        finally:
            del self._waiting[request_id]

    def _hear(self, way: int, topic: str, payload: bytes, retained: bool) -> None:
        now_s = self._clock.now_s()
        if topic == topics.camera_request(self._site):
            if way == self._way:  # two addresses may lead to one broker
                self.on_request(now_s, payload, retained)
        elif topic == topics.camera_picture(self._site):
            with contextlib.suppress(Ignored):
                shown, self._way = self.latest.hear(now_s, payload, retained), way
                self.on_picture(now_s, self.latest.age_s(now_s), shown)
                for answer in shown.caption.answers:
                    if (waiting := self._waiting.get(answer.id)) and not waiting.done():
                        waiting.set_result(answer)
        else:
            self._on_state(topic, payload, retained)
