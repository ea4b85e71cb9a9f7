"""What the barrier keeps through a restart. A sound one stores nothing."""

from typing import Literal

from pydantic import ValidationError

from crossbuck.vital.messages import Frozen


class Memory(Frozen):
    version: Literal[1] = 1
    stuck: tuple[str, ...] = ()
    """The proving inputs that must be seen to break before they count again."""

    def encode(self) -> bytes:
        return self.model_dump_json().encode()


def decode(stored: bytes | None) -> Memory:
    """If it is lost, a stuck input is found again as soon as the road opens."""
    try:
        return Memory.model_validate_json(stored or b"")
    except ValidationError:
        return Memory()
