"""What a site's monitor sees while a train passes, recorded once for many sites to replay."""

import asyncio
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from crossbuck.runtime.metrics import Sample
from crossbuck.site import topics
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck_monitor import view
from crossbuck_monitor.record.event import Event
from crossbuck_monitor.record.record import LONGEST_QUEUE, Record
from crossbuck_monitor.record.recorder import Recorder
from crossbuck_monitor.watch import Watch
from crossbuck_simulator.buttons import usual_train
from crossbuck_simulator.scenario import Scenario
from crossbuck_simulator.virtual import Simulation

LENGTH_S = 300


class Frame(NamedTuple):
    snapshot: view.Json
    samples: list[Sample]


class Recording(NamedTuple):
    site: Site
    frames: list[Frame]
    """One a second."""
    events: list[Event]


class _Watched(Simulation):
    def __init__(self, site: Site, record: Record) -> None:
        self.watch = Watch(site.simulated())
        self.recorder = Recorder(self.watch, record, 0)
        self._last: dict[str, bytes] = {}
        train = usual_train(site, "a", 1, "west")
        super().__init__(site, Scenario(site=site.name, duration_s=LENGTH_S, trains=(train,)))

    def _deliver(self, sender: str, receivers: Sequence[str], payload: bytes) -> None:
        super()._deliver(sender, receivers, payload)
        if self._last.get(sender) != payload:
            self._last[sender] = payload
            self.watch.hear(self.now_s, topics.state(self.watch.site, sender), payload, False)
            self.recorder.examine(self.now_s, connected=True)

    def frame_at(self, t_s: float) -> Frame:
        self.run(t_s)
        snapshot = view.snapshot(self.watch.at(self.now_s, connected=True))
        return Frame(snapshot, self.watch.samples(self.now_s, connected=True))


async def record_passage(site_name: str) -> Recording:
    site = load_site(site_name)
    with tempfile.TemporaryDirectory() as folder:
        record = Record(Path(folder))
        simulation = _Watched(site, record)
        frames = [simulation.frame_at(t_s + 1) for t_s in range(LENGTH_S)]
        writing = asyncio.create_task(record.run())
        await asyncio.sleep(0)
        writing.cancel()  # it writes all that waits before it ends
        await asyncio.wait([writing])
        return Recording(site, frames, await Record(Path(folder)).after(0, LONGEST_QUEUE))
