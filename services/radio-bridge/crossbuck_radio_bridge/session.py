"""The counters of one end of a link, which let each frame count once, in order, and while new.

A bridge starts its counter at a random 62-bit number, so nothing needs to be stored. It takes only
a frame that echoes a counter which it has sent lately, and no recording can do that.
"""

import math
from collections import deque

from crossbuck.vital.wire import Ignored
from crossbuck_radio_bridge.frames import Frame, Header, Seal, nearest

COUNTER_BITS = 62
REMEMBERED = 1000
LIVES_REMEMBERED = 16
ONE_LIFE = 2**32
"""Counters that are nearer than this come from the same start of a bridge."""


class Session:
    def __init__(self, seal: Seal, outpost: int, inward: bool, lease_s: float, first: int) -> None:
        self._seal = seal
        self._outpost = outpost
        self._inward = inward
        self._lease_s = lease_s
        self._sent_s: deque[float] = deque(maxlen=REMEMBERED)
        self._accepted = -ONE_LIFE
        self._sent_by_then = first
        self._greetings: list[int] = []
        self.counter = first
        """Of the last frame sent."""
        self.echo = 0
        self.accepted_s = -math.inf
        self.owes_answer = False
        """The far end has said something new since the last frame was sent."""
        self.round_trip_s: float | None = None
        """Set if the last frame accepted was an answer to the very last one sent."""

    def is_quiet(self, now_s: float) -> bool:
        """The far end may have restarted, and then the two must meet again."""
        return now_s - self.accepted_s > self._lease_s / 4

    def close(self, now_s: float, body: bytes) -> bytes:
        self.counter += 1
        self._sent_s.append(now_s)
        self.owes_answer = False
        header = Header(self._outpost, self._inward, self.is_quiet(now_s), self.counter, self.echo)
        return self._seal.close(header, body)

    def open(self, now_s: float, frame: Frame) -> tuple[int, int] | None:
        """A frame's counter and echo, or None for a far end's first greeting. Else Ignored."""
        counter, echo = self._authenticate(frame)
        if 0 <= self._accepted - counter < ONE_LIFE:
            raise Ignored("repeated")
        back = self.counter - echo
        age_s = now_s - self._sent_s[-1 - back] if 0 <= back < len(self._sent_s) else math.inf
        # The counters of two lives cannot be compared, so a new one must show that it is the later.
        in_order = abs(counter - self._accepted) < ONE_LIFE or echo > self._sent_by_then
        if age_s >= self._lease_s or not in_order:
            if self.is_quiet(now_s) and self._is_latest_of_its_life(counter):
                # One of the two must echo first, or neither could ever prove anything.
                self.echo, self.owes_answer = counter, True
            if echo == 0:
                return None
            raise Ignored("stale")
        self._accepted = self.echo = counter
        self._sent_by_then, self.accepted_s, self.owes_answer = self.counter, now_s, True
        self.round_trip_s = age_s if back == 0 else None
        return counter, echo

    def _is_latest_of_its_life(self, counter: int) -> bool:
        """Recordings soon run out, so they cannot keep the two ends from meeting."""
        if any(0 <= seen - counter < ONE_LIFE for seen in self._greetings):
            return False
        others = [seen for seen in self._greetings if abs(seen - counter) >= ONE_LIFE]
        self._greetings = [counter, *others][:LIVES_REMEMBERED]
        return True

    def _authenticate(self, frame: Frame) -> tuple[int, int]:
        header = frame.header
        guesses = [(header.counter, header.echo)]
        if not header.full:
            echo = nearest(header.echo, self.counter)
            guesses = [(nearest(header.counter, n), echo) for n in {self._accepted, self.echo}]
        for counter, echo in guesses:
            if self._seal.fits(frame, counter, echo):
                return counter, echo
        raise Ignored("unauthentic")
