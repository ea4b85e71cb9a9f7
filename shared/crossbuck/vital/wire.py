"""Messages as bytes: one JSON object whose first key is a checksum of the rest."""

import zlib
from functools import lru_cache

from pydantic import ValidationError

from crossbuck.vital.messages import Message

LARGEST_MESSAGE_BYTES = 65_536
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
