"""A node's health in few enough bytes to ride behind its state.

Each report has one page: a hop, a station or a supply, in turn.
"""

from crossbuck.runtime.metrics.stations import Vitals
from crossbuck.runtime.supplies import Level, PowerReport, supplies_at
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.radio import routes
from crossbuck.site.radio.bits import Reader, Writer
from crossbuck_radio_bridge.health import REJECTIONS, HopHealth, NodeHealth

DUTY_STEPS = 10_000
LEVELS: tuple[Level, ...] = ("unknown", "critical", "low", "normal")
POWER_STEPS = {
    "volts": 100,
    "charge": 200,
    "load_w": 10,
    "solar_w": 10,
    "wh_per_day": 10,
    "hours_left": 10,
}


class Reports:
    """Those of one node."""

    def __init__(self, site: Site, node: str) -> None:
        self._neighbours = routes.neighbours(site, node)
        self._stations = sorted(links.stations_at(site, node))
        self._supplies = supplies_at(site, node)
        self._pages = [*self._neighbours, *self._stations, *self._supplies]

    def write(self, out: Writer, health: NodeHealth, turn: int) -> None:
        for number in (round(health.duty * DUTY_STEPS), health.noise, health.lag_ms):
            out.number(number)
        for name in self._neighbours:
            out.flag(name in health.skipping)
        out.choice(name := self._pages[turn % len(self._pages)], self._pages)
        if name in self._neighbours:
            _write_hop(out, health.hops[name])
        elif name in self._stations:
            vitals = health.stations.get(name, Vitals())
            out.number(vitals.lag_ms)
            out.number(vitals.ignored)
        else:
            _write_power(out, health.power.get(name, PowerReport(level="unknown")))

    def read(self, data: Reader, before: NodeHealth) -> NodeHealth:
        news: dict[str, object] = {
            "duty": data.number() / DUTY_STEPS,
            "noise": data.number(),
            "lag_ms": data.number(),
            "skipping": tuple(name for name in self._neighbours if data.flag()),
        }
        name = data.choice(self._pages)
        if name in self._neighbours:
            news["hops"] = before.hops | {name: _read_hop(data)}
        elif name in self._stations:
            vitals = Vitals(lag_ms=data.number(), ignored=data.number())
            news["stations"] = before.stations | {name: vitals}
        else:
            news["power"] = before.power | {name: _read_power(data)}
        return before.model_copy(update=news)


def _write_hop(out: Writer, hop: HopHealth) -> None:
    for count in (hop.sent, hop.delivered, hop.retries):
        out.number(count)
    for cause in REJECTIONS:
        out.number(hop.rejected.get(cause, 0))
    out.bits(-(hop.rssi_dbm or 0), 8)
    out.number_or_none(None if hop.round_trip_s is None else round(hop.round_trip_s * 1000))


def _read_hop(data: Reader) -> HopHealth:
    return HopHealth(
        sent=data.number(),
        delivered=data.number(),
        retries=data.number(),
        rejected={cause: count for cause in REJECTIONS if (count := data.number())},
        rssi_dbm=-data.bits(8) or None,
        round_trip_s=None if (ms := data.number_or_none()) is None else ms / 1000,
    )


def _write_power(out: Writer, report: PowerReport) -> None:
    out.choice(report.level, LEVELS)
    for name, steps in POWER_STEPS.items():
        value = getattr(report, name)
        out.number_or_none(None if value is None else round(value * steps))


def _read_power(data: Reader) -> PowerReport:
    level, counts = data.choice(LEVELS), {name: data.number_or_none() for name in POWER_STEPS}
    figures = {name: n / POWER_STEPS[name] for name, n in counts.items() if n is not None}
    return PowerReport.model_validate({"level": level, **figures})
