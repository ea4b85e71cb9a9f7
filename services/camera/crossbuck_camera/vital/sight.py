"""What the camera makes of a picture."""

from typing import get_args

from pydantic import BaseModel, ConfigDict

from crossbuck.vital.messages import Blindness, Verdict


class Box(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    label: str
    """What the model calls it, or `change` for a difference from the empty crossing."""
    confidence: float
    left: float
    top: float
    right: float
    bottom: float
    in_zone: bool


class Sight(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    verdict: Verdict
    cause: Blindness | None = None
    """Why the verdict is `unknown`."""
    boxes: tuple[Box, ...] = ()

    @property
    def names_a_train(self) -> bool:
        return any(box.in_zone and box.label == "train" for box in self.boxes)


_A_TRAIN = Box(label="train", confidence=1, left=0, top=0, right=0, bottom=0, in_zone=True)
LEVELS = (
    Sight(verdict="occupied"),
    Sight(verdict="clear"),
    Sight(verdict="occupied", boxes=(_A_TRAIN,)),
    *(Sight(verdict="unknown", cause=cause) for cause in get_args(Blindness)),
)
"""What each level stands for."""


def level_of(sight: Sight) -> int:
    if sight.verdict == "unknown":
        return LEVELS.index(Sight(verdict="unknown", cause=sight.cause or "no-picture"))
    is_train = sight.verdict == "occupied" and sight.names_a_train
    return LEVELS.index(Sight(verdict=sight.verdict, boxes=(_A_TRAIN,) * is_train))
