"""Showing a crossing: once, on a screen that is redrawn, or as text at each change."""

import asyncio
import contextlib
import sys
import time

from crossbuck.runtime import threads
from crossbuck.runtime.mqtt import TIMEOUT_S
from crossbuck.site.model import Site
from crossbuck_monitor.view import Json
from crossbuck_radio_bridge.health import EVERY_S
from crossbuck_terminal import screen, text
from crossbuck_terminal.follower import Follower
from crossbuck_terminal.panels import panels
from crossbuck_terminal.text import Row

REDRAW_S = 0.1
SETTLE_S = 1.5 * EVERY_S
"""Long enough to hear everything on a wire, and to notice a station that runs twice."""


async def one_snapshot(site: Site, follower: Follower) -> Json:
    """Taken once every station has had time to be heard."""
    threads.leave_hung_ones_behind()
    listening = asyncio.create_task(follower.connection.run())
    await _settle(follower)
    if site.radio and follower.moment().radio:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(site.radio.lease_s):
                while follower.moment().missing:  # noqa: ASYNC110 (it changes with time too)
                    await asyncio.sleep(REDRAW_S)
    state = follower.snapshot()
    listening.cancel()
    return state


def snapshot_text(follower: Follower, state: Json, in_colour: bool) -> str:
    rows = [*_heading(follower), *_body(follower, state)]
    return "\n".join(map(text.painted if in_colour else _plain, rows))


async def show_live(follower: Follower) -> None:
    threads.leave_hung_ones_behind()
    listening = asyncio.create_task(follower.connection.run())
    try:
        await (_redraw if screen.is_capable(sys.stdout) else _print_changes)(follower)
    finally:
        listening.cancel()


async def _settle(follower: Follower) -> None:
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(follower.connection.connected.wait(), TIMEOUT_S)
        await asyncio.sleep(SETTLE_S)


async def _redraw(follower: Follower) -> None:
    display, this = screen.Screen(), asyncio.current_task()
    assert this
    with display.taken(on_quit=this.cancel):
        while True:
            display.draw([*_heading(follower, "q quits"), *_body(follower, follower.snapshot())])
            await asyncio.sleep(REDRAW_S)


async def _print_changes(follower: Follower) -> None:
    await _settle(follower)
    told: list[Row] = []
    while True:
        state = follower.snapshot()
        # The radio's counts and the batteries' figures never stand still. Their alarms are news.
        if (news := _body(follower, state | {"radio": None, "power": {}})) != told:
            told, rows = news, [*_heading(follower), *_body(follower, state)]
            print(*map(_plain, rows), "", sep="\n", flush=True)
        await asyncio.sleep(REDRAW_S)


def _heading(follower: Follower, *more: str) -> list[Row]:
    plan, connection = follower.plan, follower.connection
    demo = [f"demo at speed {plan['speed']:g}"] * plan["demo"]
    facts = plan["name"], time.strftime("%H:%M:%S"), connection.address, *demo, *more
    rows = [Row("  ".join(facts), "title")]
    if connection.trouble and not connection.connected.is_set():
        rows.append(Row(f"No broker: {connection.trouble}", "bad"))
    return list(text.laid_out({"": rows}, screen.width()))


def _body(follower: Follower, state: Json) -> list[Row]:
    width = screen.width()
    return list(text.laid_out(panels(follower.plan, state, text.room(width)), width))


def _plain(row: Row) -> str:
    return row.text
