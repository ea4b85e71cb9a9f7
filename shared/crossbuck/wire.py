"""Messages as bytes: one JSON object whose first key is a checksum of the rest."""

import hashlib
import zlib
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

from crossbuck.messages import Message, PinTiming
from crossbuck.site.camera import Camera
from crossbuck.site.model import Site
from crossbuck.site.power import Supply

LARGEST_MESSAGE_BYTES = 65_536
CAMERA_TIMINGS = {"timeout_s", "frozen_s", "reports_per_s", "train_gone_s"}
_HEAD = b'{"crc":"%08x",'
_HEAD_BYTES = len(_HEAD % 0)


class Ignored(Exception):
    """A message that must have no effect, and why."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause


def encode(message: Message) -> bytes:
    rest = message.model_dump_json().encode()[1:]
    return _HEAD % zlib.crc32(rest) + rest


@lru_cache(maxsize=4)  # stations that share a process read the same bytes in turn
def decode(payload: bytes) -> Message:
    if len(payload) > LARGEST_MESSAGE_BYTES:
        raise Ignored("oversized")
    # A flipped digit is still good JSON, and would be a wrong count.
    if payload[:_HEAD_BYTES] != _HEAD % zlib.crc32(payload[_HEAD_BYTES:]):
        raise Ignored("malformed")
    try:
        return Message.model_validate_json(payload)
    except ValidationError:
        raise Ignored("malformed") from None


def fingerprint(site: Site) -> str:
    """Stations work together only if they agree on the layout and the timings."""
    own_to_a_host: dict[str, Any] = dict.fromkeys(("title", "broker", "pins", "centre"), True)
    own_to_a_host["radio"] = {"nodes": {"__all__": {"port", "broker"}}}
    # A radio's reports name a supply by its place among its node's.
    own_to_a_host["power"] = {"__all__": Supply.model_fields.keys() - {"stations"}}
    own_to_a_host["camera"] = Camera.model_fields.keys() - CAMERA_TIMINGS
    settings = site.model_dump_json(exclude=own_to_a_host, exclude_defaults=True)
    return hashlib.sha256(settings.encode()).hexdigest()[:8]


def pin_timing(site: Site) -> PinTiming:
    """Each host may wire its pins in its own way, but all must reckon with the same delays."""
    return PinTiming(delay_ms=round(site.pins.delay_s * 1000), times_edges=site.pins.times_edges)
