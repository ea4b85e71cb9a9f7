"""Carries states between this node and one far end, with their proof of freshness intact.

A message's echo is too long for a frame, so a frame's counter stands in for it:

1. As frame N leaves, this end notes the latest clock of each of its stations.
2. The far end publishes N as the clock of each message that it makes from the frame.
3. A station there echoes N, as it would any clock, and its bridge sends that back with its state.
4. This end puts the clocks noted for N into the echo of the message that it publishes.

So the proof runs from station to station, and no bridge can make old state look fresh.
"""

from collections import deque
from collections.abc import Mapping

from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.site.radio.bits import Reader, Writer
from crossbuck.site.radio.payload import Item, Payload
from crossbuck.vital.messages import DetectorState, Message, State
from crossbuck_radio_bridge.frames import Frame
from crossbuck_radio_bridge.session import REMEMBERED, Session

Clocks = dict[str, tuple[int, int]]


def _vouched_for(message: Message) -> State:
    """A frame cannot say how the sender's pins are timed, so a doubtful speed is left out."""
    state = message.state
    if not isinstance(state, DetectorState) or not message.pins or message.pins.times_edges:
        return state
    unknown = {"speed_m_s": None}
    return DetectorState(
        sensors={n: s.model_copy(update=unknown) for n, s in state.sensors.items()}
    )


class Link:
    def __init__(self, site: Site, here: str, far: str, session: Session, boot: int) -> None:
        self.session = session
        self.outgoing = Payload(site, here, far)
        self._incoming = Payload(site, far, here)
        self._fingerprint = fingerprint(site)
        self._boot = boot
        self._seq = 0
        self._noted: deque[Clocks] = deque(maxlen=REMEMBERED)
        self._published: deque[int] = deque(maxlen=REMEMBERED)

    def load(self, speaking: Mapping[str, Message]) -> Writer:
        """The start of a frame's body."""
        out = Writer()
        items = {
            name: Item(_vouched_for(message), self._behind(message), message.boot, message.seq)
            for name, message in speaking.items()
            if name in self.outgoing.packers
        }
        self.outgoing.write(out, items)
        return out

    def _behind(self, message: Message) -> int | None:
        echoed = [message.echo[name][1] for name in self._incoming.packers if name in message.echo]
        # Only what this start of the bridge has published counts, so that no message comes twice.
        behind = [self.session.echo - n for n in echoed if n in self._published]
        return min((n for n in behind if 0 <= n < REMEMBERED), default=None)

    def close(self, now_s: float, body: bytes, speaking: Mapping[str, Message]) -> bytes:
        self._noted.appendleft({name: (m.boot, m.clock_ms) for name, m in speaking.items()})
        return self.session.close(now_s, body)

    def open(self, now_s: float, frame: Frame) -> tuple[list[Message], Reader] | None:
        """The messages in a frame, and the rest of its body. A greeting has neither."""
        counters = self.session.open(now_s, frame)
        if counters is None:
            return None
        counter, echo = counters
        self._published.appendleft(counter)
        self._seq += 1
        data = Reader(frame.body)
        items = self._incoming.read(data)
        return [self._message(name, item, counter, echo) for name, item in items.items()], data

    def _message(self, station: str, item: Item, counter: int, echo: int) -> Message:
        back = REMEMBERED if item.behind is None else self.session.counter - echo + item.behind
        is_detector = item.state.role == "detector"
        return Message(
            site=self._fingerprint,
            station=station,
            boot=item.boot if is_detector else self._boot,
            seq=item.seq if is_detector else self._seq,
            clock_ms=counter,
            echo=self._noted[back] if back < len(self._noted) else {},
            state=item.state,
        )
