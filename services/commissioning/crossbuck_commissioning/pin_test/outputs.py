"""Proving an output: it is driven alone, for a bounded time, and the installer says what it did."""

import asyncio
from typing import NamedTuple

from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck.vital.names import REDS_LIT, REDS_OFF
from crossbuck_commissioning.pin_test.console import Console
from crossbuck_commissioning.pin_test.results import SKIPPED, Result
from crossbuck_commissioning.pin_test.wires import LOOK_EVERY_S, STEADY_S, Wires


class Stroke(NamedTuple):
    on_s: float
    rest_s: float = 2 * STEADY_S
    moves: dict[str, bool] = {}
    """The inputs that should follow it, and their new levels."""
    limit: str | None = None
    """The input that ends it."""
    linger_s: float = 0
    """How long it stays on after that. A motor stops at once, but gravity arms would go back."""


def stroke_of(site: Site, pin: Pin, hold_s: float) -> Stroke:
    device, _, part = pin.name.partition(".")
    if pin.pulse_s:
        assert site.lever_frame, "only a point motor takes pulses"
        lie = part.removeprefix("throw-")
        moves = {f"{device}.{end}": end == lie for end in ("normal", "reversed")}
        return Stroke(pin.pulse_s, site.lever_frame.rest_s, moves)
    arms = {"entry": site.barrier.entry, "exit": site.barrier.exit}.get(device)
    if arms and part in ("raise", "lower"):
        end, travel_s = ("up", arms.raise_s) if part == "raise" else ("down", arms.lower_s)
        moves = {f"{device}.{each}": each == end for each in ("up", "down")}
        linger_s = max(hold_s, 2 * STEADY_S) if arms.drive == "gravity" else 0
        on_s = travel_s + arms.overrun_s + linger_s
        return Stroke(on_s, moves=moves, limit=f"{device}.{end}", linger_s=linger_s)
    return Stroke(hold_s, moves={REDS_LIT: False} if pin.name == REDS_OFF else {})


async def prove_output(
    site: Site, pin: Pin, stroke: Stroke, wires: Wires, console: Console
) -> dict[str, Result]:
    """Its own result, and those of the inputs that it proved on the way."""
    if stroke.limit and wires.levels[stroke.limit]:
        detail = f"{stroke.limit} reads 1 already: move the arms from there, and test it again"
        return {pin.name: Result("skipped", detail)}
    is_heartbeat = pin.name == heartbeat_pin(pin.station)
    time = f"{'up to ' * bool(stroke.limit)}{stroke.on_s:g} s"
    if await console.choose(f"Is everyone clear? Drive it for {time}?", "yes", "skip") == "skip":
        return {pin.name: SKIPPED}
    # Nothing is printed while it is on, since a terminal that is paused would hold it on.
    cut_short = console.ask("Driving it. Enter drops it at once.")
    before, followed = wires.steady(), set[str]()
    read_backs = {p.name: p.when_on for p in wiring.pins(site) if p.reads_back == pin.name}

    async def follow() -> None:
        while True:
            now = wires.steady()
            for name, level in (stroke.moves | read_backs).items():
                if before.get(name) == (not level) and now.get(name) == level:
                    followed.add(name)
            await asyncio.sleep(LOOK_EVERY_S)

    def is_done() -> bool:
        return cut_short.done() or bool(stroke.limit and wires.is_on(stroke.limit, stroke.linger_s))

    following = asyncio.create_task(follow())
    try:
        await wires.drive(None if is_heartbeat else pin.name, stroke.on_s, is_done)
        await asyncio.sleep(stroke.rest_s)
    finally:
        following.cancel()
    if cut_short.cancel():
        console.say()
    question = "It is off again. Did just that happen, and nothing else?"
    if is_heartbeat:
        question = f"Did the relay pull in, and drop out within {site.timing.lease_s:g} s?"
    if await console.choose(question, "yes", "no") == "no":
        seen = await console.ask("What did you see?")
        return {pin.name: Result("failed", f"the installer saw: {seen or 'nothing'}", "not-seen")}
    by_the_way = dict.fromkeys(sorted(followed), Result("proved", f"it followed {pin.name}"))
    for name in read_backs.keys() - followed:
        detail = f"it did not follow {pin.name}: see that it is on the right contact of that relay"
        by_the_way[name] = Result("failed", detail, "stuck")
    return {pin.name: Result("proved", "the installer saw it"), **by_the_way}
