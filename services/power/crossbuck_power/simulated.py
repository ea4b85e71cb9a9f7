"""A battery, a monitor and a panel under clear skies, for demos."""

import math

from crossbuck.site.power.keys import Supply
from crossbuck_power import budget, chemistry
from crossbuck_power.sample import Sample

FIRST_CHARGE = 0.85
FIRST_HOUR = 9
SUNRISE_HOUR = 6


class SimulatedSupply:
    """What the site file leaves out is of the recommended size. Each load draws its mean."""

    def __init__(self, supply: Supply) -> None:
        advice = budget.budget(supply)
        capacity_ah = supply.battery.capacity_ah or advice.battery_ah_recommended
        self.battery = supply.battery.model_copy(update={"capacity_ah": capacity_ah})
        self.panel_w = supply.panel_w or advice.panel_w_recommended
        self._supply = supply
        self._capacity_wh = capacity_ah * supply.battery.volts
        self._charge = FIRST_CHARGE
        self._hour: float = FIRST_HOUR

    def advance(self, for_s: float, extras_on: bool) -> Sample:
        hours = for_s / 3600
        self._hour += hours
        sun = max(0, math.sin((self._hour - SUNRISE_HOUR) * math.pi / 12))
        solar_w = self.panel_w * budget.PANEL_YIELD * sun
        load_w = budget.mean_w(self._supply, extras_on)
        self._charge += (solar_w - load_w) * hours / self._capacity_wh
        self._charge = min(1, max(0, self._charge))
        if self._charge == 1:
            solar_w = min(solar_w, load_w)  # a charger takes no more than can be used
        return Sample(chemistry.volts_at(self.battery, self._charge), self._charge, load_w, solar_w)
