"""The messages of a crossing at rest, for tests to change one thing at a time."""

import itertools
import time

from crossbuck.site import layout
from crossbuck.site.agreement import fingerprint
from crossbuck.vital import wire
from crossbuck.vital.messages import (
    BarrierState,
    CameraState,
    CoordinatorState,
    DetectorState,
    LeverFrameState,
    LeverState,
    Message,
    SensorState,
    TrackState,
    TrainWarningState,
)
from crossbuck.vital.reasons import Reason, Why
from crossbuck_monitor.demo_messages import FieldView, YardView

_seq = itertools.count(1)


def quiet_states(site):
    ways = [way.name for way in layout.approaches(site) if way.signals]
    states = {
        "coordinator": CoordinatorState(
            road_may_open=True,
            aspects=dict.fromkeys(ways, "stop"),
            island="clear",
            tracks={
                number: TrackState(
                    status="in-order",
                    sections=["clear"] * (len(layout.sensors_along(site, number)) - 1),
                )
                for number in site.tracks
            },
            held_because=dict.fromkeys(ways, Reason(Why.NO_TRAIN)),
        ),
        "barrier": BarrierState(
            protected=False,
            phase="open",
            entry="up",
            exit="up" if site.barrier.exit else None,
            zone="clear" if site.watches_zone else None,
        ),
    }
    for station in site.stations_in("detector"):
        own = [name for name, sensor in site.sensors.items() if sensor.station == station]
        states[station] = DetectorState(sensors=dict.fromkeys(own, SensorState()))
    for station in site.stations_in("train-warning"):
        states[station] = TrainWarningState(
            aspects=dict.fromkeys(site.signals, "stop"),
            held_because=dict.fromkeys(site.signals, Reason(Why.NO_TRAIN)),
        )
    if site.camera:
        states["camera"] = CameraState(verdict="clear")
    if frame := site.lever_frame:
        states["lever-frame"] = LeverFrameState(
            levers={
                n: LeverState(position="normal", green=n in frame.points) for n in frame.levers
            },
            points=dict.fromkeys(frame.points, "normal"),
        )
    return states


def quiet_field(site):
    yard = None
    if frame := site.lever_frame:
        levers, points = dict.fromkeys(frame.levers, 0), dict.fromkeys(frame.points, 0)
        yard = YardView(levers=levers, points=points, automatic=False, engine=None)
    return FieldView(
        t_s=0,
        trains=(),
        arms={"entry": 0, "exit": 0},
        lights="off",
        aspects=dict.fromkeys(site.signals, "stop"),
        obstacle=False,
        jammed=False,
        killed=(),
        violations=(),
        yard=yard,
    )


def payload(of_site, sender, state, **changes):
    fields = {
        "site": fingerprint(of_site),
        "station": sender,
        "boot": 1,
        "seq": next(_seq),
        "clock_ms": int(time.monotonic() * 1000),
        "echo": {},
        "state": state,
    }
    return wire.encode(Message(**fields | changes))
