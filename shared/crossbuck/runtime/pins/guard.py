"""All of a station's links as one driver, whose outputs are on only while all is well.

Every output drops when the station stops repeating it, when any of its links is lost, and when it
stops for any reason that leaves this process running. Only hardware can cover the other reasons.
"""

import asyncio
import contextlib
from collections.abc import Mapping, Sequence

from crossbuck.runtime.mqtt import end_all
from crossbuck.runtime.pins.driver import OnReading
from crossbuck.runtime.pins.link import Link

PARTING_S = 1
"""How long a stopping station tries to switch its outputs off."""


class Guard:
    def __init__(self, links: Sequence[Link], lease_real_s: float) -> None:
        self._links = links
        self._driven = [link for link in links if link.outputs]
        self._lease_real_s = lease_real_s
        self._lapse: asyncio.TimerHandle | None = None
        self._stopped = False
        for link in links:
            link.on_lost = self._drop

    async def run(self, on_reading: OnReading) -> None:
        self._stopped = False
        tasks = [asyncio.create_task(link.run(on_reading)) for link in self._links]
        try:
            # Cancelling this wait leaves the links running, to carry the last zeros.
            forever: asyncio.Future[None] = asyncio.Future()
            done, _ = await asyncio.wait([forever, *tasks], return_when=asyncio.FIRST_COMPLETED)
            done.pop().result()
        finally:
            self._stopped = True
            self._drop()
            tasks += (flushes := [asyncio.create_task(link.flush()) for link in self._driven])
            with contextlib.suppress(asyncio.CancelledError):
                if flushes:
                    await asyncio.wait(flushes, timeout=PARTING_S)
            await end_all(tasks)

    def write(self, outputs: Mapping[str, bool]) -> None:
        if self._stopped or not self._driven:
            return
        loop = asyncio.get_running_loop()
        lapses_s = loop.time() + self._lease_real_s
        for link in self._driven:
            # Asked for each link, since writing to one can be what finds it lost.
            is_well = all(each.is_up for each in self._links)
            link.write({pin: is_well and outputs.get(pin, False) for pin in link.outputs})
        if self._lapse:
            self._lapse.cancel()
        self._lapse = loop.call_at(lapses_s, self._drop)

    def _drop(self) -> None:
        if self._lapse:
            self._lapse.cancel()
        for link in self._driven:
            link.write(dict.fromkeys(link.outputs, False))
