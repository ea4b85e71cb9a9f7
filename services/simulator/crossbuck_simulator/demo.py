"""A whole crossing on this computer, with its page, its buttons and a running commentary."""

import asyncio
import socket
from collections.abc import Callable
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import serving
from crossbuck.site import links
from crossbuck.site.load import find_site, load_site
from crossbuck.site.radio import routes
from crossbuck.vital.names import CAMERA
from crossbuck_camera import extra
from crossbuck_monitor.server import serve
from crossbuck_simulator.buttons import Buttons
from crossbuck_simulator.live import DidNotStart, Live, in_service, unplayable
from crossbuck_simulator.report import Event, Report
from crossbuck_simulator.scenario import LONGEST_RUN_S, Scenario, load_scenario, site_file
from crossbuck_simulator.timetable import Timetable


def load_demo(site_name: str | None, scenario_file: Path | None) -> tuple[Path, Scenario]:
    """The site's file, and what to play on it."""
    if not scenario_file:
        scenario = Scenario(site=site_name or "rural", duration_s=LONGEST_RUN_S)
        path = find_site(scenario.site)
        load_site(scenario.site)
        return path, scenario
    if site_name:
        raise BadInput("a scenario names its own site, so leave SITE out")
    scenario, site = load_scenario(scenario_file)
    if kinds := sorted({kind for fault in scenario.faults if (kind := unplayable(site, fault))}):
        message = f"only `crossbuck simulate` can inject {', '.join(kinds)}"
        raise BadInput([Problem(message, str(scenario_file))])
    return site_file(scenario, scenario_file), scenario


class Demo:
    def __init__(
        self,
        say: Callable[[str], None],
        on_event: Callable[[Event], None],
        trains: int | None = None,
        speed: float = 1,
        embedded_broker: bool = False,
    ) -> None:
        """With a number of `trains` it sends them and ends. Otherwise it ends with the scenario."""
        self.live: Live | None = None
        self.trouble = ""
        self._say, self._on_event = say, on_event
        self._trains, self._speed, self._embedded_broker = trains, speed, embedded_broker

    def play(self, path: Path, scenario: Scenario, listen: str) -> Report:
        """Until it ends, or the process is told to stop."""
        with serving.listen(listen) as listener:
            try:
                serving.until_stopped(self.run(path, scenario, listener))
            except* DidNotStart as errors:
                self.trouble = str(errors.exceptions[0])
        return self.live.play.finish() if self.live else Report()

    async def run(self, path: Path, scenario: Scenario, listener: socket.socket) -> None:
        self._say("Starting the broker and the stations...")
        async with (
            in_service(path, scenario, self._speed, self._embedded_broker) as live,
            asyncio.TaskGroup() as tasks,
        ):
            self.live = live
            page = serve(
                live.site.model_copy(update={"centre": ()}),  # a real centre must not hear a demo
                live.broker_url,
                listener,
                demo=True,
                speed=self._speed,
                folder=live.folder,
                camera_broker=live.broker_at(links.node_of(live.site, CAMERA)),
            )
            works = (page, Buttons(live).run(), self._narrate(live))
            background = [tasks.create_task(work) for work in works]
            kind = "Mosquitto" if live.mosquitto else "the embedded broker"
            self._say(f"{live.site.name} is in service, on {kind} at {live.broker_url}")
            for node in routes.outposts(live.site) if live.radios else ():
                self._say(f"{node} has an emulated radio, and a broker at {live.broker_at(node)}")
            if live.site.camera and not extra.is_installed():
                self._say(extra.STAND_IN)
            self._say(f"Open {serving.page_address(listener)}#key={live.key}")
            self._say("Press Ctrl-C to stop.")
            if self._trains is not None:
                self.trouble = await Timetable(live).send(self._trains)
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
                self._on_event(event)
            told = len(events)
