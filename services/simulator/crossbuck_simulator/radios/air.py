"""What emulated radios share: time, distance and luck.

Nothing here does I/O. The owner calls `advance` at `next_event_s` and before touching a module,
and afterwards looks at each module's `read()` and `aux`.
"""

import heapq
import itertools
import math
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from crossbuck.site.radio.airtime import uart_s

# A published range trial of the XBee Pro S2, at every 50 m from 50 m to 400 m.
TRIAL_DBM = (-66, -69, -73, -75, -82, -77, -83, -86)
TRIAL_STEP_M = 50
MOST_UNREAD_BYTES = 4096
MOST_WAITING_BYTES = 4096  # on their way along a UART, as in a host's own buffer


def rssi_dbm(distance_m: float) -> int:
    """The trial's figures, and beyond each end of it the loss of free space."""
    steps = max(distance_m, 1) / TRIAL_STEP_M
    if not 1 <= steps < len(TRIAL_DBM):
        nearest = 1 if steps < 1 else len(TRIAL_DBM)
        return round(TRIAL_DBM[nearest - 1] - 20 * math.log10(steps / nearest))
    near, far = TRIAL_DBM[int(steps) - 1], TRIAL_DBM[int(steps)]
    return round(near + (far - near) * (steps % 1))


class Air:
    def __init__(self, chance: random.Random, range_m: float) -> None:
        self.chance = chance
        self.range_m = range_m
        self.loss = 0.0
        """The share of frames lost, after any retries inside a module."""
        self.collisions = 0
        """How often a module in range missed a packet because another overlapped it."""
        self.now_s = -math.inf
        self.modules: list[Module] = []
        self._events: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()

    @property
    def next_event_s(self) -> float:
        return self._events[0][0] if self._events else math.inf

    def advance(self, now_s: float) -> None:
        while self._events and self._events[0][0] <= now_s:
            at_s, _, action = heapq.heappop(self._events)
            self.now_s = max(self.now_s, at_s)
            action()
        self.now_s = max(self.now_s, now_s)

    def schedule(self, at_s: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._events, (at_s, next(self._order), action))

    def in_range(self, one: "Module", other: "Module") -> bool:
        return abs(one.at_m - other.at_m) <= self.range_m

    def loses(self) -> bool:
        return self.loss > 0 and self.chance.random() < self.loss


class Module(ABC):
    """A radio module's power and UART. It begins switched on and ready."""

    def __init__(self, air: Air, at_m: float) -> None:
        self.air = air
        self.at_m = at_m
        self.powered = True
        self.airtime_s = 0.0
        """How long it has transmitted in all."""
        self._life = 0
        self._unread = b""
        self._in_until_s = self._out_until_s = -math.inf
        air.modules.append(self)

    @property
    def aux(self) -> bool | None:
        return None

    @abstractmethod
    def write(self, now_s: float, data: bytes) -> None:
        """The host starts to send these bytes."""

    @abstractmethod
    def set_pins(self, now_s: float, pins: Mapping[str, bool]) -> None: ...

    @property
    def has_output(self) -> bool:
        return bool(self._unread)

    def read(self) -> bytes:
        """What has reached the host since it last read."""
        data, self._unread = self._unread, b""
        return data

    def power(self, now_s: float, on: bool) -> None:
        if on != self.powered:
            self.powered = on
            self._life += 1
            self._in_until_s = self._out_until_s = now_s
            self._power_changed(now_s)

    @abstractmethod
    def _power_changed(self, now_s: float) -> None: ...

    def _at(self, at_s: float, action: Callable[[], None]) -> None:
        """Do something later, unless the power fails first."""
        life = self._life
        self.air.schedule(at_s, lambda: action() if life == self._life else None)

    def _from_host(
        self, now_s: float, data: bytes, baud: int, take: Callable[[bytes], None]
    ) -> None:
        if self._in_until_s - now_s < uart_s(MOST_WAITING_BYTES, baud):
            self._in_until_s = max(self._in_until_s, now_s) + uart_s(len(data), baud)
            self._at(self._in_until_s, lambda: take(data))

    def _to_host(self, from_s: float, data: bytes, baud: int) -> None:
        def arrive() -> None:
            self._unread = (self._unread + data)[-MOST_UNREAD_BYTES:]

        if self._out_until_s - from_s < uart_s(MOST_WAITING_BYTES, baud):
            self._out_until_s = max(self._out_until_s, from_s) + uart_s(len(data), baud)
            self._at(self._out_until_s, arrive)
