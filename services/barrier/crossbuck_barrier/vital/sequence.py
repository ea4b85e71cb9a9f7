"""The barrier's sequence, whole.

    open -> amber -> red -> lowering -> down -> releasing -> raising -> open

It starts at `halted`: reds on and nothing driven, just as when it has no power. Permission is
the coordinator's fresh word that the road may be open, with which the barrier's own guard agrees.
The first row that fits is taken.
"""

from collections.abc import Callable
from typing import NamedTuple

from crossbuck.vital.messages import Phase


class Facts(NamedTuple):
    permitted: bool
    amber_done: bool
    reds_done: bool
    """The reds have been on for long enough that arms may start down."""
    released: bool
    """Every report that the crossing was protected has expired, and no home is reported off."""
    arms_down: bool
    arms_up: bool

    @property
    def may_rise(self) -> bool:
        return self.permitted and self.released


TRANSITIONS: tuple[tuple[Phase, Callable[[Facts], bool], Phase], ...] = (
    ("open", lambda f: not f.arms_up, "raising"),
    ("open", lambda f: not f.permitted, "amber"),
    ("amber", lambda f: f.may_rise, "raising"),
    ("amber", lambda f: f.amber_done, "red"),
    ("red", lambda f: f.may_rise, "raising"),
    ("red", lambda f: f.reds_done, "lowering"),
    ("halted", lambda f: f.may_rise, "raising"),
    ("halted", lambda f: not f.permitted and f.reds_done, "lowering"),
    ("lowering", lambda f: f.may_rise, "raising"),
    ("lowering", lambda f: f.arms_down, "down"),
    ("down", lambda f: f.permitted, "releasing"),
    ("releasing", lambda f: not f.permitted, "down"),
    ("releasing", lambda f: f.may_rise, "raising"),
    ("raising", lambda f: not f.permitted, "red"),
    ("raising", lambda f: f.arms_up, "open"),
)

REDS_DARK: tuple[Phase, ...] = ("open", "amber")
BELL_RINGS: tuple[Phase, ...] = ("amber", "red", "halted", "lowering")
ARMS_DOWN: tuple[Phase, ...] = ("lowering", "down", "releasing")


def after(phase: Phase, facts: Facts) -> Phase:
    return next((to for at, fits, to in TRANSITIONS if at == phase and fits(facts)), phase)
