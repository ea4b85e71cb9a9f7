"""What a battery's voltage says about its charge. The figures are typical, not of any one make."""

from collections.abc import Sequence
from itertools import pairwise

from crossbuck.site.power.keys import Battery, Chemistry

Curve = Sequence[tuple[float, float]]

RESTING: dict[Chemistry, Curve] = {
    "lead-acid": [(11.4, 0), (11.7, 0.1), (11.95, 0.25), (12.2, 0.5), (12.45, 0.75), (12.75, 1)],
    "lifepo4": [(11.2, 0), (12.4, 0.1), (12.9, 0.2), (13.05, 0.4), (13.2, 0.7), (13.4, 1)],
}
"""Volts and charge, for a 12 V battery at rest."""
USUAL_DEPTH: dict[Chemistry, float] = {"lead-acid": 0.5, "lifepo4": 0.8}
BELIEVABLE = (0.6, 1.45)
"""As shares of the nominal voltage. Outside them, the sensor is on something else."""


def is_believable(battery: Battery, volts: float) -> bool:
    return BELIEVABLE[0] <= volts / battery.volts <= BELIEVABLE[1]


def charge_at(battery: Battery, volts: float) -> float:
    return _along(RESTING[battery.chemistry], volts * 12 / battery.volts)


def volts_at(battery: Battery, charge: float) -> float:
    turned = [(share, volts) for volts, share in RESTING[battery.chemistry]]
    return _along(turned, charge) * battery.volts / 12


def depth_of_discharge(battery: Battery) -> float:
    return battery.depth_of_discharge or USUAL_DEPTH[battery.chemistry]


def _along(curve: Curve, x: float) -> float:
    for (x0, y0), (x1, y1) in pairwise(curve):
        if x < x1:
            return y0 + (y1 - y0) * max(0, x - x0) / (x1 - x0)
    return curve[-1][1]
