"""What `crossbuck deploy` writes, and what it refuses."""

import os
import shutil
import subprocess

import pytest
import yaml

from crossbuck.files.problems import BadInput
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_deployment import access, compose
from tests.deploy.bench import ROOT, deploy, edit, services, site_file
from tests.support.broker import MOSQUITTO_IMAGE
from tests.support.command import crossbuck_json


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", BUNDLED)
def test_every_bundled_site_gets_a_host_for_each_node(name, tmp_path):
    site, hosts = load_site(name), deploy(name, tmp_path).data["hosts"]
    everything = sorted(service for host in hosts for service in host["services"])
    assert len(hosts) == max(1, len(site.nodes))
    expected = [*site.stations, *site.nodes, *site.power, "monitor", *["broker"] * len(hosts)]
    assert everything == sorted(expected)


def test_it_needs_no_tool_but_openssl_and_a_second_run_changes_nothing(tmp_path):
    (tools := tmp_path / "bin").mkdir()
    words = "deploy", site_file(tmp_path, centre="mqtts://centre.example"), tmp_path / "out"
    environment = os.environ | {"PATH": str(tools)}
    [problem] = crossbuck_json(*words, status=2, env=environment)["problems"]
    assert "needs the `openssl` command" in problem["message"]
    (tools / "openssl").symlink_to(shutil.which("openssl"))
    assert len(crossbuck_json(*words, env=environment)["hosts"]) == 3
    first = contents(tmp_path / "out")
    deploy(*words[1:])
    assert contents(tmp_path / "out") == first


def test_secrets_are_private_ignored_by_git_and_in_no_command(tmp_path):
    path, out = site_file(tmp_path, centre="mqtts://centre.example"), tmp_path / "out"
    said = deploy(path, out, "--format", "systemd").text
    public = said + "".join(unit.read_text() for unit in out.rglob("*.service"))
    public += deploy(path, out).text
    for name in ("docker-compose.yml", "README.md", "site.yaml", "broker/passwords"):
        public += "".join(each.read_text() for each in out.rglob(name))
    secrets = [key.read_text().strip() for key in (out / "secrets").rglob("*.key")]
    assert len(set(secrets)) == len(secrets) > 20
    assert not [secret for secret in secrets if secret in public]
    assert not [each for each in contents(out) if each.stat().st_mode & 0o077]
    assert [each.relative_to(out).parts[0] for each in out.rglob("ca.key")] == ["secrets"]
    subprocess.run(["git", "init", "-q", out], check=True)
    assert subprocess.check_output(["git", "-C", out, "status", "--porcelain"]) == b""


def test_a_renamed_station_loses_its_files_and_its_account(tmp_path):
    path, host = site_file(tmp_path), tmp_path / "hosts" / "quarry.radio-far"
    deploy(path, tmp_path)
    (host / ".env").write_text("CROSSBUCK_IMAGE=mine\n")
    kept = (host / "services" / "radio-far" / "login.json").read_text()
    path.write_text(path.read_text().replace("detector-far", "outer"))
    deploy(path, tmp_path)
    assert not list(host.rglob("detector-far*")) and (host / ".env").exists()
    assert "detector-far" not in (host / "services" / "broker" / "passwords").read_text()
    assert (host / "services" / "radio-far" / "login.json").read_text() == kept


def test_serial_ports_are_mapped_as_text_and_only_where_they_are_used(tmp_path):
    path, port = site_file(tmp_path), '/dev/serial/by-id/usb-$HOME "a" %i'
    edit(path, lambda site: site["radio"]["nodes"]["radio-far"].update(port=port))
    deploy(path, tmp_path)
    found = services(tmp_path / "hosts" / "quarry.radio-far")
    escaped = port.replace("$", "$$")
    assert {name: each["devices"] for name, each in found.items() if "devices" in each} == {
        "radio-far": [f"{escaped}:{escaped}"],
        "battery-far": ["/dev/ttyUSB1:/dev/ttyUSB1"],
    }


