"""What the runner needs from a set of pins."""

from collections.abc import Callable, Mapping
from typing import Protocol

from crossbuck.vital.logic import Reading

OnReading = Callable[[Reading], None]


class Driver(Protocol):
    async def run(self, on_reading: OnReading) -> None:
        """Report each input's changes until cancelled. A failed input reads None."""

    def write(self, outputs: Mapping[str, bool]) -> None:
        """Set the outputs. They drop to 0 by themselves unless written again within a lease."""
