"""From a reading a second to a supply's report. It does no I/O.

The level falls when every reading of the last `settle_s` is below a threshold, and rises when
every one is well above it. A motor's sag or a burst of sun therefore changes nothing. Silence
changes nothing either: it never makes a battery critical, and never ends that.
"""

from collections import deque

from crossbuck.runtime.supplies import Level, PowerReport
from crossbuck.site.power.keys import RECOVERY, Battery
from crossbuck_power import chemistry
from crossbuck_power.sample import Sample
from crossbuck_power.usage import Usage

WORST_FIRST: tuple[Level, ...] = ("critical", "low", "normal")
LARGEST_FIGURE = 1e6


class Gauge:
    def __init__(self, battery: Battery) -> None:
        self._battery = battery
        self._charges: deque[float] = deque(maxlen=battery.settle_s)
        self._usage = Usage()
        self._level: Level = "normal"

    @property
    def extras_on(self) -> bool:
        return self._level == "normal"

    def step(self, sample: Sample | None) -> PowerReport:
        """Call it once a second, with None while the sensor is silent."""
        if sample is None or not chemistry.is_believable(self._battery, sample.volts):
            level: Level = "critical" if self._level == "critical" else "unknown"
            return PowerReport(level=level, volts=_figure(sample.volts) if sample else None)
        self._charges.append(self._charge(sample))
        self._level = self._settled_level()
        if (load_w := _figure(sample.load_w)) is not None:
            self._usage.add(load_w)
        charge, mean_w = max(self._charges), self._usage.mean_w
        return PowerReport(
            level=self._level,
            volts=_figure(sample.volts),
            charge=_figure(charge),
            load_w=load_w,
            solar_w=_figure(sample.solar_w),
            wh_per_day=None if mean_w is None else _figure(24 * mean_w),
            hours_left=self._hours_left(charge, mean_w),
        )

    def _charge(self, sample: Sample) -> float:
        by_volts = chemistry.charge_at(self._battery, sample.volts)
        # A monitor's count drifts, so a flat battery's voltage overrules it.
        return by_volts if sample.charge is None or by_volts == 0 else sample.charge

    def _settled_level(self) -> Level:
        at_best = self._level_at(max(self._charges))
        if len(self._charges) < self._battery.settle_s:
            # It may have been restarted by a flat battery. One good reading ends a false alarm.
            return at_best
        at_least = self._level_at(min(self._charges) - RECOVERY)
        fallen = min(self._level, at_best, key=WORST_FIRST.index)
        return max(fallen, at_least, key=WORST_FIRST.index)

    def _level_at(self, charge: float) -> Level:
        if charge < self._battery.critical:
            return "critical"
        return "low" if charge < self._battery.low else "normal"

    def _hours_left(self, charge: float, mean_w: float | None) -> float | None:
        battery = self._battery
        if self._level == "critical":
            return 0
        if not (battery.capacity_ah and mean_w):
            return None
        spare_wh = max(0, charge - battery.critical) * battery.capacity_ah * battery.volts
        return _figure(spare_wh / mean_w)


def _figure(value: float | None) -> float | None:
    """None for what no working sensor would say."""
    return round(value, 3) if value is not None and 0 <= value <= LARGEST_FIGURE else None
