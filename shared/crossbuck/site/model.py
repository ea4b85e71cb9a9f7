"""The site file. `make reference` writes its keys into the docs."""

from typing import Literal

from pydantic import Field

from crossbuck.site.barrier.keys import Barrier
from crossbuck.site.camera.keys import Camera
from crossbuck.site.fields import BrokerUrl, Name, OneOrMore, Settings
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.line import Line, Track
from crossbuck.site.pins.keys import Pins
from crossbuck.site.power.keys import Supply
from crossbuck.site.radio.keys import Node, Radio
from crossbuck.site.sensors.keys import Sensor
from crossbuck.site.signals.keys import Signal
from crossbuck.site.timing import Timing
from crossbuck.site.train_stop.keys import TrainStop
from crossbuck.vital.names import BARRIER, CAMERA, COORDINATOR, LEVER_FRAME

Role = Literal[
    "detector", "coordinator", "barrier", "train-warning", "camera", "lever-frame", "train-stop"
]
MONITOR = "monitor"
RADIO_BRIDGE = "radio-bridge"
POWER = "power"
FASTEST_RADIO = 4
"""However fast a demo's clock runs, its emulated radios run at most this many times as fast."""


class Site(Settings):
    """One crossing."""

    version: Literal[1] = 1
    """The version of this format."""
    name: Name
    """It names the site's topics and its stored state."""
    title: str = Field("", max_length=200)
    """A description for people."""
    broker: BrokerUrl = "mqtt://127.0.0.1:1883"
    """The crossing's own MQTT broker."""
    road_width_m: float = Field(8, ge=2, le=60)
    """Measured along the track."""
    line: Line
    """What trains can do here."""
    tracks: dict[int, Track] = Field({1: Track()}, min_length=1, max_length=16)
    """By number, from 1."""
    sensors: dict[Name, Sensor] = Field(max_length=200)
    """By name."""
    signals: dict[Name, Signal] = Field({}, max_length=100)
    """By name. Either every approach has a home signal, or none has."""
    barrier: Barrier = Barrier()
    """What protects the road."""
    camera: Camera | None = None
    """An obstacle sensor that sees."""
    lever_frame: LeverFrame | None = None
    """A signal box, whose levers work the signals and points."""
    train_stop: TrainStop | None = None
    """For engines that stop by themselves."""
    timing: Timing = Timing()
    """The closing sequence and the time-outs."""
    pins: Pins = Pins()
    """How the stations reach their wires."""
    radio: Radio | None = None
    """For stations that stand too far away for a cable."""
    power: dict[Name, Supply] = Field({}, max_length=24)
    """The batteries, by the name of each one's watcher."""
    centre: OneOrMore[BrokerUrl] = Field((), max_length=9)
    """The centre's broker, or each node of its cluster. The monitor reports there."""

    @property
    def nodes(self) -> dict[str, Node]:
        return self.radio.nodes if self.radio else {}

    @property
    def stations(self) -> dict[str, Role]:
        """Those that work the crossing. A radio bridge only carries their messages."""
        roles: dict[str, Role] = {s.station: "detector" for s in self.sensors.values()}
        roles |= {COORDINATOR: "coordinator", BARRIER: "barrier"}
        roles |= {signal.station: "train-warning" for signal in self.signals.values()}
        if self.camera:
            roles[CAMERA] = "camera"
        if self.lever_frame:
            roles[LEVER_FRAME] = "lever-frame"
        return roles | dict.fromkeys(self.cabs, "train-stop")

    @property
    def cabs(self) -> tuple[str, ...]:
        """The stations on engines. They come and go, so their silence is no fault."""
        return self.train_stop.cabs if self.train_stop else ()

    @property
    def waits_within_m(self) -> float:
        """How far short of a home at stop a train may be held, with no way of drawing up."""
        return self.train_stop.farthest_m if self.train_stop else 0

    @property
    def watches_zone(self) -> bool:
        return self.barrier.obstacle_sensor or self.camera is not None

    def stations_in(self, role: Role) -> list[str]:
        return [name for name, its_role in self.stations.items() if its_role == role]

    def simulated(self, speed: float = 1) -> "Site":
        """This site on simulated pins, with its clock running `speed` times as fast.

        Processes and sockets get no faster, so heartbeats and leases keep their real length.
        """
        stretch = max(1, speed)
        links = {
            "heartbeat_s": self.timing.heartbeat_s * stretch,
            "lease_s": self.timing.lease_s * stretch,
        }
        timing = self.timing.model_copy(update=links)
        radio = self.radio
        if radio:
            lease_s = radio.lease_s * max(1, speed / FASTEST_RADIO)
            lease_s += timing.lease_s - self.timing.lease_s
            radio = radio.model_copy(update={"lease_s": lease_s})
        camera = self.camera
        if camera:
            waits = {"timeout_s": camera.timeout_s * stretch, "frozen_s": camera.frozen_s * stretch}
            camera = camera.model_copy(update=waits)
        parts = {"timing": timing, "pins": Pins(driver="sim"), "radio": radio, "camera": camera}
        return self.model_copy(update=parts)
