"""The train stop's sequence, whole.

    running -> slowing -> stopped -> running        with no proceed
    running -> slowing -> creeping -> running       when the signal clears first

It starts at `stopped`, just as when it has no power, and only the driver's button leads out.
The first row that fits is taken, until none does.
"""

from collections.abc import Callable
from typing import NamedTuple

from crossbuck.vital.messages import CabMode


class Facts(NamedTuple):
    lost: bool
    """It cannot trust its own position, speed or brake."""
    ahead: bool
    """It is running towards a signal."""
    cleared: bool
    """That signal is freshly heard to show proceed or caution."""
    caution: bool
    near: bool
    """A signal is ahead, and at this speed power must now come off to stop in the band."""
    too_late: bool
    """With weak brakes, it could no longer stop in the band."""
    taken_back: bool
    """It has passed a signal on proceed, and lost that short of the road."""
    standing: bool
    rolls_back: bool = False
    """It is moving away from the signal that it was on its way to."""
    groping: bool = False
    """It restarted on its way to a signal that is not clear, and has read no marker since."""

    @property
    def must_stop(self) -> bool:
        return self.near and not self.cleared


MOVING: tuple[CabMode, ...] = ("running", "creeping", "slowing")
TRANSITIONS: tuple[tuple[tuple[CabMode, ...], Callable[[Facts], bool], CabMode], ...] = (
    (MOVING, lambda f: f.lost, "emergency"),
    (MOVING, lambda f: f.taken_back and not f.standing, "emergency"),
    (("running", "creeping"), lambda f: f.must_stop and f.too_late and not f.standing, "emergency"),
    (("running", "creeping"), lambda f: f.must_stop, "slowing"),
    (("running",), lambda f: f.near and f.caution, "creeping"),
    (("running",), lambda f: f.groping, "creeping"),
    (("slowing", "emergency"), lambda f: f.standing, "stopped"),
    (("slowing", "creeping"), lambda f: f.rolls_back, "stopped"),
    (("slowing",), lambda f: f.cleared, "creeping"),
    (("slowing", "creeping"), lambda f: not f.ahead and not f.groping, "running"),
)


def after(mode: CabMode, facts: Facts) -> CabMode:
    return next((to for at, fits, to in TRANSITIONS if mode in at and fits(facts)), mode)
