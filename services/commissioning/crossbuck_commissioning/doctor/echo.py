"""A message to oneself, by way of the broker.

A broker hides what an account may not read, and says nothing. So silence on a topic means
something only while an echo, which is sent among the stations' own topics, keeps coming back.
"""

import math
import secrets

from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.site.model import Site

VERSION = 1
REMEMBERED = 64
LOGIN = "set CROSSBUCK_LOGIN_FILE to the installer's login, which `crossbuck deploy` writes"


class Echo:
    def __init__(self, site: Site, command: str, subject: str, clock: Clock) -> None:
        self.topic = topics.echo(site)
        self.proved_s = -math.inf
        """When the latest one that came back was sent."""
        self.round_trip_s = math.inf
        """The shortest so far."""
        self._head = f"{VERSION} {command} {subject} ".encode()
        self._own = self._head + secrets.token_hex(8).encode()
        self._clock = clock
        self._sent_s: dict[bytes, float] = {}

    def send(self, connection: Connection) -> None:
        payload = self._own + secrets.token_hex(4).encode()
        self._sent_s[payload] = self._clock.now_s()
        if len(self._sent_s) > REMEMBERED:
            del self._sent_s[next(iter(self._sent_s))]
        connection.publish(self.topic, payload)

    def hear(self, payload: bytes) -> None:
        if (sent_s := self._sent_s.pop(payload, None)) is not None:
            self.proved_s = max(self.proved_s, sent_s)
            self.round_trip_s = min(self.round_trip_s, self._clock.now_s() - sent_s)

    def is_a_twin(self, payload: bytes) -> bool:
        """It comes from the same command for the same subject, in another process."""
        return payload.startswith(self._head) and not payload.startswith(self._own)
