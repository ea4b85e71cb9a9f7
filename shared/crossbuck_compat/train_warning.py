"""Signals and cabs as they were released: each took a site."""

from crossbuck.site.model import Site
from crossbuck.site.train_stop.keys import TAGS_APART_M
from crossbuck_train_stop import plan as cab_plan
from crossbuck_train_stop.vital import locator
from crossbuck_train_stop.vital import logic as cab
from crossbuck_train_warning import plan
from crossbuck_train_warning.vital import logic

GIVE_UP_M = 3 * TAGS_APART_M


class TrainWarning(logic.TrainWarning):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        super().__init__(plan.make_plan(site, station), stored)
        self.signals = {name: s for name, s in site.signals.items() if s.station == station}


class Cab(cab.Cab):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        super().__init__(cab_plan.make_plan(site, station), stored)
        self.site, self.stop = site, site.train_stop


class Locator(locator.Locator):
    def __init__(self, site: Site) -> None:
        super().__init__(cab_plan.make_plan(site, site.cabs[0]))
