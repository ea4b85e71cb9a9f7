"""A record that is running, and a recorder fed in virtual time."""

import asyncio
import contextlib
from concurrent.futures import ThreadPoolExecutor

from crossbuck.site import topics
from crossbuck.site.load import load_site
from crossbuck.vital import requests
from crossbuck_monitor.record import files
from crossbuck_monitor.record.reader import Reader, open_to_read
from crossbuck_monitor.record.record import Record
from crossbuck_monitor.record.recorder import Recorder
from crossbuck_monitor.watch import Watch
from crossbuck_simulator.virtual import Simulation
from tests.monitor.quiet_crossing import payload, quiet_states
from tests.support.scenarios import scenario

KEY = "the-operator-key"


@contextlib.asynccontextmanager
async def running(folder, **settings):
    record = Record(folder, **settings)
    task = asyncio.create_task(record.run())
    await asyncio.sleep(0)
    try:
        yield record
    finally:
        task.cancel()
        await asyncio.wait([task])
        assert task.cancelled()


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():  # noqa: ASYNC110 (another thread makes it true)
            await asyncio.sleep(0.002)


def flush(record):
    """Write all that is queued, as a monitor does when it stops."""

    async def run():
        task = asyncio.create_task(record.run())
        await asyncio.sleep(0)
        task.cancel()
        await asyncio.wait([task])

    with ThreadPoolExecutor() as thread:  # Playwright may hold this thread's loop
        thread.submit(asyncio.run, run()).result()


def read(folder, query=lambda reader: reader.after(0, 1_000_000)):
    with contextlib.closing(open_to_read(files.record_file(folder))) as connection:
        return query(Reader(connection))


class Listening:
    def __init__(self, folder, site):
        self.folder, self.site, self.now_s = folder, site, 0
        self.watch = Watch(site)
        self.record = Record(folder)
        self.recorder = Recorder(self.watch, self.record, self.now_s)

    def hear(self, station, message):
        self.watch.hear(self.now_s, topics.state(self.site, station), message, False)
        self.recorder.examine(self.now_s, connected=True)

    def events(self, what):
        flush(self.record)
        return [(e.subject, e.state) for e in read(self.folder) if e.what == what]


class Crossing(Listening):
    """Stations that say what a test tells them to."""

    def __init__(self, folder, site="rural"):
        super().__init__(folder, load_site(site))
        self.states = quiet_states(self.site)
        self.extras = {name: {} for name in self.states}
        self.silent = set()
        self.wait(0.2)

    def say(self, station, **changes):
        state = self.states[station] = self.states[station].model_copy(update=changes)
        extras = {"clock_ms": int(self.now_s * 1000)} | self.extras[station]
        self.hear(station, payload(self.site, station, state, **extras))

    def wait(self, seconds):
        for _ in range(round(seconds / 0.2)):
            self.now_s += 0.2
            for station in self.states:
                if station not in self.silent:
                    self.say(station)

    def ask(self, request_id, retained=False, **order):
        coordinator = self.watch.listeners["coordinator"].message
        request = requests.encode(request_id, requests.Order(**order), coordinator, KEY)
        self.recorder.hear_request(self.now_s, request, retained)
        return requests.decode(request)


def simulate(folder, site, duration_s, **lists):
    """Record the real stations' messages, and return the simulator's own account too."""
    simulation = Simulation(load_site(site), scenario(site, duration_s, **lists))
    listening = Listening(folder, load_site(site).simulated())
    send = simulation.network.send

    def overhear(now_s, sender, receivers, message):
        listening.now_s = now_s
        listening.hear(sender, message)
        send(now_s, sender, receivers, message)

    simulation.network.send = overhear
    simulation.run(duration_s)
    flush(listening.record)
    return simulation.play.finish()
