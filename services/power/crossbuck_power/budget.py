"""The energy that a supply's loads use, and the battery and panel that they need."""

import math
from dataclasses import dataclass

from crossbuck.site.power.keys import Supply
from crossbuck_power import chemistry

PANEL_YIELD = 0.7
"""The share of a panel's rating that is left after dirt, heat, the charger and the battery."""


@dataclass(frozen=True)
class Budget:
    wh_per_day: float
    battery_mah_minimum: int
    """One day's energy, which leaves the battery empty."""
    battery_ah_recommended: int
    """The days without sun, within the depth of discharge."""
    panel_w_recommended: int
    """Each day's energy, and a share of what the days without sun took."""
    dark_days_fitted: float | None
    """What the battery that is fitted lasts, within the depth of discharge."""


def mean_w(supply: Supply, extras_on: bool = True) -> float:
    return sum(
        (load.watts or (load.amps or 0) * supply.battery.volts) * load.minutes_an_hour / 60
        for load in supply.loads.values()
        if extras_on or not load.extra
    )


def budget(supply: Supply, more_w: float = 0) -> Budget:
    battery = supply.battery
    wh_per_day = 24 * (mean_w(supply) + more_w)
    ah_per_day = wh_per_day / battery.volts
    ah_per_dark_day = ah_per_day / chemistry.depth_of_discharge(battery)
    wh_per_sunny_day = wh_per_day * (1 + supply.dark_days / supply.refill_days)
    return Budget(
        wh_per_day=round(wh_per_day, 2),
        battery_mah_minimum=_rounded_up(1000 * ah_per_day),
        battery_ah_recommended=_rounded_up(supply.dark_days * ah_per_dark_day),
        panel_w_recommended=_rounded_up(wh_per_sunny_day / (supply.sun_hours * PANEL_YIELD)),
        dark_days_fitted=battery.capacity_ah and round(battery.capacity_ah / ah_per_dark_day, 2),
    )


def _rounded_up(value: float) -> int:
    """A float's last digit does not make 70 into 71."""
    return max(1, math.ceil(round(value, 6)))
