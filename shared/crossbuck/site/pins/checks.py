"""Everything that makes a site's pins unsafe or unworkable."""

from collections.abc import Hashable, Iterable
from difflib import get_close_matches

from crossbuck.files.problems import Faults, Key
from crossbuck.site import topics, wiring
from crossbuck.site.finding import Checks
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins import timing as pin_timing
from crossbuck.site.pins import watchdogs as pin_watchdogs
from crossbuck.site.pins.keys import HEARTBEAT, heartbeat_pin
from crossbuck.site.pins.modules import PLACES, Address, ModbusRtu, Module, identity
from crossbuck.site.pins.notes import notes
from crossbuck.site.pins.requests import MOST_INPUTS, MOST_REGISTERS, of_module
from crossbuck.site.power.pins import extras_pin

MOST_LINES = 64
"""What the kernel gives in one request."""
MOST_SUGGESTIONS = 50
LONGEST_PIN_NAME = 100
FITTING = {
    "an output": ("line", "coil"),
    "an input": ("line", "input"),
    "an analogue input": ("register", "channel"),
}
OPTIONS = {
    "bias": ("line",),
    **dict.fromkeys(("scale", "zero", "least"), ("register", "channel")),
}


def workings(site: Site) -> Faults:
    pins = {pin.name: pin for pin in wiring.pins(site)}
    # A heartbeat is a pin because it has an address, so a misspelt one must not count.
    for name in set(site.pins.heartbeats) - set(site.stations):
        pins.pop(heartbeat_pin(name), None)
    yield from _names(site, pins)
    yield from _topics(site, pins)
    if site.pins.driver == "sim":
        return
    wired: dict[Pin, Module] = {}
    for pin in (pins[name] for name in site.pins.addresses if name in pins):
        faults = list(_address(site, pin))
        yield from faults
        if not faults and (module := site.pins.module_of(pin.name)):
            wired[pin] = module
    yield from _doubles(site, wired)
    yield from _modules(site, wired)
    yield from pin_timing.faults(site, wired)
    yield from pin_watchdogs.faults(site, wired)


def _meant(word: str, known: Iterable[str]) -> str | None:
    matches = get_close_matches(word[:LONGEST_PIN_NAME], list(known), 1, 0.7)
    return matches[0] if matches else None


def _names(site: Site, pins: dict[str, Pin]) -> Faults:
    given: dict[str, Iterable[str]] = {"addresses": site.pins.addresses, "topics": site.pins.topics}
    named = {*site.pins.addresses, *site.pins.topics}
    possible = dict.fromkeys([*pins, *map(heartbeat_pin, site.stations)])
    spare = [name for name in possible if name not in named]
    unknown = [(group, name) for group in given for name in given[group] if name not in possible]
    for count, (group, name) in enumerate(unknown):
        meant = _meant(name, spare) or _meant(name, possible) if count < MOST_SUGGESTIONS else None
        advice = f": did you mean {meant}?" if meant else ""
        if name.endswith(HEARTBEAT) and name.removesuffix(HEARTBEAT) in (*site.nodes, *site.power):
            advice = ": a bridge or a supply permits nothing, and has no heartbeat"
        elif meant in spare:
            spare.remove(meant)  # so that one slip is one problem
        yield ("pins", group, name), f"there is no such pin{advice}"
    if site.pins.driver in ("gpio", "modbus"):
        optional = {f"{node}.aux" for node in site.nodes} | set(map(extras_pin, site.power))
        for pin in (pins[name] for name in spare if name in pins and name not in optional):
            message = f"it needs an address: it is {_kind(pin)} of {pin.station}"
            yield ("pins", "addresses", pin.name), message


def _topics(site: Site, pins: dict[str, Pin]) -> Faults:
    used = [topics.pin(site, name) for name in pins]
    for name, topic in site.pins.topics.items():
        key = ("pins", "topics", name)
        if not (0 < len(topic) <= 256 and topic.isprintable()) or set(topic) & set("+#$"):
            yield key, "a topic has 1 to 256 printable characters, and no '+', '#' or '$'"
        elif name in site.pins.addresses:
            yield key, "it has an address too: keep one of them"
        elif used.count(topic) > 1:
            yield key, "another pin has the same topic"


def _kind(pin: Pin) -> str:
    if pin.direction == "out":
        return "an output"
    return "an analogue input" if pin.analogue else "an input"


