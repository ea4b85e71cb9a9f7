"""The real servers, as processes that end with the benchmark."""

import asyncio
import http.client
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from crossbuck_simulator import broker
from crossbuck_simulator.broker import LOOPBACK, free_ports, is_listening
from crossbuck_simulator.child_processes import die_with_parent

SCRAPE_S = 5
PATIENCE_S = 60


async def until(condition: Callable[[], object], what: str, every_s: float = 0.25) -> float:
    """Returns how long it took. The condition may block: the sites carry on meanwhile."""
    began_s = time.monotonic()
    while not await asyncio.to_thread(condition):
        if time.monotonic() - began_s > PATIENCE_S:
            sys.exit(f"Gave up waiting until {what}.")
        await asyncio.sleep(every_s)
    return time.monotonic() - began_s


def program(name: str) -> str:
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found or sys.exit(f"This benchmark needs {name}, which Debian packages.")


class Server:
    def __init__(self, command: Sequence[object], port: int, folder: Path) -> None:
        self.port = port
        self.mqtt_url = f"mqtt://{LOOPBACK}:{port}"
        with (folder / f"{port}.log").open("wb") as log:
            self.process = subprocess.Popen(
                list(map(str, command)), stdout=log, stderr=log, preexec_fn=die_with_parent
            )

    def get(self, path: str) -> Any:
        with closing(http.client.HTTPConnection(LOOPBACK, self.port, timeout=30)) as connection:
            connection.request("GET", path)
            return json.load(connection.getresponse())

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


class Servers:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.all: list[Server] = []

    async def listening(self) -> None:
        await until(lambda: all(is_listening(s.port) for s in self.all), "the servers listen")

    def _start(self, port: int, *command: object) -> Server:
        self.all.append(Server(command, port, self.folder))
        return self.all[-1]

    def mosquitto(self) -> Server:
        [port] = free_ports(1)
        return self._start(port, *broker.command(program("mosquitto"), port, self.folder))

    def state_of(self, centre: Server) -> Path:
        return self.folder / f"centre-{centre.port}"

    def centres(self, count: int, brokers: Sequence[str]) -> list[Server]:
        ports = free_ports(count)
        command = [sys.executable, "-m", "crossbuck_cli", "centre"]
        command += [f"--broker={url}" for url in brokers]
        return [
            self._start(
                port,
                *command,
                *(f"--peer=http://{LOOPBACK}:{other}" for other in ports if other != port),
                f"--listen={port}",
                f"--shard={number}/{count}",
                f"--state={self.folder / f'centre-{port}'}",
            )
            for number, port in enumerate(ports, 1)
        ]

    def prometheus(self, centre: Server) -> Server:
        [port] = free_ports(1)
        job = {"job_name": "centre", "static_configs": [{"targets": [f"{LOOPBACK}:{centre.port}"]}]}
        settings = self.folder / "prometheus.yml"
        settings.write_text(
            json.dumps({"global": {"scrape_interval": f"{SCRAPE_S}s"}, "scrape_configs": [job]})
        )
        return self._start(
            port,
            program("prometheus"),
            f"--config.file={settings}",
            f"--storage.tsdb.path={self.folder / 'prometheus'}",
            f"--web.listen-address={LOOPBACK}:{port}",
        )

    def nats_cluster(self, count: int) -> list[Server]:
        ports = free_ports(3 * count)
        clients, routes, listeners = ports[::3], ports[1::3], ports[2::3]
        nodes = []
        for n in range(count):
            settings = {
                "server_name": f"node-{n}",
                "listen": f"{LOOPBACK}:{clients[n]}",
                "jetstream": {"store_dir": str(self.folder / f"node-{n}")},
                "cluster": {
                    "name": "centre",
                    "listen": f"{LOOPBACK}:{routes[n]}",
                    "routes": [f"nats://{LOOPBACK}:{port}" for port in routes],
                },
                "mqtt": {"listen": f"{LOOPBACK}:{listeners[n]}", "stream_replicas": count},
            }
            path = self.folder / f"node-{n}.conf"
            path.write_text(json.dumps(settings, indent=1))
            nodes.append(self._start(listeners[n], program("nats-server"), "-c", path))
        return nodes


@contextmanager
def running() -> Iterator[Servers]:
    with tempfile.TemporaryDirectory() as folder:
        servers = Servers(Path(folder))
        try:
            yield servers
        finally:
            for server in servers.all:
                server.kill()
