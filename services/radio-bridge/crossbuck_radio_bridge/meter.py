"""Counts what happens on each of a node's hops, and how much it transmits."""

from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass, field

from crossbuck_radio_bridge.health import HopHealth, NodeHealth

HOUR_S = 3600
MINUTE_S = 60


@dataclass
class Hop:
    sent: int = 0
    delivered: int = 0
    retries: int = 0
    rejected: Counter[str] = field(default_factory=Counter)
    rssi_dbm: int | None = None
    round_trip_s: float | None = None

    def note_delivery(self, round_trip_s: float) -> None:
        self.delivered += 1
        self.round_trip_s = round(round_trip_s, 3)


class Meter:
    def __init__(self, neighbours: Iterable[str], now_s: float) -> None:
        self.hops = {name: Hop() for name in neighbours}
        self.noise = 0
        self._airtime_s = 0.0
        self._minutes = deque([(now_s, 0.0)], maxlen=HOUR_S // MINUTE_S + 1)
        """The time and the airtime so far, about once a minute."""

    def transmit(self, now_s: float, airtime_s: float) -> None:
        if now_s - self._minutes[-1][0] >= MINUTE_S:
            self._minutes.append((now_s, self._airtime_s))
        self._airtime_s += airtime_s

    def reject(self, neighbour: str | None, cause: str) -> None:
        if neighbour in self.hops:
            self.hops[neighbour].rejected[cause] += 1
        else:
            self.noise += 1

    def duty(self, now_s: float) -> float:
        within = (mark for mark in self._minutes if now_s - mark[0] <= HOUR_S)
        since_s, before_s = next(within, (now_s, self._airtime_s))
        # A first frame, over the instant since the start, would read as a huge share.
        return (self._airtime_s - before_s) / max(now_s - since_s, MINUTE_S / 6)

    def health(self, now_s: float, skipping: Iterable[str]) -> NodeHealth:
        hops = {name: HopHealth(**vars(hop)) for name, hop in self.hops.items()}
        duty = round(self.duty(now_s), 4)
        return NodeHealth(duty=duty, noise=self.noise, skipping=tuple(skipping), hops=hops)
