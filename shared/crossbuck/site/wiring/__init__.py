"""Every pin of a site. Pins are energised to permit, so a cut wire reads as danger."""

from collections.abc import Iterable, Iterator

from crossbuck.site.model import BARRIER, Arms, Signal, Site
from crossbuck.site.pins import heartbeat_pin
from crossbuck.site.radio import E32
from crossbuck.site.sensors import Geophones, Sensor
from crossbuck.site.wiring import cab as cab
from crossbuck.site.wiring import levers as levers
from crossbuck.site.wiring.pin import Direction as Direction
from crossbuck.site.wiring.pin import Pin as Pin
from crossbuck.site.wiring.pin import read_back as read_back

REDS_OFF = "road.reds-off"
AMBER = "road.amber"
GREEN = "road.green"
BELL = "road.bell"
SECOND_TRAIN = "road.second-train"
REDS_LIT = "road.reds-lit"
ZONE_CLEAR = "road.zone-clear"
WARNINGS = (AMBER, BELL, SECOND_TRAIN)
"""Outputs that permit nothing, and do no harm if they are left on."""


def head_pins(name: str, sensor: Sensor) -> tuple[str, ...]:
    """A sensor's inputs, from west to east."""
    reading = "mm-s" if isinstance(sensor, Geophones) else "clear"
    if getattr(sensor, "heads", 2) == 1:
        return (f"{name}.{reading}",)
    return f"{name}.west-{reading}", f"{name}.east-{reading}"


def sensor_pins(site: Site, names: Iterable[str]) -> list[str]:
    return [pin for name in names for pin in head_pins(name, site.sensors[name])]


def extras_pin(supply: str) -> str:
    return f"{supply}.extras"


def pins(site: Site, station: str | None = None) -> list[Pin]:
    """The pins of one station, or of all."""
    found = [pin for name, sensor in site.sensors.items() for pin in _heads(name, sensor)]
    found += _barrier_pins(site)
    for name, signal in site.signals.items():
        relays = list(_signal_pins(name, signal))
        found += [*relays, *map(read_back, relays)] if signal.proved else relays
    if site.lever_frame:
        found += levers.pins(site.lever_frame)
    if stop := site.train_stop:
        found += [pin for name in stop.cabs for pin in cab.pins(name, stop, site.line.speed_m_s)]
    if isinstance(site.radio, E32):
        found += [pin for node in site.nodes for pin in _e32_pins(node)]
    meaning = "1 powers what safety does not need; 0 sheds it"
    found += [Pin(extras_pin(name), name, "out", meaning) for name in site.power]
    meaning = "toggles while the logic runs; a watchdog relay cuts the outputs' power when it stops"
    found += [Pin(heartbeat_pin(name), name, "out", meaning) for name in site.pins.heartbeats]
    return [pin for pin in found if station in (None, pin.station)]


def _heads(name: str, sensor: Sensor) -> Iterator[Pin]:
    meaning = {
        "beam": "1 while light reaches this receiver; 0 while a train breaks the beam",
        "axle-counter": "1 while this head is free; 0 while a wheel covers it",
        "markers": "1 while this head is free; 0 while a marker covers it",
        "geophones": "ground velocity in mm/s, as a decimal number",
    }[sensor.type]
    for pin in head_pins(name, sensor):
        yield Pin(pin, sensor.station, "in", meaning, analogue=isinstance(sensor, Geophones))


def _barrier_pins(site: Site) -> list[Pin]:
    found = [*_road_pins(site), *_arm_pins("entry", site.barrier.entry)]
    if site.barrier.exit:
        found += _arm_pins("exit", site.barrier.exit)
    if site.barrier.proved:
        # An amber that is never lit could never be seen to change.
        used = [
            p for p in found if p.direction == "out" and (p.name != AMBER or site.timing.amber_s)
        ]
        found += [read_back(pin, permits=pin.name not in WARNINGS) for pin in used]
    return found


def _road_pins(site: Site) -> Iterator[Pin]:
    yield Pin(REDS_OFF, BARRIER, "out", "1 keeps the reds dark; at 0 they flash through hardware")
    yield Pin(AMBER, BARRIER, "out", "1 lights the amber")
    yield Pin(BELL, BARRIER, "out", "1 sounds the bell")
    if site.barrier.green_light:
        yield Pin(GREEN, BARRIER, "out", "1 lights the road's green")
    if site.barrier.second_train_sign:
        yield Pin(SECOND_TRAIN, BARRIER, "out", "1 lights the second-train sign")
    yield Pin(REDS_LIT, BARRIER, "in", "steadily 1 while the reds are flashing")
    if site.barrier.obstacle_sensor:
        yield Pin(ZONE_CLEAR, BARRIER, "in", "1 while the danger zone is clear")


def _arm_pins(name: str, arms: Arms) -> Iterator[Pin]:
    if arms.drive == "motor":
        yield Pin(f"{name}.raise", BARRIER, "out", f"1 drives the {name} arms up")
        yield Pin(f"{name}.lower", BARRIER, "out", f"1 drives the {name} arms down")
    elif name == "entry":
        meaning = "1 lifts and holds the entry arms; at 0 they fall, once the reds have had 3 s"
        yield Pin("entry.raise", BARRIER, "out", meaning)
    else:
        yield Pin("exit.lower", BARRIER, "out", "1 lowers and holds the exit arms; at 0 they rise")
    for end in ("up", "down"):
        yield Pin(f"{name}.{end}", BARRIER, "in", f"1 while both {name} arms are fully {end}")


def _signal_pins(name: str, signal: Signal) -> Iterator[Pin]:
    if signal.type == "distant":
        yield Pin(f"{name}.proceed", signal.station, "out", "1 shows proceed; 0 shows caution")
        return
    for aspect in ("proceed", "caution"):
        meaning = f"1 shows {aspect}; with both of its pins at 0 the signal shows stop"
        if signal.proved and aspect == "caution":
            meaning = "1 shows caution, unless proceed is 1 too; with both at 0 it shows stop"
        yield Pin(f"{name}.{aspect}", signal.station, "out", meaning)


def _e32_pins(node: str) -> Iterator[Pin]:
    for name in ("m0", "m1"):
        yield Pin(
            f"{node}.{name}", node, "out", f"the E32's {name.upper()}: 1 only to configure it"
        )
    yield Pin(f"{node}.aux", node, "in", "the E32's AUX, which may be left unwired")
