"""`crossbuck field`: the simulated field alone, for stations that something else runs."""

import argparse
import asyncio
import contextlib
import json
import logging
import os
import socket
from dataclasses import replace
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import logins, serving, store
from crossbuck.site import links
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck.vital.names import COORDINATOR
from crossbuck_camera import extra
from crossbuck_cli import options, reporting
from crossbuck_cli.outcome import SAFETY_FINDING, Outcome
from crossbuck_deployment.simulated import make_keys
from crossbuck_simulator.buttons import Buttons
from crossbuck_simulator.field import LONGEST_START_REAL_S, Field
from crossbuck_simulator.report import Report
from crossbuck_simulator.scenario import LONGEST_RUN_S, Scenario
from crossbuck_simulator.timetable import Timetable

log = logging.getLogger(__name__)
MOST_TRAINS = 1000
CONNECT_S = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("site", metavar="SITE", nargs="?", help="run the field of this site")
    which.add_argument(
        "--ask",
        type=options.address,
        metavar="[HOST:]PORT",
        help="get the report of a field that is running",
    )
    parser.add_argument(
        "--trains",
        type=options.between(int, 0, MOST_TRAINS),
        metavar="N",
        help="send this many trains, and report once the road has reopened",
    )
    parser.add_argument(
        "--listen", default="7000", metavar="[HOST:]PORT", help="where stations plug in (7000)"
    )
    parser.add_argument(
        "--speed",
        type=options.between(float, 0.1, 50),
        default=1,
        metavar="X",
        help="run the clock this many times as fast; give every station the same",
    )
    options.add_broker(parser)
    options.add_state(parser)
    parser.add_argument(
        "--keys", type=Path, metavar="FOLDER", help="write brokers' settings and logins there"
    )


def run(args: argparse.Namespace) -> Outcome:
    if args.ask:
        return _ask(args.ask, args.trains or 0)
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    site = load_site(args.site)
    # It is about to declare every track empty, which must never reach a real coordinator.
    if not args.state or args.state.resolve() == store.usual_folder(site).resolve():
        raise BadInput("give the field and its stations a --state folder of their own")
    if site.camera and not extra.is_installed():
        log.warning("%s", extra.STAND_IN)
    with serving.listen(args.listen) as listener:
        desk = Desk(_field(site, listener, args))
        serving.until_stopped(desk.run(args.trains))
    return desk.outcome()


def _field(site: Site, listener: socket.socket, args: argparse.Namespace) -> Field:
    scenario = Scenario(site=args.site, duration_s=LONGEST_RUN_S)
    broker = args.broker or links.broker_of(site, COORDINATOR)
    try:
        if args.keys:
            os.environ[logins.LOGIN_FILE] = str(make_keys(site, args.keys))
        logins.check()
        return Field(site, scenario, args.speed, args.state, listener, broker)
    except OSError as error:
        raise BadInput([Problem(f"cannot write here: {error.strerror}", error.filename)]) from None


class Desk:
    """Runs a field, and answers those who call on it."""

    def __init__(self, field: Field) -> None:
        self._field = field
        self._timetable = Timetable(field)
        self._trouble = ""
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
                self._trouble = await self._timetable.send(trains)
            for task in background:
                task.cancel()

    def outcome(self, trouble: str = "") -> Outcome:
        field, trouble = self._field, trouble or self._trouble
        outcome = reporting.outcome(field.play.finish() if field.has_begun else Report(), False)
        if trouble:
            return replace(outcome, text=f"{outcome.text}\n{trouble}", status=SAFETY_FINDING)
        return outcome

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
            outcome = self.outcome(await self._send(trains))
            writer.write(json.dumps([outcome.text, outcome.data, outcome.status]).encode())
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


def _ask(address: tuple[str, int], trains: int) -> Outcome:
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
    return Outcome(text, data, status)