def _address(site: Site, pin: Pin) -> Faults:
    key: Key = ("pins", "addresses", pin.name)
    address, modules = site.pins.addresses[pin.name], site.pins.modules
    if len(address.places) != 1:
        yield key, f"give exactly one of {', '.join(PLACES)}"
        return
    [place] = address.places
    if place not in (fitting := FITTING[_kind(pin)]):
        yield (*key, place), f"this pin is {_kind(pin)}: give it `{'` or `'.join(fitting)}`"
        return
    able = [name for name, module in modules.items() if place in module.places]
    if address.module and address.module not in modules:
        meant = _meant(address.module, modules)
        advice = f"did you mean {meant}?" if meant else "add it under pins.modules"
        yield (*key, "module"), f"there is no such module: {advice}"
    elif address.module and address.module not in able:
        yield (*key, place), f"{address.module} is {modules[address.module].type}, with no {place}s"
    elif not able:
        yield key, f"no module has {place}s: add one under pins.modules"
    elif not address.module and len(able) > 1:
        yield key, f"give its `module`: one of {', '.join(able)}"
    for option, places in OPTIONS.items():
        if getattr(address, option) != getattr(Address(), option) and place not in places:
            yield (*key, option), f"this goes only with `{'` or `'.join(places)}`"
    yield from _cut_wire(site, pin, key)


def _cut_wire(site: Site, pin: Pin, key: Key) -> Faults:
    """A dead wire must permit nothing. Only a GPIO input can be pulled either way to see to it."""
    address = site.pins.addresses[pin.name]
    if address.active_low and address.line is None:
        message = "this goes only with `line`, or a dead wire would mean 1: use the other contact"
        yield (*key, "active_low"), message
    is_geophone = pin.analogue and pin.name.partition(".")[0] in site.sensors
    if is_geophone and (address.least or 0) <= 0:
        mend = "give the sensor a live zero, and set this above 0 and below its lowest reading"
        yield (*key, "least"), f"a cut wire would read as still ground: {mend}"
    if address.bias and pin.direction == "out":
        yield (*key, "bias"), "an output has no bias"
    elif address.bias == ("pull-down" if address.active_low else "pull-up"):
        yield (*key, "bias"), "a cut wire would read as 1: leave this out, or change active_low"


def _doubles(site: Site, wired: dict[Pin, Module]) -> Faults:
    users: dict[Hashable, str] = {}
    for pin, module in wired.items():
        place = identity(module, pin.station), str(site.pins.addresses[pin.name])
        if (first := users.setdefault(place, pin.name)) != pin.name:
            yield ("pins", "addresses", pin.name), f"{first} already has {place[1]} of {module}"


def _modules(site: Site, wired: dict[Pin, Module]) -> Faults:
    lines: dict[Hashable, tuple[str, ModbusRtu]] = {}
    for name, module in site.pins.modules.items():
        key = ("pins", "modules", name)
        pins = [pin for pin in wired if site.pins.module_name(pin.name) == name]
        stations = list(dict.fromkeys(pin.station for pin in pins))
        for station in stations:
            requests = of_module(site, name, station)
            if len(requests.inputs) > MOST_INPUTS or len(requests.registers) > MOST_REGISTERS:
                most = f"{MOST_INPUTS} inputs and {MOST_REGISTERS} registers"
                yield key, f"they are read in one go, so keep its pins within {most}"
            if module.type == "gpio" and sum(p.station == station for p in pins) > MOST_LINES:
                yield key, f"{station} can hold {MOST_LINES} lines of a chip at most"
        if not isinstance(module, ModbusRtu):
            continue
        if not (module.port.startswith("/") and module.port.isprintable()):
            yield (*key, "port"), "this is a path, such as /dev/ttyUSB0"
        if not 1 <= module.unit <= 247:
            yield (*key, "unit"), "on a serial line, units go from 1 to 247"
        if len(stations) > 1:
            yield key, f"a serial line has one master, so {' and '.join(stations)} cannot share it"
        for station in stations[:1]:
            first, other = lines.setdefault((station, module.port), (name, module))
            for setting in ("baud", "parity", "stop_bits", "timeout_s"):
                if getattr(module, setting) != getattr(other, setting):
                    yield (*key, setting), f"it shares a line with {first}, so this must match"


CHECKS = Checks(workings, notes=notes)
