"""What `deploy` gives a station that has hardware of its own."""

import pytest
import yaml

from crossbuck.files.problems import BadInput
from tests.deploy.bench import deploy, services
from tests.pins.bench import EXAMPLES, example


def units(name, folder):
    deploy(EXAMPLES / f"{name}.yaml", folder, "--format", "systemd")
    paths = folder.glob("hosts/*/*.service")
    prefix = f"crossbuck-{example(name)['name']}-"
    return {path.stem.removeprefix(prefix): path.read_text().splitlines() for path in paths}


def having(line, found):
    return {name for name, lines in found.items() if line in lines}


def test_only_stations_have_a_watchdog_and_only_those_with_lines_have_the_chip(tmp_path):
    found = units("bench", tmp_path)
    stations = {"detector", "coordinator", "barrier"}
    assert having("Type=notify", found) == having("WatchdogSec=5", found) == stations
    assert having("SupplementaryGroups=gpio", found) == {"detector", "barrier"}
    assert having("PrivateDevices=yes", found) == {"coordinator", "monitor", "broker"}
    assert not list(tmp_path.glob("hosts/*/logins/*.io.json"))


def test_only_the_master_of_a_serial_line_has_its_port(tmp_path):
    assert having("SupplementaryGroups=dialout", units("modbus", tmp_path)) == {"train-warning"}


@pytest.mark.parametrize(
    ("name", "holders", "device", "group"),
    [
        ("bench", {"detector", "barrier"}, "${CROSSBUCK_CHIP_PI:-/dev/gpiochip0}", "GPIO_GID"),
        ("modbus", {"train-warning"}, "/dev/ttyUSB0", "dialout"),
    ],
)
def test_a_container_is_given_its_device_and_group(tmp_path, name, holders, device, group):
    deploy(EXAMPLES / f"{name}.yaml", tmp_path)
    found = services(tmp_path / "hosts" / example(name)["name"])
    assert {each for each, service in found.items() if "devices" in service} == holders
    for holder in holders:
        assert found[holder]["devices"] == [f"{device}:{device}"]
        assert group in found[holder]["group_add"][0]


def test_two_stations_with_one_line_cannot_share_a_host(tmp_path):
    data = example()
    data["pins"]["addresses"]["entry.up"] = {"line": 4}
    (path := tmp_path / "site.yaml").write_text(yaml.safe_dump(data))
    with pytest.raises(BadInput, match="detector and barrier each use line 4"):
        deploy(path, tmp_path / "out")
