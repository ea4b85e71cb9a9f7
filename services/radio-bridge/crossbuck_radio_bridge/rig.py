"""Connects a transceiver to a real serial port, the module's pins and a clock."""

import asyncio
import logging
from collections.abc import Callable

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.serial_port import Port
from crossbuck.vital.logic import Reading
from crossbuck_radio_bridge.transceiver import Transceiver

log = logging.getLogger(__name__)

REFRESH_REAL_S = 0.25
LONGEST_SLEEP_REAL_S = 1


class Rig:
    def __init__(
        self, transceiver: Transceiver, node: str, path: str, pins: Driver | None, clock: Clock
    ) -> None:
        self.port = Port(path, transceiver.baud, self._step, self._on_port)
        self.clock = clock
        self.after_step: Callable[[], None] = lambda: None
        self._transceiver = transceiver
        self._node = node
        self._pins = pins
        self._levels: dict[str, bool] = {}
        self._aux: bool | None = None
        self._due = asyncio.Event()
        self._timer: asyncio.TimerHandle | None = None
        self._told: str | None = None

    @property
    def trouble(self) -> str | None:
        modem = self._transceiver.modem
        return self.port.trouble or (modem.trouble if modem else None)

    async def run(self) -> None:
        """Run until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self.port.run())
            if self._pins:
                tasks.create_task(self._pins.run(self._on_aux))
                tasks.create_task(self._refresh(self._pins))
            while True:
                self.wake()
                await self._due.wait()

    def wake(self) -> None:
        self._step(b"")

    def _step(self, data: bytes) -> None:
        step = self._transceiver.step(self.clock.now_s(), data, self._aux)
        levels = {f"{self._node}.{pin}": level for pin, level in step.pins.items()}
        if self._pins and levels != self._levels:
            self._pins.write(levels)
        self._levels = levels
        self.port.set_baud(self._transceiver.baud)
        self.port.write(step.write)
        self._plan(step.wake_s)
        if self.trouble != self._told:
            self._told = self.trouble
            log.warning("%s: %s", self._node, self.trouble or "the radio is working again")
        self.after_step()

    def _plan(self, wake_s: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._due.clear()
        in_s = min(LONGEST_SLEEP_REAL_S, self.clock.real_s_until(wake_s))
        self._timer = asyncio.get_running_loop().call_later(in_s, self._due.set)

    async def _refresh(self, pins: Driver) -> None:
        while True:
            pins.write(self._levels)
            await asyncio.sleep(REFRESH_REAL_S)

    def _on_port(self) -> None:
        self._transceiver.plug(self.port.is_open)
        self.wake()

    def _on_aux(self, reading: Reading) -> None:
        self._aux = None if reading.value is None else reading.value == 1
        self.wake()
