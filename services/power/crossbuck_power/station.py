"""Putting a supply's watcher together."""

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.host import Host
from crossbuck_power import sensors
from crossbuck_power.gauge import Gauge
from crossbuck_power.simulated import SimulatedSupply
from crossbuck_power.watcher import Watcher


def assemble(host: Host, name: str) -> Watcher:
    site, broker, clock = host.site, host.broker_of(name), Clock(host.speed)
    supply = site.power[name]
    if host.field:
        model = SimulatedSupply(supply)
        gauge = Gauge(model.battery)
        return Watcher(site, name, gauge, sensors.simulated(model, gauge, clock), broker, None)
    pins = host.pins(name, clock)
    return Watcher(site, name, Gauge(supply.battery), sensors.real(supply.sensor), broker, pins)
