"""What `check` makes of a radio."""

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.site import layout, links, margins
from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import BUNDLED, load_site
from tests.support.command import crossbuck_json


def edited(tmp_path, name, *changes):
    text = BUNDLED[name].read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    path = tmp_path / "site.yaml"
    path.write_text(text)
    return load_site(str(path))


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("zigbee-chain", "beam, at_m: -700", "beam, at_m: -600", "647 m would do"),
        ("zigbee-chain", "lease_s: 8", "lease_s: 12", "sensors.source.at_m: 700 m is too short"),
        ("zigbee-chain", "lease_s: 8", "lease_s: 5", "8 s would do"),
        ("zigbee-chain", "api: 2", "status_timeout_s: 3", "cannot exceed round_s"),
        ("zigbee-chain", "mqtt://127.0.0.1", "mqtt://192.0.2.1", "a broker of its own"),
        ("lora-camera", "lease_s: 16", "lease_s: 18", "1100 m is too short"),
        ("zigbee-chain", "{at_m: -300,", "{at_m: -200,", "to skip radio-far it must reach"),
        ("zigbee-chain", "range_m: 400", "range_m: 250", "radio-far is 300 m away"),
        ("zigbee-chain", "00A2,", "00A1,", "radio-source has the same address"),
        ("zigbee-chain", "0013A200000000A2", "A2", "16 hex digits"),
        ("zigbee-chain", "address: 0013A200000000A2,", "", "an XBee needs its address"),
        ("zigbee-chain", "[lamp-far]", "[lamp-near]", "already stands at radio-far"),
        ("zigbee-chain", "[lamp-far]", "[lamp]", "the stations are"),
        ("zigbee-chain", "[coordinator]", "[]", "one node must list the coordinator"),
        ("zigbee-chain", "[lamp-far]", "[lamp-far, barrier]", "must stand together"),
        ("zigbee-chain", "radio-far:", "barrier:", "the name barrier is taken"),
        ("lora-camera", "air_rate_bps: 9600", "air_rate_bps: 2400", "lost rounds"),
        ("lora-camera", "duty_limit: 0.1", "duty_limit: 0.001", "use a faster link"),
        ("lora-camera", "power_dbm: 10", "power_dbm: 12", "10, 14, 17"),
        ("lora-camera", "range_m: 1200", "range_m: 1000", "radio-signal is 1100 m away"),
    ],
)
def test_a_radio_that_cannot_work_is_refused_at_its_line(tmp_path, name, old, new, complaint):
    with pytest.raises(BadInput, match=complaint) as refusal:
        edited(tmp_path, name, (old, new))
    assert all(problem.line > 1 for problem in refusal.value.problems)


@pytest.mark.parametrize(
    "spelling", ["0x0013a20040000001", "0013A200 40000001", "00:13:A2:00:40:00:00:01"]
)
def test_an_address_may_be_written_as_on_a_label(tmp_path, spelling):
    site = edited(tmp_path, "zigbee-chain", ("0013A200000000A1", spelling))
    assert site.nodes["radio-source"].address == "0013A20040000001"


@pytest.mark.parametrize(
    ("name", "lights_s", "home_s", "island_s"),
    [("rural", 1.9, 1.9, 1.9), ("zigbee-chain", 8.95, 1.9, 1.9), ("lora-camera", 32, 18.25, 32)],
)
def test_the_times_that_the_judge_allows_are_those_in_the_docs(name, lights_s, home_s, island_s):
    site = load_site(name).simulated()
    home = layout.approach(site, 1, "west").home
    assert links.reaction_s(site, next(iter(site.stations)), "barrier") == pytest.approx(lights_s)
    assert margins.replacing_s(site, home) == pytest.approx(home_s)
    assert links.island_news_s(site) == pytest.approx(island_s)


def test_ports_and_brokers_may_differ_between_hosts(tmp_path):
    own = "{at_m: -400, port: /dev/serial0, broker: 'mqtt://127.0.0.1:1884',"
    site = edited(tmp_path, "zigbee-chain", ("{at_m: -400,", own))
    assert fingerprint(site) == fingerprint(load_site("zigbee-chain"))


def test_check_gives_the_budget_and_the_modules_pins():
    found = crossbuck_json("check", "lora-camera")
    assert all(0 < node["duty"] < 0.1 for node in found["radio"]["nodes"].values())
    assert found["radio"]["spare_rounds"] >= 10
    assert "radio-ground.aux" in [pin["name"] for pin in found["pins"]]


def test_hosts_must_agree_on_which_supplies_there_are_but_not_on_their_sizes():
    site = load_site("zigbee-chain")
    larger = {
        name: supply.model_copy(update={"panel_w": 99}) for name, supply in site.power.items()
    }
    fewer = dict(list(site.power.items())[1:])
    prints = [fingerprint(site.model_copy(update={"power": p})) for p in (larger, fewer)]
    assert prints[0] == fingerprint(site) != prints[1]
