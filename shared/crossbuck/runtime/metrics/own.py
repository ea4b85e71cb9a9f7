"""A station's own metrics. Its turn only notes a time and a state, and the sums come later."""

import asyncio
from collections import deque
from collections.abc import Iterator

from crossbuck.runtime.metrics import states, stations
from crossbuck.runtime.metrics.crossing import CrossingTimes
from crossbuck.runtime.metrics.families import Sample
from crossbuck.runtime.metrics.lag import LoopLag
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck.vital.messages import State
from crossbuck.vital.names import BARRIER
from crossbuck.vital.station import Station

NOTES_AT_ONCE = 32
MOST_NOTES = 1024
"""Far more than one pass of the event loop can add."""


class OwnMetrics:
    def __init__(self, site: Site, station: Station) -> None:
        self._site = site
        self._station = station
        self._times = CrossingTimes(site) if station.name == BARRIER else None
        self._notes: deque[tuple[float, State]] = deque(maxlen=MOST_NOTES)

    async def run(self) -> None:
        """Keep the lag in the station's messages up to date, until cancelled."""
        await LoopLag().run(self._tell_lag)

    def note(self, now_s: float, state: State | None) -> None:
        if self._times and state:
            self._notes.append((now_s, state))
            if len(self._notes) == NOTES_AT_ONCE:
                asyncio.get_running_loop().call_soon(self._catch_up)

    def samples(self, now_s: float, payload: bytes | None, is_up: bool) -> Iterator[Sample]:
        """`payload` is the station's latest message."""
        site, name = self._site, self._station.name
        said = wire.decode(payload) if payload else None
        yield from stations.of_station(
            site, name, is_up, stations.vitals_of(said) if said else None
        )
        yield from stations.of_alarms(site, [said] if said else [])
        yield from states.of_state(site, name, said.state if said else None)
        if self._times:
            self._catch_up()
            yield from self._times.samples(now_s)

    def _catch_up(self) -> None:
        while self._times and self._notes:
            self._times.see(*self._notes.popleft())

    def _tell_lag(self, lag_s: float) -> None:
        self._station.lag_ms = round(lag_s * 1000)
