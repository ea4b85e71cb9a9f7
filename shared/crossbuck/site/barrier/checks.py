"""Everything that makes a site's barrier unsafe or unworkable."""

from collections.abc import Iterator

from crossbuck.files.problems import Faults
from crossbuck.site import links
from crossbuck.site.finding import Checks
from crossbuck.site.model import Site


def workings(site: Site) -> Faults:
    barrier = site.barrier
    for name, arms in (("entry", barrier.entry), ("exit", barrier.exit)):
        if arms and arms.drive == "motor" and not site.signals:
            message = "a motor stays put without power, so it needs train signals"
            yield ("barrier", name, "drive"), message
    if barrier.exit and not site.watches_zone:
        yield ("barrier", "exit"), "exit arms could shut someone in: fit an obstacle sensor"
    if barrier.pause:
        if not (barrier.entry.drive == "motor" and site.watches_zone):
            yield ("barrier", "pause"), "pausing needs motor-driven arms and an obstacle sensor"
        if barrier.pause.during_first > barrier.pause.steps:
            yield ("barrier", "pause", "during_first"), f"there are {barrier.pause.steps} steps"


def notes(site: Site) -> Iterator[str]:
    guarded = links.guarded_tracks(site)
    for track in (track for track in site.tracks if track not in guarded):
        yield (
            f"The radio keeps the barrier's guard from counting track {track}, so a faulty "
            "coordinator could open the road before a train there. The guard needs the coordinator "
            "and all of that track's detectors at the barrier's radio node."
        )


CHECKS = Checks(workings, notes=notes)
