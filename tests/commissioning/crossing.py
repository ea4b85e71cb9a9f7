"""Site files, commands and talking stations for these tests."""

import asyncio
import contextlib

import yaml

from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.site.load import BUNDLED
from crossbuck_cli.main import parse
from crossbuck_simulator.broker import free_ports
from tests.monitor.quiet_crossing import payload, quiet_states
from tests.pins.bench import example, stop


def nowhere():
    return f"mqtt://127.0.0.1:{free_ports(1)[0]}"


def site_data(name):
    return yaml.safe_load(BUNDLED[name].read_text()) if name in BUNDLED else example(name)


def saved(folder, data, **changes):
    path = folder / "site.yaml"
    path.write_text(yaml.safe_dump(data | changes, sort_keys=False))
    return str(path)


async def command(*words):
    args = parse(list(map(str, words)))
    return await asyncio.to_thread(args.run, args)


@contextlib.asynccontextmanager
async def running(*works):
    tasks = [asyncio.create_task(work) for work in works]
    try:
        yield
    finally:
        for task in tasks:
            await stop(task)


@contextlib.asynccontextmanager
async def publishing(url, messages):
    """Repeats what `messages` gives, by topic."""
    connection = Connection(url, "test", [], lambda *_: None)

    async def repeat():
        while True:
            for topic, content in messages().items():
                connection.publish(topic, content)
            await asyncio.sleep(0.04)

    async with running(connection.run(), repeat()):
        await connection.connected.wait()
        yield


def speaking(url, site, states=None, **changes):
    states = states or quiet_states(site)
    return publishing(
        url,
        lambda: {topics.state(site, n): payload(site, n, s, **changes) for n, s in states.items()},
    )
