"""Charge, energy, hours left and the level."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crossbuck.site.power.keys import Battery
from crossbuck_power.gauge import Gauge
from crossbuck_power.sample import Sample
from crossbuck_power.usage import Usage

BATTERY = Battery(capacity_ah=10)
SETTLE_S = BATTERY.settle_s


def hold(gauge, sample, for_s=SETTLE_S):
    return [gauge.step(sample) for _ in range(for_s)][-1]


def counted(charge):
    return Sample(12.3, charge, load_w=6)


@pytest.mark.parametrize(
    ("battery", "sample", "charge"),
    [
        ({}, Sample(12.2), 0.5),
        ({}, Sample(14.4), 1),
        ({"volts": 24}, Sample(24.4), 0.5),
        ({"chemistry": "lifepo4"}, Sample(12.4), 0.1),
        ({}, Sample(12.065, 0.839), 0.839),
        ({}, Sample(11, 1), 0),
    ],
)
def test_charge_is_a_monitors_count_or_else_follows_the_voltage(battery, sample, charge):
    assert Gauge(Battery(**battery)).step(sample).charge == charge


def test_energy_and_hours_left_follow_the_mean_load():
    gauge = Gauge(BATTERY)
    hold(gauge, Sample(12.3, 0.65, load_w=2), 30)
    report = hold(gauge, Sample(12.3, 0.65, load_w=14, solar_w=40), 10)
    assert (report.load_w, report.solar_w, report.wh_per_day) == (14, 40, 5 * 24)
    assert report.hours_left == (0.65 - 0.15) * 120 / 5


def test_hours_left_need_a_capacity_and_a_load():
    assert Gauge(Battery()).step(counted(0.9)).hours_left is None
    assert Gauge(BATTERY).step(Sample(12.5)).hours_left is None


def test_a_load_is_forgotten_after_a_day():
    usage = Usage()
    for load_w in [100] * 900 + [2] * 86_400:
        usage.add(load_w)
    assert usage.mean_w == 2


def test_a_draining_battery_sheds_its_extras_and_then_is_critical():
    gauge, seen = Gauge(BATTERY), {}
    for per_cent in range(60, 0, -1):
        report = hold(gauge, counted(per_cent / 100))
        seen.setdefault((report.level, gauge.extras_on), per_cent)
    assert seen == {("normal", True): 60, ("low", False): 34, ("critical", False): 14}


def test_a_motors_sag_changes_nothing_however_often_it_comes():
    gauge = Gauge(BATTERY)
    for _ in range(5):
        gauge.step(Sample(12.45))
        report = hold(gauge, Sample(10.5), SETTLE_S - 1)
        assert (report.level, report.charge) == ("normal", 0.75)
    assert gauge.step(Sample(10.5)).level == "critical"


def test_a_level_is_left_only_well_above_it_and_after_settling():
    gauge = Gauge(BATTERY)
    hold(gauge, counted(0.1))
    assert hold(gauge, counted(0.24)).level == "critical"
    assert hold(gauge, counted(0.26), SETTLE_S - 1).level == "critical"
    assert gauge.step(counted(0.26)).level == "low"
    assert hold(gauge, counted(0.44)).level == "low"
    assert hold(gauge, counted(0.46)).level == "normal"


def test_a_start_on_a_flat_battery_is_critical_at_once():
    gauge = Gauge(BATTERY)
    assert {gauge.step(counted(0)).level for _ in range(SETTLE_S + 1)} == {"critical"}


def test_a_start_during_a_sag_is_mended_by_the_first_good_reading():
    gauge = Gauge(BATTERY)
    assert [gauge.step(counted(c)).level for c in (0, 0.9, 0)] == ["critical", "normal", "normal"]


@pytest.mark.parametrize("sample", [None, Sample(0), Sample(5.1), Sample(25), Sample(-1)])
def test_a_silent_or_miswired_sensor_is_unknown_and_sheds_nothing(sample):
    gauge = Gauge(BATTERY)
    hold(gauge, counted(0.9))
    report = hold(gauge, sample, 10 * SETTLE_S)
    assert (report.level, report.charge, gauge.extras_on) == ("unknown", None, True)


def test_silence_neither_hides_nor_ends_a_critical_battery():
    gauge = Gauge(BATTERY)
    for _ in range(SETTLE_S):
        gauge.step(None)
        gauge.step(counted(0.1))
    assert hold(gauge, None).level == "critical"


figures = st.none() | st.floats()


@settings(max_examples=50)
@given(st.lists(st.builds(Sample, st.floats(12, 14), st.none(), figures, figures), max_size=6))
def test_no_load_or_sun_makes_a_charged_battery_critical_or_spoils_its_report(samples):
    gauge = Gauge(Battery(capacity_ah=10, settle_s=2))
    assert {gauge.step(sample).level for sample in samples} <= {"normal", "low"}
