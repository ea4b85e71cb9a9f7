"""Supplies that are well formed, but must not be run."""

import pytest

from crossbuck.site import checks
from crossbuck.site.load import load_site
from crossbuck.site.power.keys import Supply

SITE = load_site("lora-camera")


def complaints(**supplies):
    power = {
        name: Supply.model_validate({"stations": ["barrier"], **settings})
        for name, settings in supplies.items()
    }
    return [str(problem) for problem in checks.problems(SITE.model_copy(update={"power": power}))]


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"stations": ["gate"]}, "stations.0: it can feed detector-ground, "),
        ({"stations": ["barrier", "radio-ground"]}, "stations.1: radio-ground stands at "),
        ({"sensor": {"type": "ve-direct", "port": "/dev/ttyUSB0"}}, "sensor.port: the radio "),
        ({"battery": {"low": 0.15}}, "battery.low: it must be above critical"),
        ({"battery": {"settle_s": 12}}, "battery.settle_s: the arms can run for 12 s"),
        ({"loads": {"lamp": {}}}, "loads.lamp: give either"),
        ({"loads": {"lamp": {"watts": 1, "amps": 1}}}, "loads.lamp: give either"),
        ({"loads": {"home": {"watts": 1, "extra": True}}}, "loads.home.extra: safety needs home"),
    ],
)
def test_a_mistake_is_reported_at_its_key(settings, complaint):
    [found] = complaints(hut=settings)
    assert found.startswith(f"power.hut.{complaint}")


@pytest.mark.parametrize("name", ["coordinator", "radio-signal", "berth", "monitor", "power"])
def test_a_supply_needs_a_name_of_its_own(name):
    assert f"power.{name}: the name {name} is taken" in complaints(**{name: {}})


def test_a_station_has_one_supply():
    assert complaints(hut={}, mast={}) == ["power.mast.stations.0: barrier is already fed by hut"]


def test_each_bundled_station_and_node_is_fed():
    for site in (SITE, load_site("zigbee-chain")):
        fed = {name for supply in site.power.values() for name in supply.stations}
        assert fed == {*site.stations, *site.nodes}
