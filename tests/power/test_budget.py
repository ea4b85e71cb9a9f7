"""Sizing a supply, and simulating one."""

import pytest

from crossbuck.site.load import load_site
from crossbuck.site.power.keys import Supply
from crossbuck_power.budget import Budget, budget
from crossbuck_power.gauge import Gauge
from crossbuck_power.simulated import SimulatedSupply

LOADS = {"board": {"amps": 0.25}, "flood": {"watts": 8, "minutes_an_hour": 30, "extra": True}}


def supply(**settings):
    return Supply.model_validate({"stations": ["barrier"], "loads": LOADS, **settings})


def reports(supply, days):
    model = SimulatedSupply(supply)
    gauge = Gauge(model.battery.model_copy(update={"settle_s": 2}))
    return [gauge.step(model.advance(900, gauge.extras_on)) for _ in range(96 * days)]


def test_the_battery_and_panel_allow_for_days_without_sun():
    # 7 W is 168 Wh or 14 Ah a day. Half a day more is put back in each 3 hours of sun.
    assert budget(supply(battery={"capacity_ah": 56})) == Budget(168, 14_000, 140, 120, 2)


@pytest.mark.parametrize(
    ("battery", "ah"), [({"chemistry": "lifepo4"}, 88), ({"depth_of_discharge": 0.7}, 100)]
)
def test_a_deeper_discharge_needs_less_battery(battery, ah):
    assert budget(supply(battery=battery)).battery_ah_recommended == ah


def test_a_simulated_supply_gives_every_figure_from_the_first():
    first = reports(supply(), 1)[0]
    assert None not in first.model_dump().values()
    assert first.wh_per_day == 168


@pytest.mark.parametrize("site", ["lora-camera", "zigbee-chain"])
def test_a_bundled_site_stays_normal_through_simulated_nights(site):
    for each in load_site(site).power.values():
        assert {report.level for report in reports(each, 3)} == {"normal"}


def test_too_small_a_panel_sheds_the_extra_alone_and_then_is_critical():
    found = reports(supply(panel_w=1, battery={"capacity_ah": 10}), 2)
    steps = list(dict.fromkeys((report.level, report.load_w) for report in found))
    assert steps == [("normal", 7), ("low", 7), ("low", 3), ("critical", 3)]
