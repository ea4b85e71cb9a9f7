"""What a site's pins ask of the hardware, which `check` can tell but cannot prove."""

from collections import defaultdict
from collections.abc import Iterator

from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck.site.pins.modules import Modbus, ModbusRtu, ModbusTcp


def notes(site: Site) -> Iterator[str]:
    pins, timing = site.pins, site.timing
    if any(pins.is_topic(pin.name) for pin in wiring.pins(site)):
        yield (
            f"The I/O module must repeat each input within {pins.timeout_s:g} s, and drop any "
            f"output that is not repeated within {timing.lease_s:g} s."
        )
        if pins.broker is None:
            yield (
                "The pins share the stations' broker, so an outage of it blinds the detectors and "
                "needs a reset. Set pins.broker to avoid that."
            )
    for pin in wiring.pins(site):
        if pin.analogue and pins.is_topic(pin.name) and pin.name.partition(".")[0] in site.sensors:
            yield (
                f"The I/O module must stop publishing {pin.name} when its wire is cut, or that "
                "reads as still ground."
            )
    measures = any(sensor.times_trains for sensor in site.sensors.values())
    if measures and not pins.times_edges:
        over = "over MQTT" if pins.driver == "mqtt" else "unless every pin is on a computer's GPIO"
        yield f"Speeds cannot be timed {over}, so every train is taken at line speed."
    for station in pins.heartbeats:
        yield (
            f"{heartbeat_pin(station)} pulses every {timing.heartbeat_s:g} s. Its watchdog relay "
            f"must cut the power to {station}'s outputs within {timing.lease_s:g} s of the last."
        )
    for name, module in pins.modules.items():
        if isinstance(module, Modbus) and module.watchdog_s:
            yield (
                f"Set {name} itself to switch every coil off after {module.watchdog_s:g} s with no "
                "request, and at power-on. Nothing else may poll it."
            )
    for stations, place in used_twice(site).items():
        yield f"{' and '.join(stations)} each use {place}, so they need computers of their own."


def used_twice(site: Site) -> dict[tuple[str, ...], str]:
    """Stations that cannot share a computer, with one line or port that they all use."""
    users: dict[str, dict[str, None]] = defaultdict(dict)
    for pin in wiring.pins(site):
        module = site.pins.module_of(pin.name)
        if isinstance(module, ModbusRtu):
            users[module.port][pin.station] = None
        elif module and not isinstance(module, ModbusTcp):
            users[f"{site.pins.addresses[pin.name]} of {module}"][pin.station] = None
    return {tuple(stations): place for place, stations in users.items() if len(stations) > 1}
