"""Proving an input: it has the right level at rest, and it alone follows the installer's hand."""

import asyncio
from typing import NamedTuple

from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.train_stop import pins as cab
from crossbuck_commissioning.pin_test.console import Console
from crossbuck_commissioning.pin_test.results import SKIPPED, Result
from crossbuck_commissioning.pin_test.wires import LOOK_EVERY_S, STEADY_S, Wires

ENDS = ("up", "down", "normal", "reversed")
TOGETHER = (*ENDS, *cab.ODOMETER, "west-mm-s", "east-mm-s")
"""Two of these on one device cannot be worked apart."""


class Cue(NamedTuple):
    rest: str
    level: bool | None
    """What it must read at rest."""
    action: str


SENSOR_CUES = {
    "beam": Cue("Leave every beam unbroken.", True, "Break this beam alone, then clear it."),
    "axle-counter": Cue("Leave each head free.", True, "Cover this head alone, then free it."),
    "markers": Cue("Leave each head free.", True, "Cover this head alone, then free it."),
    "geophones": Cue("Keep the ground still.", False, "Keep tapping this geophone, then stop."),
}
CUES = {
    "reds-lit": Cue("See that the reds flash.", True, "Cut the reds' supply, then restore it."),
    "zone-clear": Cue("Clear the danger zone.", True, "Stand in the zone, then leave it."),
    "clear": Cue("Clear this track circuit.", True, "Short its rails, then part them."),
    cab.RESTART: Cue("Leave the button alone.", False, "Press the button, then let it go."),
    cab.TAG: Cue("Keep tags away.", False, "Hold a tag under the reader, then take it away."),
    **dict.fromkeys(cab.ODOMETER, Cue("Keep the wheel still.", None, "Turn it very slowly.")),
}


def cue_of(site: Site, pin: Pin) -> Cue:
    device, _, part = pin.name.partition(".")
    if (sensor := site.sensors.get(device)) and pin.name in wiring.head_pins(device, sensor):
        return SENSOR_CUES[sensor.type]
    state = pin.meaning.removeprefix("1 while ")
    return CUES.get(part) or Cue(f"See that {state}.", True, "Move away from there, and back.")


def _partner(pin: str, wires: Wires) -> str | None:
    device, _, part = pin.partition(".")
    others = (f"{device}.{other}" for other in TOGETHER if other != part and part in TOGETHER)
    return next((other for other in others if other in wires.levels), None)


async def prove_input(site: Site, pin: Pin, wires: Wires, console: Console) -> Result:
    if pin.reads_back:
        return Result("skipped", f"only driving {pin.reads_back} proves it, so test them together")
    cue, name, partner = cue_of(site, pin), pin.name, _partner(pin.name, wires)
    if await console.choose(f"{cue.rest} Ready?", "yes", "skip") == "skip":
        return SKIPPED
    await asyncio.sleep(2 * STEADY_S)
    rest = wires.steady()
    if name not in rest:
        how = "cannot be read" if wires.levels[name] is None else "flickers"
        return Result("failed", f"it {how}: look at its module and its wire", "unreadable")
    if partner and name.endswith(ENDS) and rest.get(partner):
        if rest[name]:
            detail = f"{partner} reads 1 too: the two are joined, or that one is stuck or inverted"
            return Result("failed", detail, "joined")
        return Result("failed", f"{partner} reads 1 in its place: swap their wires", "swapped")
    given_up = console.ask(f"{cue.action} Waiting; press Enter if nothing happens.")
    moved, returned = await _watch(name, partner, rest, wires, given_up)
    if given_up.cancel():
        console.say()
    return _verdict(name, cue, rest[name], sorted(moved - {name, partner}), moved, returned)


async def _watch(
    pin: str,
    partner: str | None,
    rest: dict[str, bool],
    wires: Wires,
    given_up: asyncio.Future[str],
) -> tuple[set[str], set[str]]:
    """The inputs that left their rest, and those of them that came back."""
    moved: set[str] = set()
    while True:
        levels = {name: level for name, level in wires.steady().items() if name in rest}
        moved |= {name for name, level in levels.items() if level != rest[name]}
        returned = {name for name in moved if levels.get(name) == rest[name]}
        is_anothers = pin not in moved and bool(returned - {partner})
        if pin in returned or is_anothers or given_up.done():
            return moved, returned
        await asyncio.sleep(LOOK_EVERY_S)


def _verdict(
    pin: str, cue: Cue, at_rest: bool, others: list[str], moved: set[str], returned: set[str]
) -> Result:
    names = ", ".join(others)
    if others and pin not in moved:
        return Result("failed", f"{names} changed in its place: swap the wires", "swapped")
    if pin not in returned:
        level = at_rest != (pin in moved)
        return Result("failed", f"it stayed at {level:d}: look at its supply and wire", "stuck")
    if others:
        return Result("failed", f"{names} changed too: look for a short between them", "joined")
    if cue.level not in (None, at_rest):
        detail = f"it reads {at_rest:d} at rest and should read {cue.level:d}"
        return Result("failed", f"{detail}: use the sensor's other contact", "inverted")
    return Result("proved", "both levels seen")
