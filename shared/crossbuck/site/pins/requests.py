"""The requests that one round of a Modbus module takes, for its driver and for `check`."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Self

from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.pins.modules import Address, ModbusRtu, ModbusTcp

MOST_INPUTS = 2000
MOST_REGISTERS = 125
"""What Modbus allows in one request."""
ANSWER_S = 0.005
"""An allowance for a module to start its answer."""
FRAMING_BYTES = 24
"""A request and its answer on a serial line, without their data but with their silences."""


def _span(numbers: list[int]) -> range:
    return range(min(numbers, default=0), max(numbers, default=-1) + 1)


class Requests(NamedTuple):
    coils: list[range]
    """Unbroken runs, so that no coil of anyone else's is written."""
    inputs: range
    registers: range

    @classmethod
    def for_addresses(cls, addresses: Iterable[Address]) -> Self:
        addresses = list(addresses)
        coils: list[range] = []
        for coil in sorted({each.coil for each in addresses if each.coil is not None}):
            start = coils.pop().start if coils and coils[-1].stop == coil else coil
            coils.append(range(start, coil + 1))
        inputs = [each.input for each in addresses if each.input is not None]
        registers = [each.register_ for each in addresses if each.register_ is not None]
        return cls(coils, _span(inputs), _span(registers))

    def round_s(self, module: ModbusTcp | ModbusRtu) -> float:
        sizes = [math.ceil(len(bits) / 8) for bits in (*self.coils, self.inputs)]
        sizes.append(2 * len(self.registers))
        byte_s = module.byte_s if isinstance(module, ModbusRtu) else 0
        return sum(ANSWER_S + (FRAMING_BYTES + size) * byte_s for size in sizes if size)


def of_module(site: Site, module: str, station: str) -> Requests:
    names = (pin.name for pin in wiring.pins(site, station))
    on_it = (name for name in names if site.pins.module_name(name) == module)
    return Requests.for_addresses(site.pins.addresses[name] for name in on_it)
