"""The field's end of the `sim` pin driver: one socket for each station."""

import asyncio
import json
from collections.abc import Callable, Mapping

from crossbuck.runtime.pins import sim
from crossbuck_simulator.wires import Wires

OnOutputs = Callable[[str, Mapping[str, bool]], None]


class Cables:
    def __init__(self, wires: Wires, now_s: Callable[[], float], on_outputs: OnOutputs) -> None:
        self._wires = wires
        self._now_s = now_s
        self._on_outputs = on_outputs
        self.plugged: dict[str, asyncio.StreamWriter] = {}

    def carry(self) -> None:
        for station, readings in self._wires.take_readings().items():
            if station in self.plugged:
                sim.send(self.plugged[station], readings)

    async def serve(
        self, station: str, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self.carry()
        self.plugged[station] = writer
        sim.send(writer, self._wires.all_levels(self._now_s(), station))
        while text := await reader.readline():
            self._on_outputs(station, dict(json.loads(text)))
