"""A radio frame, version 1: a header, two counters, a body and an authentication code.

The code covers both counters in full, though a usual frame carries only their lowest bits. It also
covers the site's fingerprint, so another crossing's frames fail even under the same key.
"""

import hmac
from typing import NamedTuple

from crossbuck.site.radio.bits import Reader, Writer
from crossbuck.vital.wire import Ignored

VERSION = 1
CODE_BYTES = 8
SHORT_BITS = 11
FULL_BITS = 64
BEACON = 15
"""In place of an outpost's number: the frame only tells a neighbour that its sender lives."""


class Header(NamedTuple):
    outpost: int
    inward: bool
    """It goes to the hub."""
    full: bool
    """The counters are written in full."""
    counter: int
    echo: int
    """The latest counter that the sender has from the receiver."""

    def encode(self) -> bytes:
        out = Writer()
        out.bits(VERSION, 4)
        out.bits(self.outpost, 4)
        out.flag(self.inward)
        out.flag(self.full)
        for counter in (self.counter, self.echo):
            out.bits(counter, FULL_BITS if self.full else SHORT_BITS)
        return out.finish()


class Frame(NamedTuple):
    header: Header
    body: bytes
    whole: bytes


def parse(payload: bytes) -> Frame:
    """Nothing that this returns can be believed until its code has been checked."""
    data = Reader(payload[:-CODE_BYTES])
    if data.bits(4) != VERSION:
        raise Ignored("other-version")
    outpost, inward, full = data.bits(4), data.flag(), data.flag()
    width = FULL_BITS if full else SHORT_BITS
    header = Header(outpost, inward, full, data.bits(width), data.bits(width))
    return Frame(header, payload[(10 + 2 * width + 7) // 8 : -CODE_BYTES], payload)


def nearest(short: int, to: int) -> int:
    """The counter with these lowest bits that is nearest to a known one."""
    half = 1 << SHORT_BITS - 1
    return to + (short - to + half) % (2 * half) - half


class Seal:
    def __init__(self, key: str, fingerprint: str) -> None:
        self._key = hmac.digest(key.encode(), f"crossbuck radio {fingerprint}".encode(), "sha256")

    def close(self, header: Header, body: bytes) -> bytes:
        content = header.encode() + body
        return content + self._code(content, header.counter, header.echo)

    def fits(self, frame: Frame, counter: int, echo: int) -> bool:
        content, code = frame.whole[:-CODE_BYTES], frame.whole[-CODE_BYTES:]
        return hmac.compare_digest(code, self._code(content, counter, echo))

    def _code(self, content: bytes, counter: int, echo: int) -> bytes:
        counters = b"".join((n % 2**FULL_BITS).to_bytes(FULL_BITS // 8) for n in (counter, echo))
        return hmac.digest(self._key, counters + content, "sha256")[:CODE_BYTES]
