"""Real centres and uplinks on a real broker, run by a thread of their own."""

import asyncio
import json
import socket
import threading
import urllib.error
import urllib.request

from crossbuck.runtime.metrics import Sample
from crossbuck.site import topics
from crossbuck.site.load import load_site
from crossbuck_monitor import view
from crossbuck_monitor.fleet.archive import Archive
from crossbuck_monitor.fleet.centre import Centre
from crossbuck_monitor.fleet.server import serve
from crossbuck_monitor.fleet.topics import Shard
from crossbuck_monitor.fleet.uplink import Uplink
from crossbuck_monitor.watch import Watch
from tests.monitor.quiet_crossing import payload, quiet_states
from tests.support.waiting import wait_until

RURAL = load_site("rural")
WHOLE = Shard()


def quiet_snapshot(site):
    watch = Watch(site)
    for name, state in quiet_states(site).items():
        watch.hear(0, topics.state(site, name), payload(site, name, state), False)
    return view.snapshot(watch.at(0, connected=True))


def fetch(url, **options):
    """The status and the text."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(url, **options), timeout=30) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


def conditions(url):
    """Each site's, in the order of the list."""
    sites = json.loads(fetch(f"{url}/api/sites")[1])["sites"]
    return [(site["name"], site["condition"]) for site in sites]


class Bench:
    def __init__(self, broker_url, folder):
        self.broker_url, self.folder = broker_url, folder
        self.centres, self.snapshots = {}, {}
        self._tasks = {}
        self.loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self._thread.start()

    def start(self, key, work):
        async def start():
            self._tasks[key] = asyncio.create_task(work)

        asyncio.run_coroutine_threadsafe(start(), self.loop).result()

    def stop(self, key):
        task = self._tasks.pop(key)
        self.loop.call_soon_threadsafe(task.cancel)
        wait_until(task.done, f"{key} stops")
        assert task.cancelled(), task.exception()

    def close(self):
        for key in list(self._tasks):
            self.stop(key)
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join()
        self.loop.close()

    def start_centre(self, folder="centre", shard=WHOLE, peers=()):
        """Returns its address, which `stop` takes."""
        listener = socket.create_server(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        self.centres[url] = Centre([self.broker_url], Archive(self.folder / folder), shard)
        self.start(url, serve(self.centres[url], listener, peers))
        wait_until(self.centres[url].connection.connected.is_set, "the centre connects")
        return url

    def start_site(self, name, record=None, alarms=(), like=RURAL, **changes):
        site = like.model_copy(update={"name": name, "centre": (self.broker_url,), **changes})
        alarms = [{"text": text, "remedy": "Go and look."} for text in alarms]
        self.snapshots[name] = quiet_snapshot(site) | {"alarms": alarms}
        plan = view.plan(site, demo=True, speed=1)
        samples = [Sample("trains_total", {"site": name}, 7)]
        uplink = Uplink(site, record, plan, lambda: self.snapshots[name], lambda: samples)

        async def run():
            async with asyncio.TaskGroup() as tasks:
                for work in filter(None, (uplink, record)):
                    tasks.create_task(work.run())

        self.start(name, run())

    def add_events(self, record, states):
        """Returns once they are committed."""
        last_seq = record.last_seq + len(states)
        self.loop.call_soon_threadsafe(lambda: [record.add("barrier", "road", s) for s in states])
        wait_until(lambda: record.last_seq == last_seq, "the site has recorded them")
