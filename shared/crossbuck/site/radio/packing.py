"""A station's state in a few bytes. Both ends have the site file, so no name is sent.

Only what a peer acts on, or the page cannot work out, crosses the radio. The orders of the choices
here are part of the frame's format.
"""

import math

from crossbuck.site import layout, links, wiring
from crossbuck.site.model import Site
from crossbuck.site.radio.bits import Reader, Writer
from crossbuck.site.train_stop.pins import BRAKE_OFF
from crossbuck.vital.messages import (
    ArmPosition,
    Aspect,
    BarrierState,
    CabMode,
    CabState,
    CoordinatorState,
    DetectorState,
    Island,
    Phase,
    SensorState,
    State,
    TrainWarningState,
    Zone,
)
from crossbuck.vital.read_back import FAULTS
from crossbuck.vital.reasons import Reason, Why
from crossbuck.vital.wire import Ignored

ASPECTS: tuple[Aspect, ...] = ("stop", "caution", "proceed")
ISLANDS: tuple[Island, ...] = ("unknown", "occupied", "clear")
ZONES: tuple[Zone | None, ...] = ("unknown", "obstacle", "clear", None)
ARMS: tuple[ArmPosition, ...] = ("between", "up", "lowering", "down", "raising")
PHASES: tuple[Phase, ...] = (
    "halted",
    "open",
    "amber",
    "red",
    "lowering",
    "down",
    "releasing",
    "raising",
)
BARRIER_ALARMS = (
    Reason(Why.ARMS_JAMMED, "entry"),
    Reason(Why.ARMS_JAMMED, "exit"),
    Reason(Why.LIGHTS_DARK),
    Reason(Why.OBSTACLE),
    Reason(Why.ZONE_UNKNOWN),
)
NEAREST = {
    Reason(Why.SWITCH_STUCK, f"{arms}.{end}"): Reason(Why.ARMS_JAMMED, arms)
    for arms in ("entry", "exit")
    for end in ("up", "down")
} | {Reason(Why.GUARD_OVERRULES): Reason(Why.ARMS_JAMMED, "entry")}
"""Version 1 has no bit for these, so each goes as another, unless the barrier is `proved`."""
CAB_MODES: tuple[CabMode, ...] = ("stopped", "emergency", "slowing", "creeping", "running")
STEPS_PER_M_S = 10
FASTEST_M_S = 100


