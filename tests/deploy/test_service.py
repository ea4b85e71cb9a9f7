"""A generated deployment's real stations, bridges, monitor and centre, under its access lists."""

import asyncio
import contextlib
import os
import random
import socket
import urllib.request

import pytest

from crossbuck.runtime import logins
from crossbuck.runtime.clock import Clock
from crossbuck.site import topics, wiring
from crossbuck.site.load import load_site
from crossbuck.vital.names import REDS_LIT, REDS_OFF
from crossbuck_simulator.broker import free_ports
from crossbuck_simulator.radios.airwaves import Airwaves
from crossbuck_simulator.radios.terminals import Terminals
from tests.deploy.bench import Client, deploy, edit, login, services, site_file
from tests.support.command import crossbuck_json


class RemoteIo:
    """Each station's module has its own account. Lamps and arms obey at once."""

    def __init__(self, site, out):
        self.outputs = {}
        self._site = site
        self._modules = {
            path.name.removesuffix(".io.json"): Client(*login(path))
            for path in out.glob("hosts/*/logins/*.io.json")
        }

    async def run(self):
        names = {topics.pin(self._site, pin.name): pin.name for pin in wiring.pins(self._site)}
        while True:
            up, dark = self.outputs.get("entry.raise", 0), self.outputs.get(REDS_OFF, 0)
            levels = {"entry.up": up, "entry.down": 1 - up, REDS_LIT: 1 - dark}
            for station, module in self._modules.items():
                for pin in wiring.pins(self._site, station):
                    if pin.direction == "in":
                        module.paho.publish(
                            topics.pin(self._site, pin.name), levels.get(pin.name, 1)
                        )
                module.settle()
                self.outputs |= {names[each.topic]: int(each.payload) for each in module.heard}
                module.heard.clear()
            await asyncio.sleep(0.1)


def metrics(port):
    address = f"http://127.0.0.1:{port}/metrics"
    with contextlib.suppress(OSError), urllib.request.urlopen(address, timeout=5) as page:
        lines = [line for line in page.read().decode().splitlines() if line[0] != "#"]
        return dict(line.rsplit(" ", 1) for line in lines)
    return {}


async def until(condition):
    async with asyncio.timeout(90):
        while not await asyncio.to_thread(condition):  # noqa: ASYNC110
            await asyncio.sleep(0.1)


@pytest.mark.slow
def test_a_deployed_site_comes_into_service_and_is_seen_from_the_centre(bench):
    broker_port, page, fleet = free_ports(3)
    radios = {node: socket.create_server(("127.0.0.1", 0)) for node in ("radio-far", "radio-gate")}
    for name, value in {"in1_input": 12600, "curr1_input": 300, "power1_input": 3780000}.items():
        (bench.folder / name).write_text(f"{value}\n")

    def wire_up(site):
        for node, server in radios.items():
            site["radio"]["nodes"][node]["port"] = "tcp://{}:{}".format(*server.getsockname())
        site["power"]["battery-far"]["sensor"] = {"type": "hwmon", "path": str(bench.folder)}

    path = site_file(bench.folder, centre=f"mqtts://127.0.0.1:{broker_port}")
    edit(path, wire_up)
    deploy(path, bench.out, "--listen", page)
    site, gate = load_site(str(path)), bench.out / "hosts" / "quarry.radio-gate"
    more = {"centre": ["--listen", str(fleet)], "monitor": []}
    for host in (*bench.out.glob("hosts/quarry.*"), bench.out / "centre"):
        for name in services(host):
            bench.start(host, name, *more.get(name, ["--line-clear", "--metrics", "0"]))

    def close_the_road():
        environment = os.environ | {logins.LOGIN_FILE: "logins/operator.desk.json"}
        words = "operate", path, "close", "--key-file", "logins/operator.key"
        return crossbuck_json(*words, cwd=gate, env=environment)["done"]

    async def main():
        airwaves = Airwaves(site, random.Random(1), Clock().now_s())
        terminals, io = Terminals(airwaves.air, Clock()), RemoteIo(site, bench.out)
        for node, module in airwaves.modules.items():
            await asyncio.start_server(terminals.attach(module, None).serve, sock=radios[node])
        async with asyncio.TaskGroup() as tasks:
            wires = tasks.create_task(io.run())
            await until(lambda: io.outputs.get(REDS_OFF) and io.outputs["entry.raise"])
            assert await asyncio.to_thread(close_the_road)
            await until(lambda: not io.outputs[REDS_OFF])
            await until(lambda: io.outputs.get("battery-far.extras"))
            await until(lambda: metrics(fleet).get('crossbuck_site_up{site="quarry"}') == "1.0")
            ups = [f'crossbuck_station_up{{site="quarry",station="{s}"}}' for s in site.stations]
            await until(lambda: set(map(metrics(page).get, ups)) == {"1.0"})
            wires.cancel()

    asyncio.run(main())
    logs = bench.logs()
    secrets = [key.read_text().strip() for key in (bench.out / "secrets").rglob("*.key")]
    assert "Traceback" not in logs and "connected to the broker" in logs
    assert len(secrets) > 20 and not [secret for secret in secrets if secret in logs]
