"""The road's lights and arms: what the hardware does with its pins, and without them."""

from typing import NamedTuple

from crossbuck.vital.names import AMBER, REDS_LIT, REDS_OFF, ZONE_CLEAR
from evidence.search.sites import ARMS, TICK_S, TIMING

Pins = frozenset[str]
"""Those that are energised."""

DOWN = int(ARMS.lower_s / TICK_S)
"""Arms are from 0, fully up, to this."""
HOLD_S = 1
"""Hardware holds unpowered entry arms up until the reds have been on for this long."""


class Road(NamedTuple):
    """Each time stops at the most that any rule asks of it."""

    entry: int = 0
    exit: int = 0
    rising: bool = False
    warned_s: float = 0
    reds_s: float = 0
    down_s: float = 0

    def after(self, pins: Pins) -> "Road":
        reds = REDS_OFF not in pins
        falls = reds and self.reds_s >= HOLD_S
        entry = _moved(self.entry, -1 if "entry.raise" in pins else int(falls))
        return Road(
            entry=entry,
            exit=_moved(self.exit, 1 if "exit.lower" in pins else -1),
            rising=entry < self.entry,
            warned_s=_timed(self.warned_s, is_warned(pins), TIMING.warning_s),
            reds_s=_timed(self.reds_s, reds, HOLD_S),
            down_s=_timed(self.down_s, entry == self.entry == DOWN, TIMING.arms_down_s),
        )

    def high_inputs(self, zone_clear: bool) -> Pins:
        inputs = {
            REDS_LIT: self.reds_s > 0,
            ZONE_CLEAR: zone_clear,
            "entry.up": self.entry == 0,
            "entry.down": self.entry == DOWN,
            "exit.up": self.exit == 0,
            "exit.down": self.exit == DOWN,
        }
        return frozenset(pin for pin, high in inputs.items() if high)


def is_warned(pins: Pins) -> bool:
    return REDS_OFF not in pins or AMBER in pins


def signal_is_clear(pins: Pins) -> bool:
    return any(pin.endswith((".proceed", ".caution")) for pin in pins)


def _moved(place: int, push: int) -> int:
    return min(max(place + push, 0), DOWN)


def _timed(so_far_s: float, holds: bool, longest_s: float) -> float:
    return min(so_far_s + TICK_S, longest_s) if holds else 0
