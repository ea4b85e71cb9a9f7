"""Writes the Grafana dashboards: `make reference`.

A figure can come from a station, its monitor and a centre at once, so each query takes one.
"""

import json
from pathlib import Path
from typing import Any, NamedTuple

FOLDER = Path(__file__).parents[1] / "deploy" / "grafana" / "dashboards"
SOURCE = {"type": "prometheus", "uid": "prometheus"}
GRID_WIDTH = 24
HEIGHTS = {"stat": 4, "timeseries": 8, "bargauge": 8}
HOP = "node, neighbour"

Json = dict[str, Any]


class Panel(NamedTuple):
    title: str
    unit: str
    queries: dict[str, str]
    """By legend."""
    kind: str = "timeseries"
    width: int = 12
    red_from: float | None = None


def here(metric: str, by: str = "site") -> str:
    return f'max by ({by}) (crossbuck_{metric}{{site="$site"}})'


def rate_here(counter: str, by: str = "site") -> str:
    return f'max by ({by}) (rate(crossbuck_{counter}_total{{site="$site"}}[$__rate_interval]))'


def stat(title: str, unit: str, query: str, red_from: float | None = None) -> Panel:
    return Panel(title, unit, {"": query}, "stat", 6, red_from)


def by_site(title: str, unit: str, query: str) -> Panel:
    return Panel(title, unit, {"{{site}}": query}, "bargauge", 8)


HEARD = (
    "(max by (site) (crossbuck_site_up) "
    'or min by (site) (crossbuck_station_up{station="coordinator"}))'
)
ALARMS = "sum by (site) (max by (site, cause) (crossbuck_alarms))"
SHORT = "max by (site) (increase(crossbuck_short_warnings_total[$__range]))"
SHUT = "max by (site) (rate(crossbuck_road_closed_seconds_total[$__range]))"
SLOWNESS = "max by (site) (crossbuck_arm_travel_seconds / crossbuck_arm_planned_seconds > 0)"

