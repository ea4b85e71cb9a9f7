"""A field with its own child processes: a broker for each node, and one for each station."""

import asyncio
import shutil
import socket
import sys
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from crossbuck.site import links
from crossbuck.site.load import companions, load_site
from crossbuck.site.model import Site
from crossbuck_simulator import broker
from crossbuck_simulator.child_processes import ChildProcesses
from crossbuck_simulator.field import LONGEST_START_REAL_S, Field
from crossbuck_simulator.scenario import Fault, Scenario
from crossbuck_simulator.targets import BROKER, LINK_FAULTS, PIN_FAULTS, RADIO, STATION_FAULTS

REVIVAL_REAL_S = 2


class DidNotStart(Exception):
    """The crossing could not be brought into service."""


def unplayable(site: Site, fault: Fault) -> str | None:
    """The name of a fault that cannot be dealt from outside a real process."""
    if fault.kind in PIN_FAULTS:
        devices = {pin.partition(".")[0] for pin in (fault.target, fault.other) if pin}
        return f"{fault.kind} on a radio module" if devices & {*site.nodes} else None
    is_inside = fault.kind in (*LINK_FAULTS, *STATION_FAULTS)
    return fault.kind if is_inside and (fault.kind, fault.target) != ("loss", RADIO) else None


class Live(Field):
    owns_stations = True

    def __init__(
        self, site_file: Path, scenario: Scenario, speed: float, folder: Path, embedded: bool
    ) -> None:
        # A station that is restarted later must read the same site, whatever has been edited.
        for name, content in companions(site_file).items():
            (folder / name).write_bytes(content)
        site_file = Path(shutil.copy(site_file, folder / "site.yaml"))
        site = load_site(str(site_file))
        listener = socket.create_server((broker.LOOPBACK, 0))
        hub = links.hub(site)
        self._brokers = {hub: BROKER} | {n: f"{n}.{BROKER}" for n in site.nodes if n != hub}
        self._ports = dict(zip(self._brokers, broker.free_ports(len(self._brokers)), strict=True))
        super().__init__(site, scenario, speed, folder, listener, self.broker_at(hub))

        self.mosquitto = None if embedded else broker.find_mosquitto()
        run = [sys.executable, "-m", "crossbuck_cli", "run", str(site_file), "--state", str(folder)]
        run += ["--speed", str(speed), "--field", str(listener.getsockname()[1])]
        commands = {
            name: broker.command(self.mosquitto, self._ports[node], folder)
            for node, name in self._brokers.items()
        }
        for name in (*site.stations, *site.nodes, *site.power):
            url = self.broker_at(links.node_of(site, name))
            commands[name] = [*run, "--broker", url, "--station", name]
            if self.radios and name in site.nodes:
                commands[name] += ["--port", str(self.radios.port_of(name))]
        self.children = ChildProcesses(commands, folder)

    def broker_at(self, node: str | None) -> str:
        return f"mqtt://{broker.LOOPBACK}:{self._ports[node]}"

    def stopped(self) -> tuple[str, ...]:
        names = (*self.site.stations, *self.site.nodes, BROKER)
        return tuple(name for name in names if name not in self.children.running)

    def set_condition(self, name: str, down: bool, frozen: bool) -> None:
        for child in self._brokers.values() if name == BROKER else [name]:
            if child in self.children.commands:
                self.children.set_condition(child, down, frozen)

    def follow_faults(self) -> None:
        super().follow_faults()
        is_cut = any(fault.kind == "power-cut" for fault, _ in self.world.faults)
        for watcher in self.site.power:
            self.children.set_condition(watcher, down=is_cut, frozen=False)

    async def start(self) -> None:
        for name in self.children.commands:
            self.children.set_condition(name, down=False, frozen=False)
        try:
            async with asyncio.timeout(LONGEST_START_REAL_S + self.site.timing.clear_delay_s):
                await self.until(lambda: self.world.road_open or self.children.died())
        except TimeoutError:
            alarms = " ".join(alarm.text for alarm in self.world.alarms)
            raise DidNotStart(f"The road did not open. {alarms}") from None
        for name in self.children.died():
            log = self.children.log_file(name).read_text(errors="replace")
            raise DidNotStart(f"{name} ended as it started:\n{log[-2000:]}")
        self.begin()

    async def _look_on(self) -> None:
        await self.until(lambda: broker.is_listening(self._ports[links.hub(self.site)]))
        await super()._look_on()

    def _notice_deaths(self) -> None:
        # As a service manager would, start again whatever someone else has killed.
        for name in self.children.died():
            if name in self.site.power:  # the judge knows no faults of a watcher
                self.children.set_condition(name, down=True, frozen=False)
                self.children.set_condition(name, down=False, frozen=False)
                continue
            for_s = REVIVAL_REAL_S * self.clock.speed
            t_s = self.play.recorder.t_s
            target = BROKER if name in self._brokers.values() else name
            self.play.add_fault(Fault(at_s=t_s, for_s=for_s, kind="restart", target=target))


@asynccontextmanager
async def in_service(
    site_file: Path, scenario: Scenario, speed: float = 1, embedded: bool = False
) -> AsyncIterator[Live]:
    """Start a crossing, wait for its road to open, and leave nothing of it behind."""
    with tempfile.TemporaryDirectory(prefix="crossbuck-") as folder:
        live = Live(site_file, scenario, speed, Path(folder), embedded)
        try:
            async with asyncio.TaskGroup() as tasks:
                running = tasks.create_task(live.run())
                await live.start()
                yield live
                running.cancel()
        finally:
            live.children.kill_all()
