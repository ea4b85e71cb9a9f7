"""One wire of a station."""

from dataclasses import dataclass
from typing import Literal

Direction = Literal["in", "out"]


@dataclass(frozen=True)
class Pin:
    name: str
    station: str
    direction: Direction
    meaning: str
    analogue: bool = False
    pulse_s: float | None = None
    """An output that is on for this long, and must never be left on."""
    shortest_s: float | None = None
    """The shortest level that an input must not miss."""
    reads_back: str | None = None
    """The output whose true state this input shows."""
    when_on: bool = True
    """Its level while that output is really on."""


def read_back(output: Pin, permits: bool = True) -> Pin:
    """The input that proves an output. It is 1 in the safe state, so a cut wire proves nothing."""
    if permits:
        state, meaning = "dropped", f"1 while the relay of {output.name} is off: a back contact"
    else:
        state, meaning = "picked", f"1 while {output.name} is really working"
    name = f"{output.name}-{state}"
    return Pin(name, output.station, "in", meaning, reads_back=output.name, when_on=not permits)
