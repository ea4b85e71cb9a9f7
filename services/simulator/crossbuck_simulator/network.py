"""The brokers in virtual time, with every way that they and their links can mistreat a message."""

import heapq
import itertools
import math
import random
import zlib
from collections import defaultdict, deque
from collections.abc import Sequence

from crossbuck.vital.logic import Heard
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.targets import BROKER, LINK_FAULTS
from crossbuck_simulator.world import World

LATENCY_S = 0.003
RECONNECT_S = 0.25
LONGEST_QUEUE = 1000
RECORDED_PER_SENDER = 400

Delivery = tuple[str, Sequence[str], bytes | Heard]
"""The sender, the receivers and the payload."""


class Network:
    def __init__(self, world: World, chance: random.Random) -> None:
        self._world = world
        self._chance = chance
        self._order = itertools.count()
        self._in_flight: list[tuple[float, int, Delivery]] = []
        self._recorded: dict[tuple[str, str], deque[bytes]]
        self._recorded = defaultdict(lambda: deque(maxlen=RECORDED_PER_SENDER))
        self._held: deque[Delivery] | None = None
        self._up_at_s = -math.inf

    @property
    def next_arrival_s(self) -> float:
        return self._in_flight[0][0] if self._in_flight else math.inf

    def take_arrival(self) -> Delivery:
        return heapq.heappop(self._in_flight)[2]

    def set_condition(self, now_s: float, down: bool, frozen: bool) -> None:
        if down:
            self._up_at_s, self._held = math.inf, None
            return
        self._up_at_s = min(self._up_at_s, now_s + RECONNECT_S)
        held, self._held = self._held, None
        if frozen:
            self._held = held or deque(maxlen=LONGEST_QUEUE)
        elif held:
            for delivery in held:
                self._post(now_s + LATENCY_S, delivery)

    def send(
        self, now_s: float, sender: str, receivers: Sequence[str], payload: bytes, via: str = BROKER
    ) -> None:
        """`via` is the bridge that publishes it, if it comes from far away."""
        if now_s < self._up_at_s:
            return
        if self._held is not None:
            self._held.append((sender, receivers, payload))
            return
        recorded = self._recorded[sender, via]
        recorded.append(payload)
        faults = [(f, parts) for f, parts in self._world.faults if f.kind in LINK_FAULTS]
        if not faults:
            self._post(now_s + LATENCY_S, (sender, receivers, payload))
            return
        for receiver in receivers:
            path = {sender, via, BROKER, receiver}
            met = [fault for fault, parts in faults if not path.isdisjoint(parts)]
            for later_s, copy in mistreat(self._chance, payload, met, recorded):
                self._post(now_s + LATENCY_S + later_s, (sender, (receiver,), copy))

    def pass_on(self, now_s: float, sender: str, receivers: Sequence[str], heard: Heard) -> None:
        """A quiet station's change of state. It counts only for those who already hear it."""
        self._post(now_s + LATENCY_S, (sender, receivers, heard))

    def _post(self, at_s: float, delivery: Delivery) -> None:
        heapq.heappush(self._in_flight, (at_s, next(self._order), delivery))


def mistreat(
    chance: random.Random, payload: bytes, faults: list[Fault], recorded: Sequence[bytes]
) -> list[tuple[float, bytes]]:
    """What arrives in place of a payload, and how much later."""
    copies = [(0.0, payload)]
    struck = [fault for fault in faults if fault.rate == 1 or chance.random() < fault.rate]
    for fault in struck:
        if fault.kind == "duplicate":
            copies.append((chance.uniform(0, 1), payload))
        elif fault.kind == "replay":
            copies.append((0, recorded[int(chance.random() * len(recorded))]))
    for fault in struck:
        if fault.kind == "loss":
            return []
        if fault.kind == "delay":
            copies = [(later_s + fault.by_s, copy) for later_s, copy in copies]
        elif fault.kind == "corrupt":
            copies = [(later_s, _flip_a_bit(copy)) for later_s, copy in copies]
    return copies


def _flip_a_bit(payload: bytes) -> bytes:
    """The payload picks the bit, so that leaving messages out changes no later chance."""
    changed = bytearray(payload)
    byte, bit = divmod(zlib.crc32(payload) % (8 * len(changed)), 8)
    changed[byte] ^= 1 << bit
    return bytes(changed)
