"""Logic and stations from a site, for tests that bring a class of their own."""

from functools import partial

from crossbuck.runtime.roles import part_of
from crossbuck.site.plans import station_plan
from crossbuck.vital.station import Station


def planned(kind):
    """A class of logic, to be given the plan of the station that it is made for."""

    def make_logic(site, station, stored=None):
        return kind(part_of(site.stations[station], "plan").make_plan(site, station), stored)

    return make_logic


def in_place(logics):
    return {role: planned(kind) for role, kind in (logics or {}).items()}


def station_of(site, name, make_logic, *rest):
    return Station(station_plan(site, name), partial(make_logic, site, name), *rest)
