"""The names that stations share: of one another, of the road's wires, and of the two sides."""

from typing import Literal

COORDINATOR = "coordinator"
BARRIER = "barrier"
CAMERA = "camera"
LEVER_FRAME = "lever-frame"

REDS_OFF = "road.reds-off"
AMBER = "road.amber"
GREEN = "road.green"
BELL = "road.bell"
SECOND_TRAIN = "road.second-train"
REDS_LIT = "road.reds-lit"
ZONE_CLEAR = "road.zone-clear"
SIGHT_PIN = "camera.sight"
"""The camera's logic reads each picture as a level on this pin, dated when it was taken."""

Lie = Literal["normal", "reversed"]
LIES: tuple[Lie, Lie] = ("normal", "reversed")
Side = Literal["west", "east"]
SIDES: tuple[Side, Side] = ("west", "east")


def opposite(side: Side) -> Side:
    return "east" if side == "west" else "west"
