"""The coordinator as it was released: each part took a site."""

from crossbuck.site import layout
from crossbuck.site.model import Site
from crossbuck.vital.messages import Aspect
from crossbuck.vital.names import SIDES
from crossbuck.vital.reasons import Reason
from crossbuck_coordinator import plan
from crossbuck_coordinator.vital import approach, closing, counts, logic, track
from crossbuck_coordinator.vital.memory import TrackMemory


class Watch(approach.Approach):
    def __init__(self, site: Site, way: layout.Approach, is_suspect: bool = False) -> None:
        super().__init__(plan.make_plan(site), plan.approach_plan(site, way), is_suspect)
        self.site = site


class Counts(counts.Counts):
    def __init__(self, site: Site, track: int, memory: TrackMemory) -> None:
        super().__init__(plan.track_plan(site, track), bool(site.signals), memory)


class Track(track.Track):
    def __init__(self, site: Site, number: int, memory: TrackMemory) -> None:
        super().__init__(plan.make_plan(site), plan.track_plan(site, number), memory)
        ways = (layout.approach(site, number, side) for side in SIDES)
        self.approaches = [Watch(site, way, way.side in memory.suspect) for way in ways]
        self.site, self.watches = site, self.approaches

    def aspect(self, watch: approach.Approach, is_asked: bool) -> tuple[Aspect, Reason | None]:
        return super().aspect(watch, is_asked)


class Coordinator(logic.Coordinator):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        super().__init__(plan.make_plan(site), stored)
        self.site = site
        self.tracks = {n: Track(site, n, each.memory) for n, each in self.tracks.items()}


def may_wait_s(site: Site, way: layout.Approach, name: str, measured_m_s: float | None) -> float:
    section = plan.section_plan(site, way, name, onward=name)
    return closing.may_wait_s(plan.make_plan(site), section, measured_m_s)
