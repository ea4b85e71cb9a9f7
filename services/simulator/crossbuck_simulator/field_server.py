"""The field as a service of its own, and how to ask it for trains and its report."""

import asyncio
import contextlib
import json
import logging
import socket
from collections.abc import Callable, Mapping
from pathlib import Path

from crossbuck.files.problems import BadInput
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.vital.names import COORDINATOR
from crossbuck_simulator.buttons import Buttons
from crossbuck_simulator.field import LONGEST_START_REAL_S, Field
from crossbuck_simulator.report import Report
from crossbuck_simulator.scenario import LONGEST_RUN_S, Scenario
from crossbuck_simulator.timetable import Timetable

log = logging.getLogger(__name__)
MOST_TRAINS = 1000
CONNECT_S = 5

Reply = tuple[str, Mapping[str, object], int]
"""A report as text and as data, and an exit status."""


def make_field(
    site: Site,
    site_file: str,
    speed: float,
    folder: Path,
    listener: socket.socket,
    broker: str | None,
) -> Field:
    scenario = Scenario(site=site_file, duration_s=LONGEST_RUN_S)
    return Field(
        site, scenario, speed, folder, listener, broker or links.broker_of(site, COORDINATOR)
    )


class FieldServer:
    """Runs a field, and answers those who call on it."""

    def __init__(self, field: Field, describe: Callable[[Report, str], Reply]) -> None:
        """`describe` makes a caller's reply from the report and any trouble."""
        self.trouble = ""
        self._field = field
        self._describe = describe
        self._timetable = Timetable(field)
        field.on_caller = self._answer

    async def run(self, trains: int | None) -> None:
        field = self._field
        async with asyncio.TaskGroup() as tasks:
            background = [tasks.create_task(field.run())]
            await self._begin()
            background.append(tasks.create_task(Buttons(field).run()))
            if trains is None:
                await asyncio.Event().wait()
            else:
                self.trouble = await self._timetable.send(trains)
            for task in background:
                task.cancel()

    def report(self) -> Report:
        return self._field.play.finish() if self._field.has_begun else Report()

    async def _begin(self) -> None:
        field = self._field
        log.info("waiting for %s", ", ".join(field.stopped()))
        await field.until(lambda: not field.stopped())
        # A road that stays shut may need a train to sweep it, so trains run in either case.
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(LONGEST_START_REAL_S):
                await field.until(lambda: field.world.road_open)
        field.begin()
        log.info("%s is %s", field.site.name, "in service" if field.world.road_open else "shut")

    async def _answer(self, line: bytes, writer: asyncio.StreamWriter) -> None:
        if line.startswith(b"GET /metrics "):  # the same health check as a station's
            writer.write(b"HTTP/1.0 200 OK\r\nContent-Type: text/plain\r\n\r\n")
        elif 0 <= (trains := int(line)) <= MOST_TRAINS:
            trouble = await self._send(trains) or self.trouble
            writer.write(json.dumps(self._describe(self.report(), trouble)).encode())
        await writer.drain()

    async def _send(self, trains: int) -> str:
        field = self._field
        try:
            async with asyncio.timeout(2 * LONGEST_START_REAL_S if trains else 0):
                await field.until(lambda: field.has_begun)
        except TimeoutError:
            waiting = ", ".join(field.stopped()) or "the road to open"
            return f"The crossing is not in service. It is waiting for {waiting}."
        return await self._timetable.send(trains)


def ask(address: tuple[str, int], trains: int) -> Reply:
    place = "{}:{}".format(*address)
    try:
        with socket.create_connection(address, CONNECT_S) as connection:
            connection.sendall(b"%d\n" % trains)
            connection.settimeout(None if trains else CONNECT_S)
            text, data, status = json.load(connection.makefile("rb"))
    except OSError as error:
        raise BadInput(f"no field answers at {place}: {error.strerror or error}") from None
    except (ValueError, TypeError):
        raise BadInput(f"{place} gave no report: it has stopped, or it is not a field") from None
    return text, data, status
