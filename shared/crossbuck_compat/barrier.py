"""The barrier as it was released: each part took a site, or a section of one."""

from crossbuck.site.barrier.keys import Arms
from crossbuck.site.model import Site
from crossbuck_barrier import plan
from crossbuck_barrier.vital import arms as vital_arms
from crossbuck_barrier.vital import logic, zone


class Barrier(logic.Barrier):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        super().__init__(plan.make_plan(site, station), stored)
        self.site = site
        vars(self.zone)["island_news_s"] = self.plan.zone.island_news_s
        for drive in filter(None, (self.entry, self.exit)):
            vars(drive)["arms"] = getattr(site.barrier, drive.name)


class Drive(vital_arms.Drive):
    def __init__(self, name: str, arms: Arms) -> None:
        super().__init__(plan.arms_plan(name, arms))
        self.arms = arms


class DangerZone(zone.DangerZone):
    def __init__(self, site: Site) -> None:
        super().__init__(plan.zone_plan(site))
        self.island_news_s = self.plan.island_news_s
