"""The world, its judge and its radios, in real time, for real stations to plug into.

They all come to one port, and say in their first line what they are: a station's name in JSON for
its pins, or `/NODE` for a radio module's serial port. Anything else is for `on_caller`.
"""

import asyncio
import json
import secrets
import socket
from collections import Counter, deque
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from crossbuck.runtime import store
from crossbuck.runtime.ask import NoAnswer, ask
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck.vital.names import COORDINATOR
from crossbuck.vital.requests import Order
from crossbuck_camera import extra
from crossbuck_simulator import first_states
from crossbuck_simulator.alarm_listener import AlarmListener
from crossbuck_simulator.cables import Cables
from crossbuck_simulator.order_log import OrderLog
from crossbuck_simulator.play import Play
from crossbuck_simulator.radios.live import LiveRadios
from crossbuck_simulator.report import OrderGiven
from crossbuck_simulator.scenario import Fault, Scenario
from crossbuck_simulator.virtual import rerun
from crossbuck_simulator.world import World

TICK_REAL_S = 0.02
LONGEST_START_REAL_S = 60
FOR_EVER_S = 1e12

OnCaller = Callable[[bytes, asyncio.StreamWriter], Awaitable[None]]


def outage(station: str) -> Fault:
    return Fault(at_s=0, for_s=FOR_EVER_S, kind="restart", target=station)


class Field:
    owns_stations = False
    """Whether it can stop and start them."""

    def __init__(
        self,
        site: Site,
        scenario: Scenario,
        speed: float,
        folder: Path,
        listener: socket.socket,
        broker_url: str,
    ) -> None:
        """`folder` is the stations' own. A new world has no trains, which it writes there."""
        self.site = site = site.simulated(speed)
        self.folder = folder
        self.broker_url = broker_url
        self.clock = Clock(speed)
        self.world = World(site, self.clock.now_s(), scenario.seed, scenario.vehicles_per_min)
        self.world.knows_every_fault = False
        self.alarm_listener = AlarmListener(site)
        self.on_caller: OnCaller | None = None
        self.key = store.own_key(folder)
        for name, memory in first_states.at_the_start(site).items():
            store.save(store.state_file(folder, name), memory)
        self.radios = None
        if site.radio:
            store.make_key(store.radio_key_file(folder))
            terminals = folder if self.owns_stations else None
            self.radios = LiveRadios(self.world, terminals, speed, scenario.seed)
        self._feed = None
        if site.camera and extra.is_installed():
            from crossbuck_simulator.pictures.picture_feed import PictureFeed  # it needs the extra

            self._feed = PictureFeed(self.world, folder, speed)
        self._listener = listener
        self._scenario = scenario
        self._play: Play | None = None
        self._orders: deque[tuple[Order, OrderGiven]] = deque(maxlen=100)
        self._book = OrderLog(self.world.orders, self.key)
        self._cables = Cables(self.world.wires, lambda: self.world.now_s, self._on_outputs)
        self._sockets: Counter[str] = Counter()
        self._outages: dict[str, Fault] = {}

    @property
    def has_begun(self) -> bool:
        return self._play is not None

    @property
    def play(self) -> Play:
        assert self._play, "the crossing is not in service yet"
        return self._play

    def begin(self) -> None:
        self._play = Play(self.world, self, self._scenario, partial(rerun, self.site, None))

    def stopped(self) -> tuple[str, ...]:
        return tuple(n for n in (*self.site.stations, *self.site.nodes) if not self._sockets[n])

    def set_condition(self, name: str, down: bool, frozen: bool) -> None:
        """Whoever runs the stations has done this already."""

    def follow_faults(self) -> None:
        if self.radios:
            self.radios.follow_faults()

    def ask(self, order: Order, record: OrderGiven) -> None:
        self._orders.append((order, record))

    async def until(self, condition: Callable[[], object]) -> None:
        while not condition():  # noqa: ASYNC110 (the world changes at every tick)
            await asyncio.sleep(TICK_REAL_S)

    async def run(self) -> None:
        """Keep the field, the alarm listener and the operator going until cancelled."""
        radios = self.radios.plugged(self._cables.carry) if self.radios else nullcontext()
        with self._listener, radios:
            server = await asyncio.start_server(self._serve, sock=self._listener)
            try:
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(self._look_on())
                    tasks.create_task(self._give_orders())
                    if self._feed:
                        tasks.create_task(self._feed.run())
                    while True:
                        self._tick()
                        await asyncio.sleep(TICK_REAL_S)
            finally:
                server.close()

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        # A cancelled handler would be logged as an error, at every shutdown.
        with closing(writer), suppress(OSError, ValueError, TypeError, asyncio.CancelledError):
            line = await reader.readline()
            if line.startswith(b"/"):
                node = unquote(line[1:].strip())
                if self.radios and node in self.site.nodes:
                    with self._plugged(node):
                        await self.radios.terminals[node].serve(reader, writer)
            elif line.startswith(b'"'):
                with self._plugged(station := json.loads(line)):
                    await self._cables.serve(station, reader, writer)
            elif self.on_caller:
                await self.on_caller(line, writer)

    @contextmanager
    def _plugged(self, name: str) -> Iterator[None]:
        self._sockets[name] += 1
        try:
            yield
        finally:
            self._sockets -= Counter([name])

    async def _look_on(self) -> None:
        states = [topics.state(self.site, name) for name in self.site.stations]
        heard = [*states, topics.request(self.site)]
        await Connection(self.broker_url, "field", heard, self._on_message).run()

    async def _give_orders(self) -> None:
        while True:
            await self.until(lambda: self._orders)
            order, record = self._orders.popleft()
            self._book.expect(request_id := secrets.token_hex(8), record)
            with suppress(NoAnswer):
                self._book.note(
                    [await ask(self.site, self.broker_url, order, self.key, request_id)]
                )

    def _tick(self) -> None:
        now_s = self.clock.now_s()
        self.world.alarms = self.alarm_listener.alarms(now_s)
        if self._play:
            self._play.advance(now_s)
            self._notice_deaths()
        elif self._cables.plugged.keys() >= self.site.stations.keys():
            self.world.advance(now_s)
        else:
            self.world.now_s = now_s  # the field waits for its stations, with the arms up
        self._cables.carry()

    def _notice_deaths(self) -> None:
        """Tell the judge of each station that has hung up, or has come back."""
        stopped = set(self.stopped())
        for name in stopped - self._outages.keys():
            self._outages[name] = outage(name).model_copy(update={"at_s": self.play.recorder.t_s})
            self.play.strike(self._outages[name], begins=True)
        for name in self._outages.keys() - stopped:
            self.play.strike(self._outages.pop(name), begins=False)

    def _on_outputs(self, station: str, outputs: Mapping[str, bool]) -> None:
        if self.radios and station in self.site.nodes:
            self.radios.set_pins(station, outputs)
            return
        if not self.world.equipment.is_written(station, outputs):
            self._tick()
        self.world.write(self.world.now_s, station, outputs)
        self._cables.carry()

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        if retained:
            return
        if topic == topics.request(self.site):
            self._book.overhear(self._play.recorder.t_s if self._play else 0, payload)
            return
        message = self.alarm_listener.hear(self.clock.now_s(), payload)
        if message and message.station == COORDINATOR:
            self._book.note(message.answers)
