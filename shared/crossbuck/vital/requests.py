"""An operator's order, signed so that only a key holder can give it, and only once."""

import hmac
from typing import Literal, Self

from pydantic import Field, ValidationError

from crossbuck.vital.messages import LARGEST_NUMBER, Frozen, Message, Whole
from crossbuck.vital.wire import Ignored

Action = Literal["reset", "close", "open", "local", "auto", "isolate", "restore"]
LARGEST_REQUEST_BYTES = 1024
USUAL_ISOLATION_S = 3600


class Order(Frozen):
    action: Action
    track: Whole | None = None
    """For reset, isolate and restore. It may be left out where there is one track."""
    for_s: float | None = Field(None, gt=0, le=LARGEST_NUMBER)
    """How long an isolation lasts."""


class Signed(Frozen):
    signature: str = ""

    def _digest(self, key: str) -> str:
        text = self.model_dump_json(exclude={"signature"})
        return hmac.new(key.encode(), text.encode(), "sha256").hexdigest()

    def is_signed_with(self, key: str) -> bool:
        return hmac.compare_digest(self.signature.encode(), self._digest(key).encode())

    def signed_with(self, key: str) -> Self:
        return self.model_copy(update={"signature": self._digest(key)})


class Request(Signed):
    version: Literal[1] = 1
    id: str = Field(max_length=32)
    order: Order
    boot: Whole
    clock_ms: Whole
    """With `boot`, quoted from the coordinator's latest message, which dates the request."""


def encode(request_id: str, order: Order, coordinator: Message, key: str) -> bytes:
    request = Request(
        id=request_id, order=order, boot=coordinator.boot, clock_ms=coordinator.clock_ms
    )
    return request.signed_with(key).model_dump_json().encode()


def decode(payload: bytes) -> Request:
    if len(payload) > LARGEST_REQUEST_BYTES:
        raise Ignored("oversized")
    try:
        return Request.model_validate_json(payload)
    except ValidationError:
        raise Ignored("malformed") from None
