"""Every single fault that a site can have. The pins come from its wiring, so none is forgotten."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from crossbuck.files.problems import BadInput
from crossbuck.files.text import folded, quoted
from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck_simulator import targets
from crossbuck_simulator.targets import BROKER, PIN_FAULTS, RADIO, Kind

AS_LOSS = "corrupt"
"""A checksum catches any one flipped bit."""
ECHOES = ("duplicate", "replay")
"""They are tried on the broker and the radio, where they strike every station at once."""
LIKE_PINS = (
    {"west-clear", "east-clear"},
    {"west-mm-s", "east-mm-s"},
    {"up", "down"},
    {"raise", "lower"},
    {"proceed", "caution"},
    {"normal", "reversed"},
    {"throw-normal", "throw-reversed"},
    {"odometer-a", "odometer-b"},
    {"m0", "m1"},
)
"""The pins of one device that lie side by side and look the same."""


@dataclass(frozen=True)
class Mode:
    target: str
    kind: Kind
    other: str | None = None
    """The second wire of a swap."""


def modes(site: Site) -> list[Mode]:
    found = list(_of_wires(wiring.pins(site)))
    for kind in targets.KINDS:
        if kind in ECHOES:
            found += [Mode(name, kind) for name in (BROKER, RADIO) if name == BROKER or site.radio]
        elif kind not in (*PIN_FAULTS, AS_LOSS):
            found += [Mode(name, kind) for name in _single_parts(site, kind)]
    first = {target: place for place, target in enumerate(dict.fromkeys(m.target for m in found))}
    return sorted(found, key=lambda mode: first[mode.target])


def named(site: Site, text: str) -> list[Mode]:
    """Those with some text in a target's name."""
    every = modes(site)
    found = [m for m in every if any(folded(text) in folded(n) for n in (m.target, m.other or ""))]
    if not found:
        names = ", ".join(dict.fromkeys(mode.target for mode in every))
        raise BadInput(f"no target has {quoted(text)} in its name. The targets are: {names}")
    return found


def parts(site: Site, mode: Mode) -> list[str]:
    """The pins, stations or equipment that it strikes."""
    if mode.kind in PIN_FAULTS:
        return [mode.target, mode.other] if mode.other else [mode.target]
    return targets.choices(site, mode.kind)[mode.target]


def as_tried(site: Site, mode: Mode) -> Mode:
    """Every cab is fitted alike, and a lone train takes the first, so that one stands for all."""

    def in_first_cab(name: str) -> str:
        device, dot, rest = name.partition(".")
        return site.cabs[0] + dot + rest if device in site.cabs else name

    other = mode.other and in_first_cab(mode.other)
    return replace(mode, target=in_first_cab(mode.target), other=other)


def _of_wires(pins: list[Pin]) -> Iterator[Mode]:
    for pin in pins:
        yield Mode(pin.name, "pin-high")
        yield Mode(pin.name, "pin-low")
    for one, other in combinations(pins, 2):
        if one.direction == other.direction and _are_alike(one, other):
            yield Mode(one.name, "pins-swapped", other.name)


def _are_alike(*pins: Pin) -> bool:
    names = [(pin.reads_back or pin.name).partition(".") for pin in pins]
    is_one_device = len({device for device, _, _ in names}) == 1
    return is_one_device and {end for _, _, end in names} in LIKE_PINS


def _single_parts(site: Site, kind: Kind) -> list[str]:
    """One name for each part. A name for several is several faults, and a pin has its own rows."""
    pins = {pin.name for pin in wiring.pins(site)}
    sets = {n: frozenset(struck) for n, struck in targets.choices(site, kind).items()}
    # Of several names for the same thing, the last is the most exact.
    names = {struck: name for name, struck in sets.items() if name not in pins}
    return [name for struck, name in names.items() if not any(less < struck for less in names)]