FLEET = [
    stat("Crossings", "none", f"count({HEARD})"),
    stat("Silent", "none", f"sum(1 - {HEARD})", 1),
    stat("With an alarm", "none", f"sum({ALARMS} > bool 0)", 1),
    stat("Short warnings", "none", f"round(sum({SHORT}))", 1),
    by_site("Most alarms", "none", f"topk(10, {ALARMS})"),
    by_site("Least warning", "s", "bottomk(10, min by (site) (crossbuck_warning_seconds >= 0))"),
    by_site("Most time shut", "percentunit", f"topk(10, {SHUT})"),
    by_site("Slowest arms, to plan", "percentunit", f"topk(10, {SLOWNESS})"),
    by_site(
        "Least battery", "s", "bottomk(10, min by (site) (crossbuck_battery_left_seconds >= 0))"
    ),
    by_site("Most loop lag", "s", "topk(10, max by (site) (crossbuck_loop_lag_seconds >= 0))"),
    Panel(
        "Roads shut now",
        "none",
        {"shut": "sum(max by (site) (crossbuck_closure_seconds) > bool 0)"},
    ),
    Panel(
        "Alarms by cause",
        "none",
        {"{{cause}}": "sum by (cause) (max by (site, cause) (crossbuck_alarms))"},
    ),
]
CROSSING = [
    stat("Alarms", "none", f"sum({here('alarms', 'cause')})", 1),
    stat("Shut for", "s", here("closure_seconds")),
    stat("Last warning", "s", here("warning_seconds")),
    stat("Trains", "none", 'round(max(increase(crossbuck_trains_total{site="$site"}[$__range])))'),
    Panel(
        "Warning", "s", {"last": here("warning_seconds"), "least": here("warning_minimum_seconds")}
    ),
    Panel("Share of time shut", "percentunit", {"shut": rate_here("road_closed_seconds")}),
    Panel(
        "Arm travel",
        "s",
        {
            "{{arms}} {{direction}}": here("arm_travel_seconds", "arms, direction"),
            "{{arms}} {{direction}}, planned": here("arm_planned_seconds", "arms, direction"),
        },
    ),
    Panel("Alarms by cause", "none", {"{{cause}}": here("alarms", "cause")}),
    Panel(
        "Stations heard",
        "none",
        {"{{station}}": 'min by (station) (crossbuck_station_up{site="$site"})'},
        width=8,
    ),
    Panel("Loop lag", "s", {"{{station}}": here("loop_lag_seconds", "station")}, width=8),
    Panel("Messages ignored", "cps", {"{{station}}": rate_here("ignored", "station")}, width=8),
]
A_HOP = "{{node}} to {{neighbour}}"
LINKS_AND_POWER = [
    Panel(
        "Frames delivered",
        "percentunit",
        {A_HOP: f"{rate_here('radio_delivered', HOP)} / ({rate_here('radio_sent', HOP)} > 0)"},
    ),
    Panel("Retries", "cps", {A_HOP: rate_here("radio_retries", HOP)}),
    Panel("Signal strength", "dBm", {A_HOP: here("radio_rssi_dbm", HOP)}, width=8),
    Panel("Round trip", "s", {A_HOP: here("radio_round_trip_seconds", HOP)}, width=8),
    Panel("Route to the hub", "none", {A_HOP: here("radio_route", HOP)}, width=8),
    Panel("Duty used", "percentunit", {"{{node}}": here("radio_duty_ratio", "node")}),
    Panel(
        "Frames rejected",
        "cps",
        {"{{cause}}": f"sum by (cause) ({rate_here('radio_rejected', HOP + ', cause')})"},
    ),
    Panel("Charge", "percentunit", {"{{supply}}": here("battery_charge_ratio", "supply")}, width=8),
    Panel("Battery", "volt", {"{{supply}}": here("battery_volts", "supply")}, width=8),
    Panel(
        "Time left with no sun",
        "s",
        {"{{supply}}": here("battery_left_seconds", "supply")},
        width=8,
    ),
    Panel(
        "Power",
        "watt",
        {
            "{{supply}} load": here("load_watts", "supply"),
            "{{supply}} panel": here("solar_watts", "supply"),
        },
    ),
    Panel(
        "Energy a day", "watth", {"{{supply}}": f"{here('daily_energy_joules', 'supply')} / 3600"}
    ),
]


def alarms_of(*causes: str) -> str:
    return f'max by (cause) (crossbuck_alarms{{site="$site",cause=~"{"|".join(causes)}"}})'


