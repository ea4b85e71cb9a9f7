"""The driver for a station's pins, and a look at its hardware that drives nothing."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.pins.guard import Guard
from crossbuck.runtime.pins.link import Link, Trouble
from crossbuck.runtime.pins.mqtt import MqttPins
from crossbuck.runtime.pins.sim import SimPins
from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pins.modules import Gpio, Iio, ModbusRtu

if TYPE_CHECKING:
    from crossbuck.runtime.pins.modbus_bus import Bus

Ignore = Callable[[str], None]


def driver_for(site: Site, station: str, broker: str, clock: Clock, ignore: Ignore) -> Driver:
    """`broker` is the station's own. Nothing is touched until the driver runs."""
    return _guarded(site, list(_links(site, station, broker, clock, ignore)), clock)


def simulated(site: Site, station: str, field: tuple[str, int], clock: Clock) -> Driver:
    return _guarded(site, [SimPins(station, field, clock, wiring.pins(site, station))], clock)


async def probe(site: Site, station: str, broker: str) -> list[Trouble]:
    """What is wrong with a station's hardware, as seen from this computer."""
    troubles = []
    for link in _links(site, station, broker, Clock(), lambda _: None):
        try:
            troubles += await link.probe()
        except Trouble as trouble:
            troubles.append(trouble)
    return troubles


def _guarded(site: Site, links: list[Link], clock: Clock) -> Driver:
    return Guard(links, site.timing.lease_s / clock.speed)


def _links(site: Site, station: str, broker: str, clock: Clock, ignore: Ignore) -> Iterator[Link]:
    """Each driver is imported only by a station that uses it."""
    own, addresses = wiring.pins(site, station), site.pins.addresses
    if any(site.pins.is_topic(pin.name) for pin in own):
        yield MqttPins(site, station, site.pins.broker or broker, clock, ignore)
    buses: dict[str, Bus] = {}
    for name, module in site.pins.modules.items():
        if not (pins := [pin for pin in own if site.pins.module_name(pin.name) == name]):
            continue
        if isinstance(module, Gpio):
            from crossbuck.runtime.pins.gpio import GpioPins

            yield GpioPins(name, module, pins, addresses, clock)
        elif isinstance(module, Iio):
            from crossbuck.runtime.pins.iio import IioPins

            yield IioPins(name, module, pins, addresses, clock)
        else:
            from crossbuck.runtime.pins import modbus, modbus_bus

            shared_by = module.port if isinstance(module, ModbusRtu) else name
            bus = buses.setdefault(shared_by, modbus_bus.Bus(module))
            yield modbus.ModbusPins(name, module, pins, addresses, clock, bus)
