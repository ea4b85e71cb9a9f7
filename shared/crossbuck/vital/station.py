"""Everything around a station's logic that needs no I/O: leases, heartbeats and requests.

The runner drives this with a real clock and the simulator with a virtual one.
"""

import math
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

from crossbuck.vital import requests, wire
from crossbuck.vital.logic import Inputs, Logic, Reading, Step
from crossbuck.vital.messages import Answer, Message, PinTiming, State
from crossbuck.vital.peers import Peers
from crossbuck.vital.reasons import Reason, Why
from crossbuck.vital.wire import Ignored

OLDEST_REQUEST_LEASES = 5
ANSWERS_KEPT = 4
UNSAVED = "It could not be saved, so a restart would undo it. Check the coordinator's disk."


class PeerPlan(NamedTuple):
    name: str
    lease_s: float


class StationPlan(NamedTuple):
    name: str
    fingerprint: str
    pins: PinTiming
    heartbeat_s: float
    lease_s: float
    peers: tuple[PeerPlan, ...]


class Turn(NamedTuple):
    outputs: Mapping[str, bool]
    payload: bytes | None
    """A message to publish."""
    store: bytes | None
    """State to save first, when it has changed."""


class Station:
    def __init__(
        self,
        plan: StationPlan,
        make_logic: Callable[[bytes | None], Logic],
        new_boot: Callable[[], int],
        stored: bytes | None = None,
        key: str | None = None,
    ) -> None:
        """`make_logic` takes what was last stored."""
        self.plan, self.name = plan, plan.name
        self.ignored: dict[str, int] = {}
        self.can_store = True
        self.lag_ms = 0
        self._make_logic = make_logic
        self._new_boot = new_boot
        self._stored = stored
        self._key = key
        self._levels: dict[str, float | None] = {}
        self._last_turn_s = math.inf
        self._boot_up()

    def _boot_up(self) -> None:
        self._boot = self._new_boot()
        self._logic = self._make_logic(self._stored)
        self._peers = Peers(self.name, self._boot, dict(self.plan.peers))
        self._readings: list[Reading] = []
        self._requests: deque[requests.Request] = deque(maxlen=ANSWERS_KEPT)
        self._answers: deque[Answer] = deque(maxlen=ANSWERS_KEPT)
        self._unsaved_requests: deque[requests.Request] = deque(maxlen=ANSWERS_KEPT)
        self._last_request_ms = -1
        self._step: Step | None = None
        self._faults: tuple[Reason, ...] = ()
        self._has_news = True
        self._seq = 0
        self._heartbeat_s = -math.inf
        self.wake_s = -math.inf
        """When it next needs a turn."""

    @property
    def state(self) -> State | None:
        return self._step.state if self._step else None

    @property
    def stored(self) -> bytes | None:
        """What it last asked to have saved, or else what it started from."""
        return self._stored

    def may_forget(self, saved: bytes | None) -> bool:
        return self._logic.may_forget(saved)

    def note_saved(self) -> None:
        """Its latest state is on the disk."""
        self._unsaved_requests.clear()
        if not self.can_store:
            self._speak_afresh(can_store=True)

    def note_unsaved(self, saved: bytes | None) -> None:
        """Its latest state could not be saved, so the answers that waited for that may be wrong."""
        undone = self._logic.fall_back(saved)
        refused = {each.id for each in self._unsaved_requests if each.order.action in undone}
        self._unsaved_requests.clear()
        for place, answer in enumerate(list(self._answers)):
            if answer.id in refused:
                self._answers[place] = Answer(id=answer.id, refusal=UNSAVED)
        self._speak_afresh(can_store=False)

    def _speak_afresh(self, can_store: bool) -> None:
        self.can_store, self._heartbeat_s = can_store, -math.inf
        self._note_news()

    def read(self, reading: Reading) -> None:
        self._levels[reading.pin] = reading.value
        self._readings.append(reading)
        self._note_news()

    def receive(self, now_s: float, payload: bytes, retained: bool = False) -> Message | None:
        """Take whatever arrived on a peer's topic, and return it unless it is ignored."""
        try:
            if retained:
                raise Ignored("retained")
            message = wire.decode(payload)
            if message.site != self.plan.fingerprint:
                raise Ignored("other-site")
            if message.pins is not None and message.pins != self.plan.pins:
                if self._peers.note_difference(now_s, message.station):
                    self._note_news()
                raise Ignored("other-site")
            if self._peers.hear(now_s, message):
                self._note_news()
        except Ignored as ignored:
            self.ignore(ignored.cause)
            return None
        return message

    def receive_request(self, payload: bytes, retained: bool = False) -> None:
        try:
            if retained:
                raise Ignored("retained")
            self._requests.append(requests.decode(payload))
            self._note_news()
        except Ignored as ignored:
            self.ignore(ignored.cause)

    def turn(self, now_s: float) -> Turn:
        if now_s - self._last_turn_s > self.plan.lease_s:
            # It was frozen. Its outputs have dropped and it may have missed wheels, like a restart.
            self._boot_up()
            self._readings = [Reading(now_s, pin, value) for pin, value in self._levels.items()]
        before = step = self._step
        lapsed = self._peers.next_change_s(self._last_turn_s) <= now_s
        if step is None or self._has_news or lapsed or step.next_deadline_s <= now_s:
            step = self._think(now_s)
        answered = bool(self._requests)
        while self._requests:
            self._answer(now_s, self._requests.popleft())
            step = self._think(now_s)

        changed = step is not before and (before is None or before.state != step.state)
        payload = None
        if changed or answered or now_s >= self._heartbeat_s:
            payload = self._say(now_s, step)
        store = step.stored if step.stored != self._stored else None
        self._stored = step.stored
        self._last_turn_s = now_s
        self.wake_s = min(self._heartbeat_s, step.next_deadline_s, self._peers.next_change_s(now_s))
        return Turn(step.outputs, payload, store)

    def _think(self, now_s: float) -> Step:
        inputs = Inputs(self._levels, self._readings, self._peers.fresh(now_s), self.can_store)
        self._step = self._logic.step(now_s, inputs)
        faults = [Reason(Why.CLASH, name) for name in self._peers.clashing(now_s)]
        for name in self._peers.differing(now_s):
            faults.append(Reason(Why.PINS_DIFFER, " and ".join(sorted((self.name, name)))))
        self._faults = (*faults, *self._logic.faults)
        self._readings = []
        self._has_news = False
        return self._step

    def _answer(self, now_s: float, request: requests.Request) -> None:
        age_s = now_s - request.clock_ms / 1000
        recent = 0 <= age_s <= OLDEST_REQUEST_LEASES * self.plan.lease_s
        refusal: str | None
        if self._key is None or not request.is_signed_with(self._key):
            self.ignore("unsigned")
            refusal = "That is not this crossing's key."
        elif request.boot != self._boot or not recent or request.clock_ms <= self._last_request_ms:
            self.ignore("stale")
            refusal = "The request was overtaken or too old. Ask again."
        else:
            self._last_request_ms = request.clock_ms
            refusal = self._logic.obey(now_s, request.order)
            self._unsaved_requests.append(request)
        # A repeat must not contradict the answer that the first copy got.
        if all(answer.id != request.id for answer in self._answers):
            self._answers.append(Answer(id=request.id, refusal=refusal))

    def _say(self, now_s: float, step: Step) -> bytes:
        self._seq += 1
        self._heartbeat_s = now_s + self.plan.heartbeat_s
        unstored = () if self.can_store else (Reason(Why.NOT_STORING, self.name),)
        message = Message(
            site=self.plan.fingerprint,
            station=self.name,
            boot=self._boot,
            seq=self._seq,
            clock_ms=math.floor(now_s * 1000),
            echo=self._peers.echo,
            state=step.state,
            ignored=self.ignored,
            lag_ms=self.lag_ms,
            faults=self._faults + unstored,
            answers=tuple(self._answers),
            pins=self.plan.pins,
        )
        return wire.encode(message)

    def _note_news(self) -> None:
        self._has_news = True
        self.wake_s = -math.inf

    def ignore(self, cause: str) -> None:
        self.ignored[cause] = self.ignored.get(cause, 0) + 1
