"""The pins of the road's lights and arms."""

from collections.abc import Iterator

from crossbuck.site.barrier.keys import Arms
from crossbuck.site.model import Site
from crossbuck.site.pin import Pin, read_back
from crossbuck.vital.names import (
    AMBER,
    BARRIER,
    BELL,
    GREEN,
    REDS_LIT,
    REDS_OFF,
    SECOND_TRAIN,
    ZONE_CLEAR,
)

WARNINGS = (AMBER, BELL, SECOND_TRAIN)
"""Outputs that permit nothing, and do no harm if they are left on."""


def of_site(site: Site) -> list[Pin]:
    found = [*_road_pins(site), *_arm_pins("entry", site.barrier.entry)]
    if site.barrier.exit:
        found += _arm_pins("exit", site.barrier.exit)
    if site.barrier.proved:
        # An amber that is never lit could never be seen to change.
        used = [
            p for p in found if p.direction == "out" and (p.name != AMBER or site.timing.amber_s)
        ]
        found += [read_back(pin, permits=pin.name not in WARNINGS) for pin in used]
    return found


def _road_pins(site: Site) -> Iterator[Pin]:
    yield Pin(REDS_OFF, BARRIER, "out", "1 keeps the reds dark; at 0 they flash through hardware")
    yield Pin(AMBER, BARRIER, "out", "1 lights the amber")
    yield Pin(BELL, BARRIER, "out", "1 sounds the bell")
    if site.barrier.green_light:
        yield Pin(GREEN, BARRIER, "out", "1 lights the road's green")
    if site.barrier.second_train_sign:
        yield Pin(SECOND_TRAIN, BARRIER, "out", "1 lights the second-train sign")
    yield Pin(REDS_LIT, BARRIER, "in", "steadily 1 while the reds are flashing")
    if site.barrier.obstacle_sensor:
        yield Pin(ZONE_CLEAR, BARRIER, "in", "1 while the danger zone is clear")


def _arm_pins(name: str, arms: Arms) -> Iterator[Pin]:
    if arms.drive == "motor":
        yield Pin(f"{name}.raise", BARRIER, "out", f"1 drives the {name} arms up")
        yield Pin(f"{name}.lower", BARRIER, "out", f"1 drives the {name} arms down")
    elif name == "entry":
        meaning = "1 lifts and holds the entry arms; at 0 they fall, once the reds have had 3 s"
        yield Pin("entry.raise", BARRIER, "out", meaning)
    else:
        yield Pin("exit.lower", BARRIER, "out", "1 lowers and holds the exit arms; at 0 they rise")
    for end in ("up", "down"):
        yield Pin(f"{name}.{end}", BARRIER, "in", f"1 while both {name} arms are fully {end}")
