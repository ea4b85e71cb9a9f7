"""Whether something outside each station drops its outputs when it dies or hangs."""

from crossbuck.files.problems import Faults
from crossbuck.site.barrier import pins
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck.site.pins.modules import Modbus, Module, identity

WARNINGS = pins.WARNINGS


def faults(site: Site, wired: dict[Pin, Module]) -> Faults:
    lease_s = site.timing.lease_s
    for name, module in site.pins.modules.items():
        key = ("pins", "modules", name, "watchdog_s")
        if isinstance(module, Modbus) and module.watchdog_s:
            if module.watchdog_s > lease_s:
                yield key, f"outputs must drop within a lease: set the module to {lease_s:g} s"
            elif module.watchdog_s < module.timeout_s:
                yield key, f"it could trip between requests: it must span {module.timeout_s:g} s"
    covered = {*site.pins.heartbeats, *site.nodes, *site.power}
    for pin, module in wired.items():
        permits = pin.direction == "out" and pin.name not in WARNINGS
        if permits and pin.station not in covered and (why := _holds_on(pin, module, wired)):
            covered.add(pin.station)
            message = f"{pin.name} would stay on if {pin.station} died, as {why}"
            mend = "give this pin an address, and wire it to a watchdog relay"
            yield ("pins", "addresses", heartbeat_pin(pin.station)), f"{message}: {mend}"


def _holds_on(pin: Pin, module: Module, wired: dict[Pin, Module]) -> str | None:
    if not isinstance(module, Modbus):
        return "a GPIO line keeps its level"
    if not module.watchdog_s:
        return "its module has no watchdog_s"
    own = identity(module, pin.station)
    for other, its_module in wired.items():
        if other.station != pin.station and identity(its_module, other.station) == own:
            return f"{other.station} would go on feeding the module's watchdog"
    return None
