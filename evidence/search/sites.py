"""Miniature sites, where a tick is one lease and a train at line speed moves one cell a tick.

Their timers are shorter than a site file may have, or no search could finish. Their distances
follow from those timers by the product's own margins, with next to nothing to spare.
"""

from crossbuck.site.barrier.keys import Arms, Barrier
from crossbuck.site.line import Line, Track
from crossbuck.site.model import Site
from crossbuck.site.pins.keys import Pins
from crossbuck.site.sensors.keys import Sensor
from crossbuck.site.sensors.markers import Markers
from crossbuck.site.signals.keys import Signal
from crossbuck.site.timing import Timing

TICK_S = 1
CELL_M = 10

TIMING = Timing().model_copy(
    update={
        "lease_s": TICK_S,
        "warning_s": 8,
        "arms_down_s": 2,
        "amber_s": 1,
        "red_s": 1,
        "clear_delay_s": 1,
        "least_open_s": 1,
        "overdue_s": 3,
        "approach_locking_s": 4,
        "shut_alarm_s": 0,
    }
)
LINE = Line(speed_kmh=36).model_copy(update={"braking_m_s2": 5})
ARMS = Arms(lower_s=2, raise_s=2, overrun_s=1)


def _sensors(station: str, **places_m: int) -> dict[str, Sensor]:
    return {
        name: Markers(type="markers", at_m=at_m, station=station) for name, at_m in places_m.items()
    }


_ISLAND = _sensors("detector-island", west_island=-15, east_island=15)

HALF_BARRIER = Site(
    name="half-barrier",
    road_width_m=4,
    line=LINE,
    sensors=_sensors("detector-far", west_strike_in=-125, east_strike_in=125) | _ISLAND,
    barrier=Barrier(entry=ARMS),
    timing=TIMING,
    pins=Pins(driver="sim"),
)

SIGNALLED = HALF_BARRIER.model_copy(
    update={
        "name": "signalled",
        "tracks": {1: Track(trains_from=("west",))},
        "sensors": _sensors("detector-far", strike_in=-125, berth=-50) | _ISLAND,
        "signals": {"home": Signal(side="west", distance_m=40, sighting_m=CELL_M)},
    }
)

FOUR_ARMS = SIGNALLED.model_copy(
    update={"name": "four-arms", "barrier": Barrier(entry=ARMS, exit=ARMS, obstacle_sensor=True)}
)
