"""What each search lets happen. In all of them any message may be late or lost, in any tick."""

from dataclasses import dataclass
from typing import NamedTuple

from crossbuck.site.model import Site
from crossbuck.vital.names import Side
from evidence.search.sites import FOUR_ARMS, HALF_BARRIER, SIGNALLED


class Plan(NamedTuple):
    side: Side
    length_m: int


@dataclass(frozen=True)
class Bounds:
    name: str
    site: Site
    trains: tuple[Plan, ...]
    """In the order that they come. In each tick, each one stands or moves a cell."""
    backing: bool = False
    """The hindmost train may back out of its approach."""
    restarts: bool = False
    """The coordinator, barrier and signals may each restart within any tick."""
    outages: bool = False
    """Any one station, or all, may be down for any time. A detector may lose its counts."""
    obstacle: bool = False
    """An obstacle may come or go in any tick."""

    def __str__(self) -> str:
        trains = ", ".join(f"{plan.length_m} m from the {plan.side}" for plan in self.trains)
        allowed = [name for name, value in vars(self).items() if value is True]
        return f"{self.site.name} site; trains: {trains}; {', '.join(['loss', 'delay', *allowed])}"


LONG, SHORT, OPPOSING = Plan("west", 40), Plan("west", 10), Plan("east", 10)

QUICK = (
    Bounds("quick-signalled", SIGNALLED, (SHORT,), restarts=True),
    Bounds("quick-half-barrier", HALF_BARRIER, (SHORT,), restarts=True),
)
FULL = (
    Bounds("outages", SIGNALLED, (LONG,), backing=True, restarts=True, outages=True),
    Bounds("following", SIGNALLED, (LONG, SHORT), backing=True, restarts=True),
    Bounds("obstacle", FOUR_ARMS, (SHORT,), obstacle=True),
    Bounds("both-ways", HALF_BARRIER, (LONG, OPPOSING), backing=True, restarts=True, outages=True),
    Bounds("no-signals", HALF_BARRIER, (LONG, SHORT), backing=True, restarts=True),
)
