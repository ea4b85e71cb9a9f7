"""The monitor's watch over a crossing, which also finds out how fast a demo runs."""

import contextlib
from functools import cached_property

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.site import agreement, topics
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck.vital.messages import CameraState
from crossbuck.vital.names import CAMERA
from crossbuck_monitor import view
from crossbuck_monitor.view import Json
from crossbuck_monitor.watch import Moment, Watch

DEMO_SPEEDS = [tenths / 10 for tenths in range(11, 501)]


class Follower:
    def __init__(self, site: Site, broker: str, speed: float | None) -> None:
        """`speed` is a demo's. Left out, it is found from the stations' fingerprint."""
        self._site = site
        self.clock = Clock()
        self._seeks_speed = speed is None
        self._is_demo = False
        self._follow(site if speed is None else site.simulated(speed), speed or 1)
        self.connection = Connection(broker, "status", self._watch.topics, self.hear)

    def moment(self) -> Moment:
        return self._watch.at(self.clock.now_s(), connected=self.connection.connected.is_set())

    def snapshot(self) -> Json:
        moment = self.moment()
        camera = moment.state_of(CAMERA, CameraState)
        seen = camera and camera.model_dump(include={"verdict", "cause"})
        return view.snapshot(moment) | {"camera": seen}

    def _follow(self, site: Site, speed: float) -> None:
        self._watch = Watch(site, demo=True, speed=speed)
        self.plan = view.plan(site, demo=speed != 1, speed=speed)

    def hear(self, topic: str, payload: bytes, retained: bool) -> None:
        self._watch.hear(self.clock.now_s(), topic, payload, retained)
        # A demo's leases keep their real length, so this can never make old news count for longer.
        if self._seeks_speed and topic == topics.demo_field(self._site):
            self._is_demo = True
        elif self._seeks_speed and self._is_demo and not retained:
            with contextlib.suppress(wire.Ignored):
                self._match(wire.decode(payload).site)

    def _match(self, fingerprint: str) -> None:
        self._seeks_speed = fingerprint != agreement.fingerprint(self._site)
        if self._seeks_speed and (speed := self._speeds.get(fingerprint)):
            self._seeks_speed = False
            self._follow(self._site.simulated(speed), speed)

    @cached_property
    def _speeds(self) -> dict[str, float]:
        return {agreement.fingerprint(self._site.simulated(speed)): speed for speed in DEMO_SPEEDS}
