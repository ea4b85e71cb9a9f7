"""Units, which end the names of keys. A file may use feet and miles an hour."""

import re
from collections.abc import Iterable
from typing import NamedTuple


class UsUnit(NamedTuple):
    ending: str
    size: float
    metric: str

    def convert(self, value: object) -> object:
        """What is no number is left for the model to refuse."""
        if isinstance(value, list):
            return [self.convert(item) for item in value]
        return round(value * self.size, 9) if isinstance(value, int | float) else value


US_UNITS = {"_m": UsUnit("_ft", 0.3048, "metres"), "_kmh": UsUnit("_mph", 1.609344, "km/h")}
UNIT = re.compile(r"_(mm_s|m_s2?|kmh|mph|ft|m|s|v|w|wh|ah|dbm|bps|days)$")


def us_keys(keys: Iterable[str]) -> dict[str, tuple[str, UsUnit]]:
    """Each key that could be written in US units, by that spelling."""
    return {
        key.removesuffix(ending) + unit.ending: (key, unit)
        for key in keys
        for ending, unit in US_UNITS.items()
        if key.endswith(ending)
    }


def may_mean(written: str, key: str) -> bool:
    """Whoever wrote one unit must never be led to put the same number under another."""
    if not (unit := UNIT.search(key)):
        return True
    words = written.split("_")
    if len(words) <= key[: unit.start()].count("_") + 1:
        return UNIT.search(written) is None or written.endswith(unit[0])
    ending = "".join(words[-unit[0].count("_") :]).replace("kph", "kmh")
    return sorted(ending) == sorted(unit[1].replace("_", ""))
