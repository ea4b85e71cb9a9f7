"""The connection or serial line to Modbus modules. Nothing else imports pymodbus."""

import asyncio
import logging
import os
import termios
from collections.abc import Awaitable, Callable
from pathlib import Path

from pymodbus import ModbusException
from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient
from pymodbus.pdu import ModbusPDU

from crossbuck.runtime.pins.link import Trouble
from crossbuck.site.pins.modules import ModbusRtu, ModbusTcp, Place

# It would log each failed try, several times a second. A link says the cause once.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)

SILENT_BYTES = 3.5
SHORTEST_SILENCE_S = 0.00175
"""Frames on a serial line are told apart by the silence between them."""

Client = AsyncModbusSerialClient | AsyncModbusTcpClient
Request = Callable[[Client], Awaitable[ModbusPDU]]


class Bus:
    def __init__(self, module: ModbusTcp | ModbusRtu) -> None:
        self.turn = asyncio.Lock()
        """Modules that share a line take turns."""
        self._module = module
        self._client: Client | None = None

    async def read(
        self, module: ModbusTcp | ModbusRtu, place: Place, span: range
    ) -> dict[int, int]:
        def request(client: Client) -> Awaitable[ModbusPDU]:
            readers = {"input": client.read_discrete_inputs, "coil": client.read_coils}
            reader = readers.get(place, client.read_input_registers)
            return reader(span.start, count=len(span), device_id=module.unit)

        if not span:
            return {}
        reply = await self._ask(module, f"{place}s {span[0]} to {span[-1]}", request)
        values = reply.registers if place == "register" else reply.bits
        if len(values) < len(span):
            raise Trouble(f"{module} sent too few {place}s", "look up how many it has")
        return dict(zip(span, values, strict=False))

    async def write(self, module: ModbusTcp | ModbusRtu, span: range, values: list[bool]) -> None:
        await self._ask(
            module,
            f"coils {span[0]} to {span[-1]}",
            lambda client: client.write_coils(span.start, values, device_id=module.unit),
        )

    async def _ask(self, module: ModbusTcp | ModbusRtu, about: str, request: Request) -> ModbusPDU:
        client = await self._connect()
        if isinstance(module, ModbusRtu):
            await asyncio.sleep(max(SHORTEST_SILENCE_S, SILENT_BYTES * module.byte_s))
        try:
            reply = await request(client)
        except (ModbusException, OSError):
            mend = "look at its power, its A and B wires, and its unit, baud and parity"
            if isinstance(module, ModbusTcp):
                # A module that has restarted knows nothing of this connection.
                self.close()
                mend = "look at its power, its cable and its unit"
            raise Trouble(f"{module} does not answer", mend) from None
        if reply.isError():
            what = f"{module} refuses {about}, with exception {reply.exception_code}"
            raise Trouble(what, "look up its unit and addresses, which count from 0 here")
        return reply

    def close(self) -> None:
        if self._client:
            self._client.close()
            self._client = None

    async def _connect(self) -> Client:
        if self._client and self._client.connected:
            return self._client
        self.close()
        client = self._client = self._new_client()
        try:
            if await client.connect():
                return client
        except (ValueError, termios.error):
            pass
        raise self._unreachable()

    def _new_client(self) -> Client:
        module = self._module
        if isinstance(module, ModbusTcp):
            return AsyncModbusTcpClient(
                module.host,
                port=module.port,
                timeout=module.timeout_s,
                retries=0,
                reconnect_delay=0,
            )
        # There is time to repeat a frame that noise has spoilt before the module counts as lost.
        return AsyncModbusSerialClient(
            module.port,
            baudrate=module.baud,
            parity=module.parity[0].upper(),
            stopbits=module.stop_bits,
            timeout=module.timeout_s / 3,
            retries=1,
            reconnect_delay=0,
        )

    def _unreachable(self) -> Trouble:
        module = self._module
        if isinstance(module, ModbusTcp):
            mend = "look at its power, its cable and its address, and how many clients it takes"
            return Trouble(f"nothing answers at {module.host}:{module.port}", mend)
        port = f"the serial port {module.port}"
        if not os.access(module.port, os.F_OK):
            return Trouble(f"{port} does not exist", "plug it in, or see /dev/serial/by-id")
        if not os.access(module.port, os.R_OK | os.W_OK):
            mend = "add the user to its group, usually dialout, and log in again"
            return Trouble(f"{port} may not be opened by this user", mend)
        if not Path(module.port).is_char_device():
            return Trouble(f"{port} is not a serial port", "see /dev/serial/by-id")
        mend = "stop whatever else has it, such as a running station, or try another baud or parity"
        return Trouble(f"{port} is busy, or refuses these settings", mend)
