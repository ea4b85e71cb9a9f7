"""The plan of a station with signals, from a site."""

from crossbuck.site import plans
from crossbuck.site.layout import approach_name
from crossbuck.site.model import Site
from crossbuck_train_warning.vital.logic import SignalPlan, TrainWarning, TrainWarningPlan


def make_logic(site: Site, station: str, stored: bytes | None = None) -> TrainWarning:
    return TrainWarning(make_plan(site, station), stored)


def make_plan(site: Site, station: str) -> TrainWarningPlan:
    signals = tuple(
        SignalPlan(name, approach_name(s.track, s.side), s.type == "distant", s.lever, s.proved)
        for name, s in site.signals.items()
        if s.station == station
    )
    return TrainWarningPlan(site.timing.standing_s, signals, plans.read_backs(site, station))
