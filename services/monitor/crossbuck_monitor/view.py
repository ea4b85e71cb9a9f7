"""What the page is sent: the site's plan once, then snapshots. `None` means unknown."""

from typing import Any

from crossbuck.site import layout
from crossbuck.site.model import Site
from crossbuck.vital.messages import (
    ArmPosition,
    BarrierState,
    CoordinatorState,
    DetectorState,
    TrainWarningState,
)
from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck_monitor import cabs, explain, levers, power, radio
from crossbuck_monitor.watch import Moment

Json = dict[str, Any]

# A barrier proves only the two ends of the travel, so all between is drawn half way.
TRAVEL: dict[ArmPosition, float] = {"up": 0, "down": 1}
HALF_WAY = 0.5


def plan(site: Site, *, demo: bool, speed: float) -> Json:
    """What never changes. It leaves out the brokers' addresses, which may hold passwords."""
    return {
        "name": site.name,
        "title": site.title,
        "demo": demo,
        "speed": speed,
        "road_width_m": site.road_width_m,
        "exit_arms": site.barrier.exit is not None,
        "green_light": site.barrier.green_light,
        "tracks": [
            {
                "number": number,
                "sensors": [
                    {"name": name, **site.sensors[name].model_dump(include={"type", "at_m"})}
                    for name in layout.sensors_along(site, number)
                ],
            }
            for number in sorted(site.tracks)
        ],
        "approaches": [
            {
                "name": approach.name,
                "track": approach.track,
                "side": approach.side,
                "signals": [
                    {"name": name, "type": signal.type, "distance_m": signal.distance_m}
                    for name, signal in approach.signals.items()
                ],
            }
            for approach in layout.approaches(site)
        ],
        "stations": list(site.stations),
        "radio": radio.plan(site),
        "power": list(site.power),
        "lever_frame": levers.plan(site),
        "train_stop": cabs.plan(site),
    }


def snapshot(moment: Moment) -> Json:
    site = moment.site
    coordinator = moment.state_of(COORDINATOR, CoordinatorState)
    tracks = coordinator.tracks if coordinator else {}
    return {
        "broker": moment.connected,
        "road": _road(moment),
        "alarms": [alarm._asdict() for alarm in explain.alarms(moment)],
        "tracks": {n: tracks[n].model_dump() if n in tracks else None for n in site.tracks},
        "sensors": {name: _sensor(moment, name) for name in site.sensors},
        "signals": {name: _aspect(moment, name) for name in site.signals},
        "held_because": {a.name: explain.why_held(moment, a) for a in layout.approaches(site)},
        "stations": {name: _station(moment, name) for name in moment.health},
        "radio": radio.snapshot(site, moment.radio),
        "power": power.snapshot(moment),
        "lever_frame": levers.snapshot(moment),
        "cabs": cabs.snapshot(moment),
        "field": moment.field.model_dump() if moment.field else None,
    }


def _road(moment: Moment) -> Json:
    barrier = moment.state_of(BARRIER, BarrierState)
    coordinator = moment.state_of(COORDINATOR, CoordinatorState)
    headline = explain.headline(moment)
    return {
        "state": headline.state,
        "headline": headline.text,
        "because": explain.why_road(moment),
        "facts": explain.facts(moment),
        "second_train": any(state.second_train for state in (barrier, coordinator) if state),
        "arms": _arms(barrier) if barrier else None,
        "lights": _lights(barrier) if barrier else None,
        "obstacle": barrier.zone == "obstacle" if barrier else None,
    }


def _arms(barrier: BarrierState) -> dict[str, float]:
    positions = {"entry": barrier.entry, "exit": barrier.exit}
    return {name: TRAVEL.get(at, HALF_WAY) for name, at in positions.items() if at}


def _lights(barrier: BarrierState) -> str:
    if barrier.phase == "amber":
        return "amber"
    return "red" if barrier.reds_lit else "off"


def _sensor(moment: Moment, name: str) -> Json | None:
    detector = moment.state_of(moment.site.sensors[name].station, DetectorState)
    sensor = detector.sensors.get(name) if detector else None
    if not sensor:
        return None
    if sensor.failed:
        state = "failed"
    elif sensor.unsure:
        state = "unsure"
    else:
        state = "occupied" if sensor.occupied else "clear"
    return {"state": state, "east": sensor.east, "west": sensor.west}


def _aspect(moment: Moment, name: str) -> str | None:
    station = moment.state_of(moment.site.signals[name].station, TrainWarningState)
    return station.aspects.get(name) if station else None


def _station(moment: Moment, name: str) -> Json:
    message = moment.messages.get(name)
    return {
        "health": moment.health[name],
        "quiet_s": moment.quiet_s.get(name),
        "faults": [fault.text for fault in message.faults] if message else [],
        "ignored": message.ignored if message else None,
        "ignored_by_monitor": moment.ignored_here[name],
    }