class Packer:
    """For one station."""

    def __init__(self, site: Site, station: str) -> None:
        self.role = site.stations[station]
        self._station = station
        self._homes = [None, *sorted(n for n, s in site.signals.items() if s.type == "home")]
        # A coordinator must not take an unreported signal to be at stop, nor a cab to be clear.
        at_hub = links.node_of(site, station) == links.hub(site)
        self._unreported: Aspect = "stop" if site.cabs and at_hub else "proceed"
        self._sensors = sorted(n for n, s in site.sensors.items() if s.station == station)
        self._signals = sorted(n for n, s in site.signals.items() if s.station == station)
        self._approaches = sorted(way.name for way in layout.approaches(site) if way.signals)
        self._proved = [name for name in self._signals if site.signals[name].proved]
        proofs = [pin.name for pin in wiring.pins(site, station) if pin.reads_back]
        self._alarms = sorted(Reason(why, pin) for pin in proofs for why in FAULTS.values())
        if self.role == "barrier":
            self._alarms += [*(NEAREST if site.barrier.proved else ()), *BARRIER_ALARMS]
        if self.role == "train-stop" and site.train_stop and site.train_stop.proved:
            self._alarms.append(Reason(Why.BRAKE_FAILED, f"{station}.{BRAKE_OFF}"))
            self._alarms += [Reason(why, station) for why in (Why.BUTTON_STUCK, Why.NOT_STORING)]

    def write(self, out: Writer, state: State) -> None:
        match state:
            case DetectorState():
                for name in self._sensors:
                    _write_sensor(out, state.sensors.get(name) or SensorState(failed=True))
            case CoordinatorState():
                out.flag(state.road_may_open)
                out.flag(state.second_train)
                out.choice(state.island, ISLANDS)
                for name in self._approaches:
                    out.choice(state.aspects.get(name, "stop"), ASPECTS)
            case BarrierState():
                _write_barrier(out, state)
                self._write_alarms(out, state.alarms)
            case TrainWarningState():
                for name in self._signals:
                    out.choice(state.aspects.get(name, self._unreported), ASPECTS)
                for name in self._proved:
                    out.choice(state.meant.get(name), (*ASPECTS, None))
                self._write_alarms(out, state.alarms)
            case CabState():
                self._write_cab(out, state)

    def read(self, data: Reader) -> State:
        match self.role:
            case "detector":
                return DetectorState(sensors={name: _read_sensor(data) for name in self._sensors})
            case "coordinator":
                return CoordinatorState(
                    road_may_open=data.flag(),
                    second_train=data.flag(),
                    island=data.choice(ISLANDS),
                    aspects={name: data.choice(ASPECTS) for name in self._approaches},
                )
            case "barrier":
                return _read_barrier(data).model_copy(update={"alarms": self._read_alarms(data)})
            case "train-warning":
                return TrainWarningState(
                    aspects={name: data.choice(ASPECTS) for name in self._signals},
                    meant={n: a for n in self._proved if (a := data.choice((*ASPECTS, None)))},
                    alarms=self._read_alarms(data),
                )
            case "train-stop":
                return self._read_cab(data)
        raise Ignored("malformed")  # `check` keeps the other roles beside their peers

    def _write_alarms(self, out: Writer, alarms: tuple[Reason, ...]) -> None:
        sent = {alarm if alarm in self._alarms else NEAREST.get(alarm) for alarm in alarms}
        for alarm in self._alarms:
            out.flag(alarm in sent)

    def _read_alarms(self, data: Reader) -> tuple[Reason, ...]:
        return tuple(alarm for alarm in self._alarms if data.flag())

    def _write_cab(self, out: Writer, cab: CabState) -> None:
        out.choice(cab.mode, CAB_MODES)
        out.choice(cab.signal if cab.signal in self._homes else None, self._homes)
        out.choice(cab.aspect, (*ASPECTS, None))
        out.number_or_none(None if cab.to_signal_m is None else abs(cab.to_signal_m))
        for number in (cab.speed_kmh, cab.power_step, cab.late_stops):
            out.number(number)
        whys = {alarm.why for alarm in cab.alarms if alarm not in self._alarms}
        for flag in ((cab.to_signal_m or 0) < 0, cab.braking, cab.may_restart):
            out.flag(flag)
        out.flag(Why.TOO_LATE_TO_STOP in whys)
        out.flag(bool(whys - {Why.TOO_LATE_TO_STOP}))  # for any alarm with no flag of its own
        self._write_alarms(out, cab.alarms)

    def _read_cab(self, data: Reader) -> CabState:
        mode, signal = data.choice(CAB_MODES), data.choice(self._homes)
        aspect, away_m = data.choice((*ASPECTS, None)), data.number_or_none()
        speed_kmh, power_step, late_stops = data.number(), data.number(), data.number()
        sign = -1 if data.flag() else 1
        alarms = Reason(Why.TOO_LATE_TO_STOP, signal or ""), Reason(Why.CAB_LOST, self._station)
        return CabState(
            mode=mode,
            signal=signal,
            aspect=aspect,
            to_signal_m=away_m and sign * away_m,
            speed_kmh=speed_kmh,
            power_step=power_step,
            late_stops=late_stops,
            braking=data.flag(),
            may_restart=data.flag(),
            alarms=(*(alarm for alarm in alarms if data.flag()), *self._read_alarms(data)),
        )


def _write_sensor(out: Writer, sensor: SensorState) -> None:
    for flag in (sensor.occupied, sensor.failed, sensor.unsure):
        out.flag(flag)
    for count in (sensor.east, sensor.west, sensor.lapses, sensor.doubts):
        out.number(count)
    # A speed is rounded up, and one that is left out is taken as line speed.
    speed_m_s = math.inf if sensor.speed_m_s is None else sensor.speed_m_s
    out.number_or_none(math.ceil(speed_m_s * STEPS_PER_M_S) if speed_m_s < FASTEST_M_S else None)


def _read_sensor(data: Reader) -> SensorState:
    return SensorState(
        occupied=data.flag(),
        failed=data.flag(),
        unsure=data.flag(),
        east=data.number(),
        west=data.number(),
        lapses=data.number(),
        doubts=data.number(),
        speed_m_s=None if (steps := data.number_or_none()) is None else steps / STEPS_PER_M_S,
    )


def _write_barrier(out: Writer, state: BarrierState) -> None:
    for flag in (state.protected, state.reds_lit, state.bell, state.second_train):
        out.flag(flag)
    out.choice(state.phase, PHASES)
    out.choice(state.entry, ARMS)
    out.choice(state.exit, (*ARMS, None))
    out.choice(state.zone, ZONES)


def _read_barrier(data: Reader) -> BarrierState:
    return BarrierState(
        protected=data.flag(),
        reds_lit=data.flag(),
        bell=data.flag(),
        second_train=data.flag(),
        phase=data.choice(PHASES),
        entry=data.choice(ARMS),
        exit=data.choice((*ARMS, None)),
        zone=data.choice(ZONES),
    )
