"""What a station's latest message, or a supply's latest report, says of its health."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated

from pydantic import Field

from crossbuck.runtime.metrics.families import Sample
from crossbuck.runtime.supplies import PowerReport
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.vital.messages import Alarming, Frozen, Message
from crossbuck.vital.names import CAMERA
from crossbuck.vital.reasons import WORDING, Reason

HOUR_S = 3600
LEVELS = {"critical": 0, "low": 1, "normal": 2}


Count = Annotated[int, Field(ge=0, lt=2**64)]


class Vitals(Frozen):
    """Of a station, whose own message is too long to cross the radio whole."""

    lag_ms: Count = 0
    ignored: Count = 0


def vitals_of(message: Message) -> Vitals:
    def bounded(number: int) -> int:
        return min(max(0, number), 2**40)

    return Vitals(lag_ms=bounded(message.lag_ms), ignored=bounded(sum(message.ignored.values())))


def may_be_unheard(site: Site) -> list[str]:
    """At the monitor. Cabs come and go, and a camera's messages do not cross the radio."""
    is_far = site.camera and links.node_of(site, CAMERA) != links.hub(site)
    return [*site.cabs, CAMERA] if is_far else [*site.cabs]


def of_station(site: Site, name: str, is_up: bool, vitals: Vitals | None) -> Iterator[Sample]:
    """`vitals` are the last known, since a counter must not fall while its station is silent."""
    labels = {"site": site.name, "station": name}
    is_excused = not is_up and name in may_be_unheard(site)
    yield Sample("station_up", labels, math.nan if is_excused else is_up)
    yield Sample("loop_lag_seconds", labels, vitals.lag_ms / 1000 if vitals and is_up else math.nan)
    yield Sample("ignored_total", labels, vitals.ignored if vitals else 0)


def of_alarms(site: Site, messages: Iterable[Message]) -> Iterator[Sample]:
    standing: set[Reason] = set()
    for message in messages:
        standing.update(message.faults)
        if isinstance(message.state, Alarming):
            standing.update(message.state.alarms)
    counts = Counter(reason.why for reason in standing)
    for why, wording in WORDING.items():
        if wording.remedy:
            yield Sample("alarms", {"site": site.name, "cause": why.value}, counts[why])


def of_supply(site: Site, name: str, report: PowerReport | None) -> Iterator[Sample]:
    report = report or PowerReport(level="unknown")
    values = {
        "battery_level": LEVELS.get(report.level),
        "battery_volts": report.volts,
        "battery_charge_ratio": report.charge,
        "battery_left_seconds": report.hours_left and round(report.hours_left * HOUR_S),
        "load_watts": report.load_w,
        "solar_watts": report.solar_w,
        "daily_energy_joules": report.wh_per_day and round(report.wh_per_day * HOUR_S),
    }
    labels = {"site": site.name, "supply": name}
    for metric, value in values.items():
        yield Sample(metric, labels, math.nan if value is None else value)
