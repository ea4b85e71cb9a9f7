"""`crossbuck demo`: a whole crossing on this computer."""

import argparse
import asyncio
import logging
import socket
import sys
from dataclasses import replace
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import serving
from crossbuck.site import links
from crossbuck.site.load import find_site, load_site
from crossbuck.site.radio import routes
from crossbuck.vital.names import CAMERA
from crossbuck_camera import extra
from crossbuck_cli import options, reporting
from crossbuck_cli.outcome import SAFETY_FINDING, Outcome
from crossbuck_monitor.server import serve
from crossbuck_simulator.buttons import Buttons
from crossbuck_simulator.live import DidNotStart, Live, in_service, unplayable
from crossbuck_simulator.report import Report
from crossbuck_simulator.scenario import LONGEST_RUN_S, Scenario, load_scenario, site_file
from crossbuck_simulator.timetable import Timetable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", nargs="?", help="a bundled site or a file (rural)")
    script = parser.add_mutually_exclusive_group()
    script.add_argument(
        "--trains",
        type=options.between(int, 0, 1000),
        metavar="N",
        help="send this many trains, and end once the road has reopened",
    )
    script.add_argument("--scenario", type=Path, metavar="FILE", help="play a scenario, and end")
    parser.add_argument(
        "--speed",
        type=options.between(float, 0.1, 50),
        default=1,
        metavar="X",
        help="run the clock this many times as fast",
    )
    parser.add_argument(
        "--listen", default="0", metavar="[HOST:]PORT", help="the page's address (a free port)"
    )
    parser.add_argument(
        "--embedded-broker", action="store_true", help="even if Mosquitto is installed"
    )


def run(args: argparse.Namespace) -> Outcome:
    logging.disable(logging.WARNING)
    if args.scenario:
        scenario, path = _scenario(args)
    else:
        scenario = Scenario(site=args.site or "rural", duration_s=LONGEST_RUN_S)
        path = find_site(scenario.site)
        load_site(scenario.site)
    demo = Demo(args)
    with serving.listen(args.listen) as listener:
        try:
            serving.until_stopped(demo.run(path, scenario, listener))
        except* DidNotStart as errors:
            demo.trouble = str(errors.exceptions[0])
    outcome = reporting.outcome(demo.live.play.finish() if demo.live else Report(), False)
    if demo.trouble:
        return replace(outcome, text=f"{outcome.text}\n{demo.trouble}", status=SAFETY_FINDING)
    return outcome


def _scenario(args: argparse.Namespace) -> tuple[Scenario, Path]:
    if args.site:
        raise BadInput("a scenario names its own site, so leave SITE out")
    scenario, site = load_scenario(args.scenario)
    if kinds := sorted({kind for fault in scenario.faults if (kind := unplayable(site, fault))}):
        message = f"only `crossbuck simulate` can inject {', '.join(kinds)}"
        raise BadInput([Problem(message, str(args.scenario))])
    return scenario, site_file(scenario, args.scenario)


class Demo:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.live: Live | None = None
        self.trouble = ""

    def say(self, text: str) -> None:
        print(text, file=sys.stderr if self.args.json else sys.stdout, flush=True)

    async def run(self, path: Path, scenario: Scenario, listener: socket.socket) -> None:
        args = self.args
        self.say("Starting the broker and the stations...")
        async with (
            in_service(path, scenario, args.speed, args.embedded_broker) as live,
            asyncio.TaskGroup() as tasks,
        ):
            self.live = live
            page = serve(
                live.site.model_copy(update={"centre": ()}),  # a real centre must not hear a demo
                live.broker_url,
                listener,
                demo=True,
                speed=args.speed,
                folder=live.folder,
                camera_broker=live.broker_at(links.node_of(live.site, CAMERA)),
            )
            works = (page, Buttons(live).run(), self._narrate(live))
            background = [tasks.create_task(work) for work in works]
            kind = "Mosquitto" if live.mosquitto else "the embedded broker"
            self.say(f"{live.site.name} is in service, on {kind} at {live.broker_url}")
            for node in routes.outposts(live.site) if live.radios else ():
                self.say(f"{node} has an emulated radio, and a broker at {live.broker_at(node)}")
            if live.site.camera and not extra.is_installed():
                self.say(extra.STAND_IN)
            self.say(f"Open {serving.page_address(listener)}#key={live.key}")
            self.say("Press Ctrl-C to stop.")
            if args.trains is not None:
                self.trouble = await Timetable(live).send(args.trains)
            else:
                await live.until(lambda: live.play.recorder.t_s >= scenario.duration_s)
            await asyncio.sleep(0.1)  # for the last event to be told
            for task in background:
                task.cancel()

    async def _narrate(self, live: Live) -> None:
        events, told = live.play.recorder.report.events, 0
        while True:
            await live.until(lambda: len(events) > told)  # noqa: B023 (awaited at once)
            for event in sorted(events[told:], key=lambda event: event.t_s):
                self.say(reporting.event_line(event))
            told = len(events)
