"""Whether each pin's hardware is quick enough for the shortest thing that happens on it.

A level that lasts a polled module's `timeout_s` is seen, or else the input fails.
Topics need no check, because an `mqtt` module publishes every edge, in order.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from crossbuck.files.problems import Faults
from crossbuck.site import layout, wiring
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins.modules import LEAST_POLL_S, Gpio, Iio, ModbusRtu, ModbusTcp, Module
from crossbuck.site.pins.requests import of_module

ROUNDS_A_TIMEOUT = 3
"""One reading, the next, and room for a request to be repeated."""


class Brief(NamedTuple):
    lasts_s: float
    what: str


def faults(site: Site, wired: dict[Pin, Module]) -> Faults:
    yield from _timeouts(site, wired)
    briefs = dict(_briefs(site))
    told = set()
    for pin, module in wired.items():
        device, brief = pin.name.rpartition(".")[0], briefs.get(pin.name)
        if brief and device not in told and (fault := _too_slow(site, pin, module, brief)):
            told.add(device)
            yield ("pins", "addresses", pin.name), fault
    yield from _pairs(site, briefs)


def _briefs(site: Site) -> Iterator[tuple[str, Brief]]:
    at_speed = f"at {site.line.speed_kmh:g} km/h"
    for name, sensor in site.sensors.items():
        if shortest := sensor.shortest(not site.signals and name in layout.strike_ins(site)):
            lasts_s, debounce = shortest.metres / site.line.speed_m_s, _ms(sensor.sensing_s)
            what = (
                f"{shortest.what} for {_ms(lasts_s)} {at_speed}, of which debounce takes {debounce}"
            )
            for head in wiring.head_pins(name, sensor):
                yield head, Brief(lasts_s - sensor.sensing_s, what)
    for pin in wiring.pins(site):
        if pin.shortest_s:
            yield pin.name, Brief(pin.shortest_s, f"a level lasts {_ms(pin.shortest_s)} {at_speed}")
        if pin.pulse_s:
            yield pin.name, Brief(pin.pulse_s, f"a pulse must end after {_ms(pin.pulse_s)}")


def _too_slow(site: Site, pin: Pin, module: Module, brief: Brief) -> str | None:
    name = site.pins.module_name(pin.name)
    if isinstance(module, Iio):
        return f"{brief.what}, and {name} averages its samples: use a `register`"
    grain_s = module.grain_s if isinstance(module, Gpio) else module.timeout_s
    if grain_s <= brief.lasts_s:
        return None
    mend = "use the computer's own GPIO"
    if isinstance(module, Gpio) and not module.expander:
        mend = "lower debounce_s, or widen the spacing"
    elif not isinstance(module, Gpio):
        least_s = LEAST_POLL_S + ROUNDS_A_TIMEOUT * _round_s(site, pin, module)
        can_be_met = brief.lasts_s >= least_s
        shorter = f"lower its timeout_s to {math.floor(brief.lasts_s * 1000) / 1000:g}"
        mend = shorter if can_be_met else "use `mqtt`" if pin.analogue else mend
    return f"{brief.what}, and {name} can take {_ms(grain_s)}: {mend}"


def _pairs(site: Site, briefs: dict[str, Brief]) -> Faults:
    """Direction comes from the order of two inputs' edges, which two modules would not keep."""
    firsts: dict[str, str] = {}
    for pin in wiring.pins(site):
        is_placed = site.pins.module_of(pin.name) or site.pins.is_topic(pin.name)
        if pin.name in briefs and pin.direction == "in" and not pin.analogue and is_placed:
            first = firsts.setdefault(pin.name.rpartition(".")[0], pin.name)
            if site.pins.module_name(first) != site.pins.module_name(pin.name):
                message = f"its edges must keep their order with {first}: use one module for both"
                yield ("pins", "addresses", pin.name), message


def _timeouts(site: Site, wired: dict[Pin, Module]) -> Faults:
    needs_s: dict[str, float] = {}
    uses = {(site.pins.module_name(pin.name) or "", pin.station): pin for pin in wired}
    for (name, _), pin in uses.items():
        module = wired[pin]
        if isinstance(module, Iio):
            needs_s[name] = ROUNDS_A_TIMEOUT * module.window_s
        elif not isinstance(module, Gpio):
            least_s = module.poll_s + ROUNDS_A_TIMEOUT * _round_s(site, pin, module)
            needs_s[name] = max(needs_s.get(name, 0), least_s)
    for name, least_s in needs_s.items():
        module, least_s = site.pins.modules[name], math.ceil(round(least_s * 1000, 6)) / 1000
        if module.delay_s < least_s:
            other = "window_s" if isinstance(module, Iio) else "poll_s"
            message = f"it would often be lost: raise this to {least_s:g}, or lower {other}"
            yield ("pins", "modules", name, "timeout_s"), message


def _round_s(site: Site, pin: Pin, module: ModbusTcp | ModbusRtu) -> float:
    """To read a pin's module once, and every other that the station has on the same line."""
    return sum(
        of_module(site, name, pin.station).round_s(module)
        for name, other in site.pins.modules.items()
        if other is module or (isinstance(other, ModbusRtu) and other.port == module.port)
    )


def _ms(seconds: float) -> str:
    return f"{round(seconds * 1000, 1):g} ms"
