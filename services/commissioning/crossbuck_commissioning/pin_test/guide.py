"""The test from start to end: the proof, the installer's word, and then each pin in turn."""

import asyncio
import contextlib
import signal
from collections.abc import Coroutine
from typing import TextIO

from crossbuck.runtime import threads
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import TIMEOUT_S
from crossbuck.runtime.pins import choose
from crossbuck.runtime.pins.link import Driven
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin
from crossbuck.site.pins.keys import heartbeat_pin
from crossbuck_commissioning.pin_test.console import Console
from crossbuck_commissioning.pin_test.inputs import prove_input
from crossbuck_commissioning.pin_test.outputs import prove_output, stroke_of
from crossbuck_commissioning.pin_test.proof_listener import ProofListener
from crossbuck_commissioning.pin_test.results import NOT_REACHED, Result, Stopped
from crossbuck_commissioning.pin_test.wires import LOOK_EVERY_S, Wires

# Ctrl-Z too, since a suspended process would leave its output on.
SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP
AT_THE_CROSSING = (
    "This test can show a proceed signal, darken the reds, and move arms and points.",
    "the line is closed to trains, and a person guards the road",
    "line closed, road guarded",
)
ON_AN_ENGINE = (
    "This test can release the brake and power the motors.",
    "the engine is off the running line, and cannot move",
    "engine secured",
)


class Guide:
    def __init__(
        self, site: Site, station: str, pins: list[Pin], broker: str, hold_s: float, out: TextIO
    ) -> None:
        self.results = {pin.name: NOT_REACHED for pin in pins}
        self.has_begun = False
        self.stopped: str | None = None
        """Why it was refused, or ended early."""
        self._site, self._station, self._pins = site, station, pins
        self._broker, self._hold_s = broker, hold_s
        self._clock = Clock()
        self._console = Console(out, self._stop)
        self._listener = ProofListener(site, station, broker, self._clock)
        self._ended = asyncio.Event()
        self._tasks: list[asyncio.Task[None]] = []

    async def run(self) -> None:
        """However it ends, the driver has dropped every output before this returns."""
        threads.leave_hung_ones_behind()
        for number in SIGNALS:
            asyncio.get_running_loop().add_signal_handler(number, self._stop, "It was interrupted.")
        self._start(self._listener.run())
        self._start(self._conduct())
        try:
            await self._ended.wait()
        finally:
            for task in self._tasks:
                task.cancel()
            await asyncio.wait(self._tasks)
        for task in self._tasks:
            if not task.cancelled():
                task.result()

    def _start(self, work: Coroutine[object, object, None]) -> None:
        async def until_it_ends() -> None:
            try:
                await work
            except Stopped as stopped:
                self._stop(str(stopped))
            finally:
                self._ended.set()

        self._tasks.append(asyncio.create_task(until_it_ends()))

    def _stop(self, why: str) -> None:
        if not self._ended.is_set():
            self.stopped = why
            self._ended.set()

    async def _conduct(self) -> None:
        quiet_s = self._listener.proof.quiet_s
        self._console.say(f"Listening for {quiet_s:g} s, to prove that no station is running.")
        await self._listener.prove()
        with self._console.listening():
            await self._confirm()
            wires = await self._take_wires()
            for pin in self._in_order(wires):
                if self.results[pin.name].result != "proved":
                    await self._prove(pin, wires)

    async def _confirm(self) -> None:
        danger, safety, words = (
            ON_AN_ENGINE if self._station in self._site.cabs else AT_THE_CROSSING
        )
        self._console.say(f"No station of {self._site.name} is heard. {danger}")
        answer = await self._console.ask(f'If {safety}, type "{words}":')
        if answer.lower().strip('".').replace(",", " ").split() != words.replace(",", "").split():
            raise Stopped(f"It was not confirmed that {safety}.")

    async def _take_wires(self) -> Wires:
        site, station, clock = self._site, self._station, self._clock
        troubles = await choose.probe(site, station, self._broker)
        for trouble in troubles:
            if isinstance(trouble, Driven):  # perhaps by a station on another broker
                raise Stopped(f"The wires are not free: {trouble}.")
            self._console.say(f"Note: {trouble}.")
        if troubles and any(pin.direction == "out" for pin in self._pins):
            self._console.say(f"While a module of {station} is out of reach, no output comes on.")
        self._listener.insist()
        driver = choose.driver_for(site, station, self._broker, clock, lambda _: None)
        wires = Wires(site, station, driver, clock, self._listener.insist)
        self.has_begun = True
        self._start(wires.run())
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(TIMEOUT_S):
                while len(wires.steady()) < len(wires.levels):  # noqa: ASYNC110 (time settles them)
                    await asyncio.sleep(LOOK_EVERY_S)
        return wires

    def _in_order(self, wires: Wires) -> list[Pin]:
        """Outputs need the heartbeat, and prove some inputs. Arms leave their end first."""

        def place(pin: Pin) -> tuple[bool, bool, bool]:
            limit = stroke_of(self._site, pin, self._hold_s).limit
            is_there = bool(limit and wires.levels[limit])
            return pin.name != heartbeat_pin(pin.station), pin.direction == "in", is_there

        return sorted(self._pins, key=place)

    async def _prove(self, pin: Pin, wires: Wires) -> None:
        site, console = self._site, self._console
        address = site.pins.address_of(pin.name)
        console.say()
        console.say(f"{pin.name} ({', '.join(filter(None, [f'{pin.direction}put', address]))})")
        console.say(f"  {pin.meaning}")
        while True:
            found: dict[str, Result]
            if pin.direction == "in":
                found = {pin.name: await prove_input(site, pin, wires, console)}
            else:
                stroke = stroke_of(site, pin, self._hold_s)
                found = await prove_output(site, pin, stroke, wires, console)
            for name, result in found.items():
                # Skipping a second try must not hide the failure of the first.
                hides = result.result == "skipped" and self.results[name].result == "failed"
                if name in self.results and not hides:
                    self.results[name] = result
                    console.say(f"{name} {result.result}: {result.detail}.")
            has_failed = found[pin.name].result == "failed"
            if not has_failed or await console.choose("Try it again?", "yes", "no") == "no":
                return
