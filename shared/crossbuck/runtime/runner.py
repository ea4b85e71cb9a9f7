"""Connects any station to the broker, its pins, the clock and the disk.

The disk has a thread, so turns go on during a save and no output is ever an old one.
"""

import asyncio
import logging
import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from crossbuck.runtime import store
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.metrics import Sample
from crossbuck.runtime.metrics.own import OwnMetrics
from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.supplies import Supplies
from crossbuck.runtime.watchdog import SYSTEMD, Heartbeat
from crossbuck.site import topics
from crossbuck.site.links import heard_by
from crossbuck.site.model import Site
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck.vital.logic import Reading
from crossbuck.vital.names import COORDINATOR
from crossbuck.vital.saving import SaveGate
from crossbuck.vital.station import Station

log = logging.getLogger("crossbuck.runner")


class Runner:
    def __init__(
        self,
        site: Site,
        station: Station,
        broker: str,
        pins: Driver,
        clock: Clock,
        state_file: Path,
    ) -> None:
        self._site = site
        self._station = station
        self._pins = pins
        self._clock = clock
        self._state_file = state_file
        self._gate = SaveGate(station)
        self._to_save: bytes | None = None
        self._save_is_due = asyncio.Event()
        self._written: Mapping[str, bool] = {}
        self._refresh_s = -math.inf
        self._timer: asyncio.TimerHandle | None = None
        self._timer_s: float | None = None
        self._is_woken = False
        self._ended: asyncio.Future[None] | None = None
        self._note_turn: Callable[[], None] = lambda: None
        self._topic = topics.state(site, station.name)
        self._requests = topics.request(site)
        listens_to = [topics.state(site, peer) for peer in heard_by(site, station.name)]
        if station.name == COORDINATOR:
            listens_to.append(self._requests)
        feeding = [name for name, supply in site.power.items() if station.name in supply.stations]
        self._supplies = Supplies(site, feeding)
        listens_to += self._supplies.topics
        self._metrics = OwnMetrics(site, station)
        self._said: bytes | None = None
        self._acts_on_peers = site.stations.get(station.name) != "detector"
        """A detector only echoes them, so their news can wait for its next turn."""
        self._heartbeat: Heartbeat | None = None
        if station.name in site.pins.heartbeats:
            self._heartbeat = Heartbeat(heartbeat_pin(station.name), site.timing.heartbeat_s)
        self._connection = Connection(broker, station.name, listens_to, self._on_message)

    async def run(self) -> None:
        """Run until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._connection.run())
            tasks.create_task(self._pins.run(self._on_reading))
            tasks.create_task(self._metrics.run())
            tasks.create_task(self._keep_saving())
            with SYSTEMD.watching() as self._note_turn:
                self._ended = asyncio.get_running_loop().create_future()
                self._wake()
                await self._ended

    def samples(self) -> Iterator[Sample]:
        return self._metrics.samples(self._clock.now_s(), self._said, is_up=not self._is_flat())

    def _is_flat(self) -> bool:
        """Then it falls silent, so that the road shuts while there is still power to shut it."""
        return bool(self._supplies.flat)

    def _wake(self) -> None:
        """A queued turn keeps its place, or a stream of readings could starve it."""
        if not self._is_woken:
            self._is_woken = True
            asyncio.get_running_loop().call_soon(self._try_turn)

    def _try_turn(self) -> None:
        """Turns are callbacks, since waking a task for each would double the delay."""
        self._is_woken = False
        if self._ended and not self._ended.done():
            try:
                self._turn()
            except Exception as error:
                self._ended.set_exception(error)

    def _turn(self) -> None:
        turn = self._gate.turn(now_s := self._clock.now_s())
        self._write(now_s, turn.outputs)
        if turn.store:
            self._to_save = turn.store
            self._save_is_due.set()
        if turn.payload:
            self._say(now_s, turn.payload)
        self._note_turn()
        toggle_s = self._heartbeat.due_s if self._heartbeat else math.inf
        self._turn_at(min(self._station.wake_s, toggle_s))

    def _turn_at(self, next_s: float) -> None:
        """Most turns leave the next one where it was, and then the timer stands."""
        if next_s != self._timer_s:
            if self._timer:
                self._timer.cancel()
            loop, self._timer_s = asyncio.get_running_loop(), next_s
            self._timer = loop.call_later(self._clock.real_s_until(next_s), self._on_timer)

    def _on_timer(self) -> None:
        self._timer_s = None
        self._try_turn()

    def _write(self, now_s: float, outputs: Mapping[str, bool]) -> None:
        if self._heartbeat:
            outputs = {**outputs, **self._heartbeat.output(now_s)}
        # Not at every turn, where a mere refresh would hold up the message.
        if outputs != self._written or now_s >= self._refresh_s:
            self._written, self._refresh_s = outputs, now_s + self._site.timing.heartbeat_s
            self._pins.write(outputs)

    def _say(self, now_s: float, payload: bytes) -> None:
        self._said = payload
        if not self._is_flat():
            self._connection.publish(self._topic, payload)
        self._metrics.note(now_s, self._station.state)

    async def _keep_saving(self) -> None:
        while await self._save_is_due.wait():
            self._save_is_due.clear()
            if self._to_save:
                await self._save(self._to_save)
                self._wake()

    async def _save(self, content: bytes) -> None:
        try:
            await asyncio.to_thread(store.save, self._state_file, content)
        except OSError as error:
            if self._station.can_store:
                log.error("cannot save %s: %s", self._state_file, error.strerror)
            if self._gate.note_failed() and await asyncio.to_thread(store.empty, self._state_file):
                log.error("%s was out of date, and has been emptied", self._state_file)
                self._gate.note_emptied()
        else:
            self._gate.note_saved(content)

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        now_s = self._clock.now_s()
        if topic == self._requests:
            self._station.receive_request(payload, retained)
        elif topic in self._supplies.topics:
            self._supplies.hear(now_s, topic, payload, retained)
        elif (
            message := self._station.receive(now_s, payload, retained)
        ) and message.station == COORDINATOR:
            self._metrics.note(now_s, message.state)
        if self._station.wake_s <= now_s and self._acts_on_peers:
            self._try_turn()

    def _on_reading(self, reading: Reading) -> None:
        self._station.read(reading)
        self._wake()  # after any other readings of the same moment
