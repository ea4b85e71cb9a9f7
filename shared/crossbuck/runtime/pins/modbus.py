"""Pins on one Modbus module: coils for outputs, and discrete inputs or input registers."""

import asyncio
import contextlib
from collections.abc import Mapping, Sequence

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import OnReading
from crossbuck.runtime.pins.link import Driven, Trouble
from crossbuck.runtime.pins.modbus_bus import Bus
from crossbuck.runtime.pins.polled import Polled, cut_wires, velocity_mm_s
from crossbuck.site.pin import Pin
from crossbuck.site.pins.modules import Address, ModbusRtu, ModbusTcp
from crossbuck.site.pins.requests import Requests


class ModbusPins(Polled):
    def __init__(
        self,
        name: str,
        module: ModbusTcp | ModbusRtu,
        pins: Sequence[Pin],
        addresses: Mapping[str, Address],
        clock: Clock,
        bus: Bus,
    ) -> None:
        super().__init__(name, pins, clock, module.timeout_s)
        self._module = module
        self._bus = bus
        self._addresses = {pin.name: addresses[pin.name] for pin in pins}
        self._requests = Requests.for_addresses(self._addresses.values())
        self._coils = dict.fromkeys((addresses[pin].coil for pin in self.outputs), False)
        self._changed = asyncio.Event()

    def write(self, outputs: Mapping[str, bool]) -> None:
        coils = {self._addresses[pin].coil: on for pin, on in outputs.items()}
        if coils != self._coils:
            self._coils = coils
            self._changed.set()

    async def flush(self) -> None:
        with contextlib.suppress(Trouble):
            async with self._bus.turn:
                await self._write_coils()

    async def probe(self) -> list[Trouble]:
        coils_on = []
        try:
            for coils in self._requests.coils:
                levels = await self._bus.read(self._module, "coil", coils)
                coils_on += [coil for coil in coils if levels[coil]]
            values = await self._read_inputs()
        finally:
            self._bus.close()
        if coils_on:
            raise Driven(
                f"coil {coils_on[0]} of {self.name} is on, so something else may be driving it",
                "stop every station, or else switch the module off and on",
            )
        return cut_wires(values)

    async def run(self, on_reading: OnReading) -> None:
        with contextlib.closing(self._bus):
            await super().run(on_reading)

    async def _serve(self) -> None:
        try:
            while True:
                async with self._bus.turn:
                    asked_s = self._clock.now_s()
                    # Each time, so that a module which has restarted is put right.
                    await self._write_coils()
                    self._take(asked_s, await self._read_inputs())
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(self._module.poll_s):
                        await self._changed.wait()
        finally:
            self._stop_timer()

    async def _write_coils(self) -> None:
        self._changed.clear()
        for coils in self._requests.coils:
            await self._bus.write(self._module, coils, [self._coils[coil] for coil in coils])

    async def _read_inputs(self) -> dict[str, float | None]:
        bits = await self._bus.read(self._module, "input", self._requests.inputs)
        counts = await self._bus.read(self._module, "register", self._requests.registers)
        values: dict[str, float | None] = {}
        for pin, address in self._addresses.items():
            if address.input is not None:
                values[pin] = float(bits[address.input])
            elif address.register_ is not None:
                values[pin] = velocity_mm_s(address, [counts[address.register_]])
        return values