def test_a_unit_is_handed_only_its_own_files(tmp_path):
    deploy(site_file(tmp_path), tmp_path, "--format", "systemd")
    units = list(tmp_path.glob("hosts/*/*.service"))
    assert len(units) == 11
    for unit in units:
        lines, host = unit.read_text().splitlines(), unit.parent
        own = host / "services" / unit.stem.removeprefix(f"crossbuck-{host.name}-")
        handed = [line.split(":")[1] for line in lines if line.startswith("LoadCredential=")]
        here = {tmp_path / "hosts" / path.removeprefix("/etc/crossbuck/") for path in handed}
        assert here == set(own.iterdir())
        assert {"Restart=always", "DynamicUser=yes"} <= set(lines)
        assert ("SupplementaryGroups=dialout" in lines) == own.name.startswith(("radio", "battery"))


def test_stations_and_the_pins_broker_can_have_computers_of_their_own(tmp_path):
    path = site_file(tmp_path, broker="mqtt://192.0.2.1", pins={"broker": "mqtt://pins.example"})
    hosts = deploy(path, tmp_path, "--host", "Hut=barrier, detector").data["hosts"]
    assert ["detector", "barrier"] in [host["services"] for host in hosts]
    settings = {
        path.parents[2].name: path.read_text().splitlines()[-1]
        for path in tmp_path.glob("hosts/*/services/*/mosquitto.conf")
    }
    assert settings.pop("quarry.radio-far").endswith(" 127.0.0.1")
    assert settings == {
        "quarry.radio-gate": "listener 1883 192.0.2.1",
        "quarry.broker.pins": "listener 1883",
    }


@pytest.mark.parametrize(
    ("changes", "words", "complaint"),
    [
        ({"centre": "mqtt://centre.example"}, [], "needs TLS"),
        ({"centre": "mqtts://a b"}, [], "not a host's name"),
        ({"broker": "mqtt://me:hunter2@127.0.0.1"}, [], "leave the user and password out"),
        ({"pins": {"driver": "sim"}}, [], "cannot be simulated"),
        ({"pins": {"topics": {"entry.up": "crossbuck/quarry/state/barrier"}}}, [], "speak for"),
        ({}, ["--host", "hut=barrier"], "could not reach mqtt://127.0.0.1"),
        ({}, ["--host", "hut=nobody"], "has no nobody"),
        ({}, ["--host", "../hut=barrier"], "is not a name"),
        ({}, ["--metrics", "65535"], "ports in a row"),
        ({}, ["--listen", "a b:80"], "not a host's name"),
        ({}, ["--centre-ca", __file__], "not a CA's certificate"),
    ],
)
def test_what_cannot_be_deployed_is_refused(tmp_path, changes, words, complaint):
    with pytest.raises(BadInput, match=complaint) as refusal:
        deploy(site_file(tmp_path, **changes), tmp_path, *words)
    assert "hunter2" not in str(refusal.value) and not list(tmp_path.glob("hosts/quarry*"))


def test_it_does_not_write_among_other_files(tmp_path):
    (tmp_path / "hosts").mkdir()
    (tmp_path / "hosts" / "inventory").write_text("mine")
    with pytest.raises(BadInput, match="did not write"):
        deploy("rural", tmp_path)
    with pytest.raises(BadInput, match="cannot write here"):
        deploy("rural", tmp_path / "hosts" / "inventory")
    assert list(contents(tmp_path).values()) == [b"mine"]


def test_the_simulated_crossing_has_every_service_and_keeps_to_loopback():
    site, found = load_site(str(ROOT / "deploy" / "demo-site.yaml")), services(ROOT)
    others = {"field", "broker-far", "broker-gate", "prometheus", "grafana"}
    assert set(found) == {*access.members(site), *others}
    for service in found.values():
        assert service["restart"] == "unless-stopped" and service["healthcheck"]["test"]
        assert service["logging"]["options"]["max-size"]
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
    assert found["broker-far"]["image"] == compose.MOSQUITTO_IMAGE
    assert os.environ.get("MOSQUITTO_IMAGE") or MOSQUITTO_IMAGE in compose.MOSQUITTO_IMAGE
    jobs = yaml.safe_load((ROOT / "deploy/prometheus/prometheus.yml").read_text())["scrape_configs"]
    targets = [target for job in jobs for target in job["static_configs"][0]["targets"]]
    assert {target.partition(":")[0] for target in targets} == set(access.members(site))
