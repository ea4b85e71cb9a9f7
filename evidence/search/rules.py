"""The safety rules, judged from the world and the pins, never from what a station believes."""

from collections.abc import Iterator
from typing import NamedTuple

from crossbuck.site.model import Site
from crossbuck.vital.names import REDS_OFF
from evidence.search.road import DOWN, Pins, Road, is_warned, signal_is_clear
from evidence.search.world import Danger


class Breach(NamedTuple):
    rule: str
    detail: str


def breaches(site: Site, danger: Danger, road: Road, pins: Pins) -> Iterator[Breach]:
    timing, clear = site.timing, signal_is_clear(pins)
    if road.rising and danger.train_in_s < timing.warning_s:
        yield Breach("held-down", f"the arms rise with a train {danger.train_in_s:g} s away")
    short = road.warned_s < timing.warning_s or road.down_s < timing.arms_down_s
    if danger.train_in_s == 0 and short:
        had = f"{road.warned_s:g} s of warning and {road.down_s:g} s of arms down"
        yield Breach("warned", f"a train had {had}")

    lacks = {
        "the entry arms not held down": road.entry != DOWN or "entry.raise" in pins,
        "the exit arms up": site.barrier.exit is not None and road.exit == 0,
        "the reds dark": REDS_OFF in pins,
        "an obstacle on the crossing": danger.known_obstacle,
    }
    for lack, lacking in lacks.items():
        if clear and lacking:
            yield Breach("proceed-is-earned", f"the signal is clear with {lack}")
    if danger.known_obstacle and "exit.lower" in pins and road.exit != DOWN:
        yield Breach("nobody-shut-in", "the exit arms close on an obstacle")

    if danger.long_silent and (clear or not is_warned(pins)):
        silent = ", ".join(sorted(danger.long_silent))
        yield Breach("silence-is-danger", f"road or rail may go with {silent} silent")
    if danger.counts_long_lost and ("home.proceed" in pins or not is_warned(pins)):
        yield Breach("silence-is-danger", "road or rail may go although counts were lost")


def is_open(road: Road, pins: Pins) -> bool:
    return not is_warned(pins) and road.entry == road.exit == 0
