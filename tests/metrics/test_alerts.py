"""Each alert fires for a sick site and stays quiet for a well one, under `promtool test rules`."""

import math
import re
import subprocess
from pathlib import Path

import yaml

from crossbuck.runtime.metrics import FAMILIES
from crossbuck.site.load import load_site
from tests.monitor.test_view import Crossing

RULES = Path(__file__).parents[2] / "deploy" / "prometheus" / "rules.yml"
ARMS = 'arms="entry",direction="down"'
HOP = 'node="far",neighbour="near"'

# An alert, its other labels, and for each series its sick and its well values, a minute apart.
CASES = [
    ("SiteSilent", "", {"site_up{}": ("1 0x29", "1x29 0")}),
    ("SiteSilent", "", {'station_up{station="coordinator"}': ("1 0x29", "1x30")}),
    ("ShortWarning", "", {"short_warnings_total{}": ("2x20 3x9", "2x20 0x9")}),
    (
        "ShutTooLong",
        "",
        {
            "closure_seconds{}": ("0x25 60+60x4", "0x27 60+60x2"),
            "closure_limit_seconds{}": ("180x30",) * 2,
        },
    ),
    ("CrossingAlarm", 'cause="obstacle"', {'alarms{cause="obstacle"}': ("0 1x29", "0x29 1")}),
    (
        "SlowingArm",
        ARMS,
        {
            f"arm_travel_seconds{{{ARMS}}}": ("8x9 10.5x20", "8x9 9.5x20"),
            f"arm_planned_seconds{{{ARMS}}}": ("8x30",) * 2,
        },
    ),
    (
        "FailingLink",
        'node="far"',
        {
            f"radio_sent_total{{{HOP}}}": ("0+60x30",) * 2,
            f"radio_delivered_total{{{HOP}}}": ("0+40x30", "0+55x30"),
        },
    ),
    ("FailingLink", 'node="far"', {'radio_up{node="far"}': ("1 0x29", "1x29 0")}),
    (
        "BatteryRunningOut",
        'supply="b"',
        {'battery_left_seconds{supply="b"}': ("80000x30", "90000x30")},
    ),
    ("BatteryRunningOut", 'supply="b"', {'battery_level{supply="b"}': ("2 1x29", "2x27 1x2")}),
    ("CameraBlind", "", {'camera_verdict{verdict="unknown"}': ("0 1x29", "0x29 1")}),
    (
        "LockingBroken",
        'cause="lever-forced"',
        {'alarms{cause="lever-forced"}': ("0x20 1 0x8", "1x5 0x24")},
    ),
    (
        "LockingBroken",
        'cause="locking-disagrees"',
        {'alarms{cause="locking-disagrees"}': ("0 1x29", "0x30")},
    ),
    ("PointsUndetected", "", {"points_undetected{}": ("0 1x29", "0x29 1")}),
    ("RecordFailing", "", {"record_ok{}": ("1 0x29", "1x30")}),
]
# These run for three hours. A cab's count is NaN from a monitor's start until the cab is in range.
LATE_STOPS = [
    ("2x150 3x29", "2x60 3x119"),
    (f"2x100 {'NaN ' * 51}3x28", f"2x100 {'NaN ' * 51}2x28"),
    (f"{'NaN ' * 151}1x29", f"{'NaN ' * 151}0x29"),
    ("5x100 0x50 1x28", "5x150 0x29"),
]


def case(alert, labels, series, at="30m"):
    given = [
        {"series": "crossbuck_" + name.replace("{", f'{{site="{site}",'), "values": values}
        for name, both in series.items()
        for site, values in zip(("sick", "well"), both, strict=True)
    ]
    return check(alert, given, f'site="sick",{labels}', at)


def check(alert, given, labels, at="30m"):
    firing = 'sum without (alertstate, severity) (ALERTS{alertstate="firing"})'
    expected = [{"labels": f'{{alertname="{alert}",{labels}}}', "value": 1}]
    test = {"expr": firing, "eval_time": at, "exp_samples": expected}
    return {"interval": "1m", "input_series": given, "promql_expr_test": [test]}


def out_of_range():
    """A monitor's own figures, while its hub calls and calls to cabs that are not there."""
    crossing = Crossing(load_site("train-stop")).all_say(0)
    given = []
    for name, labels, value in crossing.watch.samples(0, connected=True):
        inside = ",".join(f'{key}="{text}"' for key, text in labels.items())
        steady = "NaN " * 31 if math.isnan(value) else f"{float(value)}x30"
        values = "0+60x30" if name == "radio_sent_total" else steady
        given.append({"series": f"crossbuck_{name}{{{inside}}}", "values": values})
    test = {"expr": "ALERTS", "eval_time": "30m", "exp_samples": []}
    return {"interval": "1m", "input_series": given, "promql_expr_test": [test]}


def test_each_alert_fires_and_stays_quiet(needs_prometheus, tmp_path):
    scrapes = [
        {"series": f'up{{job="crossbuck",instance="{name}"}}', "values": values}
        for name, values in (("sick", "1 0x29"), ("well", "1x30"))
    ]
    tests = [case(*each) for each in CASES]
    tests.append(check("ServiceNotScraped", scrapes, 'job="crossbuck",instance="sick"'))
    tests += [
        case("LateStop", 'cab="a"', {'cab_late_stops_total{cab="a"}': values}, "180m")
        for values in LATE_STOPS
    ]
    tests.append(out_of_range())
    suite = tmp_path / "suite.yml"
    suite.write_text(yaml.safe_dump({"rule_files": [str(RULES)], "tests": tests}))
    done = subprocess.run(["promtool", "test", "rules", suite], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

    tested = {alert for alert, _, _ in CASES} | {"ServiceNotScraped", "LateStop"}
    assert tested == set(re.findall(r"alert: (\w+)", RULES.read_text()))


def test_the_rules_use_only_metrics_that_exist():
    assert set(re.findall(r"crossbuck_(\w+)", RULES.read_text())) <= FAMILIES.keys()
