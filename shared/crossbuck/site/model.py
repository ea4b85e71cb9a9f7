"""The site file. `make reference` writes its keys into the docs."""

from typing import Literal

from pydantic import Field, model_validator

from crossbuck import motion
from crossbuck.site.camera import CAMERA, Camera
from crossbuck.site.fields import SIDES, BrokerUrl, Name, OneOrMore, Settings, Side
from crossbuck.site.lever_frame import LEVER_FRAME, LeverFrame
from crossbuck.site.pins import Pins as Pins
from crossbuck.site.power import Supply
from crossbuck.site.radio import Node, Radio
from crossbuck.site.sensors import Sensor
from crossbuck.site.train_stop import TrainStop

Role = Literal[
    "detector", "coordinator", "barrier", "train-warning", "camera", "lever-frame", "train-stop"
]
COORDINATOR = "coordinator"
BARRIER = "barrier"
MONITOR = "monitor"
RADIO_BRIDGE = "radio-bridge"
POWER = "power"
HERD_M_S = 2.5
FASTEST_RADIO = 4
"""However fast a demo's clock runs, its emulated radios run at most this many times as fast."""


class Line(Settings):
    """What trains can do here. Every margin rests on these figures."""

    speed_kmh: float = Field(ge=5, le=200)
    """No train is faster."""
    acceleration_m_s2: float = Field(0.3, ge=0.01, le=3)
    """No train accelerates harder."""
    braking_m_s2: float = Field(0.5, ge=0.05, le=3)
    """Every train can brake this hard."""

    @property
    def speed_m_s(self) -> float:
        return motion.m_s(self.speed_kmh)

    @property
    def walking_m_s(self) -> float:
        """Beams take what is no faster than this for a herd, unless that is a train's pace here."""
        return min(HERD_M_S, self.speed_m_s / 2)

    @property
    def braking_distance_m(self) -> float:
        return motion.braking_distance_m(self.speed_m_s, self.braking_m_s2)

    def least_time_s(self, distance_m: float, speed_m_s: float) -> float:
        return motion.least_time_s(distance_m, speed_m_s, self.acceleration_m_s2, self.speed_m_s)


class Track(Settings):
    """A track, running west to east."""

    trains_from: OneOrMore[Side] = Field(SIDES, min_length=1)
    """The sides that trains come from."""


class Signal(Settings):
    """A signal for train drivers."""

    type: Literal["home", "distant", "repeater"] = "home"
    """Trains stop at a home. A repeater copies it; a distant shows caution until it clears."""
    track: int = 1
    """The track that it applies to."""
    side: Side
    """The side of the road that it stands on, facing trains from that side."""
    distance_m: float = Field(gt=0, le=20_000)
    """From the middle of the road."""
    sighting_m: float = Field(300, ge=10, le=2000)
    """How far before it a driver can read it."""
    station: Name = "train-warning"
    """The station that it is wired to."""
    lever: int | None = None
    """At a site with a lever frame, the lever that must be pulled for it."""
    proved: bool = False
    """Each of its relays is read back by an input, so that a welded or dead one is found."""


class Arms(Settings):
    """The entry arms or the exit arms, driven and proved as a pair."""

    drive: Literal["gravity", "motor"] = "gravity"
    """Without power, gravity entry arms fall, gravity exit arms rise, and motors stay put."""
    lower_s: float = Field(8, ge=1, le=60)
    """The time that they take to come down."""
    raise_s: float = Field(8, ge=1, le=60)
    """The time that they take to go up."""
    overrun_s: float = Field(4, gt=0, le=60)
    """Arms this late are jammed: an alarm is raised and a motor is switched off."""
    retry_s: float = Field(10, ge=1, le=3600)
    """A jammed motor rests this long before it tries again."""


class Pause(Settings):
    """Motor-driven entry arms that wait for an obstacle early in their travel."""

    steps: int = Field(16, ge=1, le=1000)
    """The travel is divided into this many equal steps."""
    during_first: int = Field(8, ge=1, le=1000)
    """An obstacle pauses the arms during this many of them."""
    look_again_s: float = Field(2, gt=0, le=60)
    """A pause lasts this long before the sensor is read again."""


class Barrier(Settings):
    """What protects the road."""

    entry: Arms = Arms()
    """The arms across the lanes that lead onto the crossing."""
    exit: Arms | None = None
    """The arms across the lanes that lead off it. They need an obstacle sensor."""
    obstacle_sensor: bool = False
    """A sensor that proves the danger zone clear."""
    pause: Pause | None = None
    """Pause the entry arms for an obstacle. This needs train signals."""
    second_train_sign: bool = False
    """A sign that says another train is coming."""
    green_light: bool = False
    """A green road light while the road is open."""
    proved: bool = False
    """Each output is read back by an input, and each limit switch is a contact of its own."""


Preset = Literal["us", "uk"]
PRESETS: dict[str, dict[str, float]] = {
    "us": {"warning_s": 20, "arms_down_s": 5, "amber_s": 0, "red_s": 3},
    "uk": {"warning_s": 27, "amber_s": 3, "red_s": 5, "least_open_s": 10, "shut_alarm_s": 180},
}


class Timing(Settings):
    """The closing sequence and the time-outs."""

    preset: Preset | None = None
    """Start from US or UK practice. Any key that is also given takes its place."""
    warning_s: float = Field(27, ge=20, le=300)
    """The least warning that the road gets before a train."""
    arms_down_s: float = Field(5, ge=5, le=60)
    """The least time that the arms are down before a train."""
    amber_s: float = Field(3, ge=0, le=10)
    """Steady amber, before the reds."""
    red_s: float = Field(4, ge=3, le=30)
    """Flashing reds, before the arms start down."""
    clear_delay_s: float = Field(2, ge=0, le=120)
    """The wait between a train leaving and the road opening."""
    least_open_s: float = Field(10, ge=0, le=120)
    """The arms stay down for a second train unless the road could open for this long."""
    close: Literal["last-safe-moment", "strike-in"] = "last-safe-moment"
    """Close when the train could be near enough to need it, or as soon as it is detected."""
    overdue_s: float = Field(120, ge=30, le=3600)
    """A train that passes no sensor for this long, with the road shut for it, loses its signal."""
    approach_locking_s: float = Field(120, ge=30, le=3600)
    """The road stays shut this long after a signal is taken back from a train."""
    shut_alarm_s: float = Field(180, ge=30, le=3600)
    """A road shut for longer raises an alarm."""
    heartbeat_s: float = Field(0.25, ge=0.05, le=0.3)
    """How often each station repeats its state."""
    lease_s: float = Field(0.95, ge=0.2, le=1)
    """How long a message on a wire counts for, from the moment that it proves."""

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return PRESETS.get(str(given.get("preset")), {}) | given

    @property
    def standing_s(self) -> float:
        """An input that should have changed, and has not for this long, may be stuck."""
        return max(1, self.lease_s)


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