CAMERA = [
    Panel("Verdict", "none", {"{{verdict}}": here("camera_verdict", "verdict")}, width=24),
    Panel("Why it cannot judge", "none", {"{{cause}}": here("camera_blind", "cause")}),
    Panel("Alarms", "none", {"{{cause}}": alarms_of("obstacle", "zone-unknown", "camera-blind")}),
]
FRAME_ALARMS = alarms_of(
    *("lever-forced", "lever-lost", "lever-midway", "locking-disagrees"),
    *("points-failed", "circuit-unproved"),
)
LEVER_FRAME = [
    stat("Alarms", "none", f"sum({FRAME_ALARMS})", 1),
    stat("Points not detected", "none", here("points_undetected"), 1),
    stat("Routes locked", "none", f"sum({here('routes_locked', 'lock')})"),
    stat("Signals clear", "none", here("lever_signals_clear")),
    Panel("Levers", "none", {"{{position}}": here("levers", "position")}),
    Panel("Routes", "none", {"{{lock}}": here("routes_locked", "lock")}),
    Panel("Track circuits occupied", "none", {"occupied": here("circuits_occupied")}),
    Panel("Alarms by cause", "none", {"{{cause}}": FRAME_ALARMS}),
]
CAB_ALARMS = alarms_of("too-late-to-stop", "cab-lost", "brake-failed", "button-stuck")
TRAIN_STOP = [
    stat("Cabs in range", "none", f"sum({here('cab_in_range', 'cab')})"),
    stat("Braking", "none", f"sum({here('cab_braking', 'cab')} >= 0)"),
    stat("Alarms", "none", f"sum({CAB_ALARMS})", 1),
    stat("Late stops, ever", "none", f"sum({here('cab_late_stops_total', 'cab')} >= 0)"),
    Panel(
        "Speed", "velocitykmh", {"{{cab}}": f"{here('cab_speed_meters_per_second', 'cab')} * 3.6"}
    ),
    Panel("To the signal", "lengthm", {"{{cab}}": here("cab_to_signal_meters", "cab")}),
    Panel(
        "Power and brake",
        "none",
        {
            "{{cab}} power step": here("cab_power_step", "cab"),
            "{{cab}} brake": here("cab_braking", "cab"),
        },
    ),
    Panel("Mode", "none", {"{{cab}} {{mode}}": here("cab_mode", "cab, mode")}),
]
DASHBOARDS = {
    "fleet": FLEET,
    "crossing": CROSSING,
    "links-and-power": LINKS_AND_POWER,
    "camera": CAMERA,
    "lever-frame": LEVER_FRAME,
    "train-stop": TRAIN_STOP,
}
SITE_VARIABLE = {
    "name": "site",
    "label": "Crossing",
    "type": "query",
    "datasource": SOURCE,
    "query": "label_values(crossbuck_station_up, site)",
    "refresh": 2,
    "sort": 1,
}


def _panel(panel: Panel, number: int, x: int, y: int) -> Json:
    steps: list[Json] = [{"color": "green", "value": None}]
    if panel.red_from is not None:
        steps.append({"color": "red", "value": panel.red_from})
    defaults: Json = {"unit": panel.unit, "thresholds": {"mode": "absolute", "steps": steps}}
    if panel.kind == "bargauge":
        url = "/d/crossbuck-crossing?var-site=${__field.labels.site:percentencode}"
        defaults["links"] = [{"title": "Open this crossing", "url": url}]
    is_instant = panel.kind != "timeseries"
    return {
        "id": number,
        "type": panel.kind,
        "title": panel.title,
        "datasource": SOURCE,
        "gridPos": {"x": x, "y": y, "w": panel.width, "h": HEIGHTS[panel.kind]},
        "fieldConfig": {"defaults": defaults, "overrides": []},
        "options": {"orientation": "horizontal"} if panel.kind == "bargauge" else {},
        "targets": [
            {
                "refId": chr(ord("A") + n),
                "expr": expr,
                "legendFormat": legend,
                "instant": is_instant,
            }
            for n, (legend, expr) in enumerate(panel.queries.items())
        ],
    }


def dashboard(name: str) -> str:
    panels, x, y = [], 0, 0
    for number, panel in enumerate(DASHBOARDS[name], 1):
        panels.append(_panel(panel, number, x, y))
        x += panel.width
        if x >= GRID_WIDTH:
            x, y = 0, y + HEIGHTS[panel.kind]
    others = {"type": "dashboards", "tags": ["crossbuck"], "includeVars": True, "keepTime": True}
    whole = {
        "uid": f"crossbuck-{name}",
        "title": name.replace("-", " ").capitalize(),
        "tags": ["crossbuck"],
        "schemaVersion": 39,
        "refresh": "30s",
        "time": {"from": "now-6h", "to": "now"},
        "links": [others],
        "templating": {"list": [] if name == "fleet" else [SITE_VARIABLE]},
    }
    # One panel a line keeps a generated file short, and its changes easy to see.
    lines = ",\n".join(json.dumps(panel) for panel in panels)
    return f'{json.dumps(whole)[:-1]}, "panels": [\n{lines}\n]}}\n'


if __name__ == "__main__":
    for name in DASHBOARDS:
        (FOLDER / f"{name}.json").write_text(dashboard(name), encoding="utf-8")
