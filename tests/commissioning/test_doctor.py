"""`crossbuck doctor`, against a real Mosquitto, pseudo-terminals and emulated modules."""

import asyncio
import contextlib
import os
import random
import socket
import threading

import pytest

from crossbuck.runtime import logins, store
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import load_site
from crossbuck.vital.messages import DetectorState, SensorState
from crossbuck_commissioning.doctor import disk, examine, listener, pins, ports
from crossbuck_coordinator.plan import line_clear
from crossbuck_monitor.record.database import Database
from crossbuck_radio_bridge.e32.settings import E32Settings
from crossbuck_radio_bridge.health import BridgeHealth, NodeHealth
from crossbuck_simulator.broker import free_ports
from crossbuck_simulator.radios.airwaves import Airwaves
from crossbuck_simulator.radios.terminals import Terminals
from tests.commissioning.crossing import (
    command,
    nowhere,
    publishing,
    running,
    saved,
    site_data,
    speaking,
)
from tests.commissioning.installer import Bench
from tests.deploy import bench as deployed
from tests.monitor.quiet_crossing import payload, quiet_field, quiet_states
from tests.pins.bench import EXAMPLES, in_a_loop, until
from tests.pins.wires import Modules
from tests.support.command import crossbuck, crossbuck_json

pytestmark = pytest.mark.usefixtures("briefly")
BENCH = str(EXAMPLES / "bench.yaml")
AREAS = ["site", "broker", "ports", "radios", "pins", "camera", "keys", "disk"]


class Report:
    def __init__(self, outcome):
        self.text, self.checks = outcome.text, outcome.data["checks"]
        assert list(dict.fromkeys(check["area"] for check in self.checks)) == AREAS
        assert all(bool(c["mend"]) == (c["result"] == "failed") for c in self.checks)
        assert outcome.status == any(check["result"] == "failed" for check in self.checks)
        self.status = outcome.status

    def __getitem__(self, key):
        """Such as "failed: what is wrong -> how to mend it"."""
        found = (c for c in self.checks if (c["area"], c["name"]) == key)
        return "\n".join(f"{c['result']}: {c['detail']} -> {c['mend']}" for c in found)


@pytest.fixture
def doctor(tmp_path):
    async def run(site, broker=None, *words, listen=None):
        places = "--state", tmp_path / "state", "--listen", listen or free_ports(1)[0]
        return Report(
            await command("doctor", site, "--broker", broker or nowhere(), *places, *words)
        )

    return run


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@in_a_loop
async def test_a_sound_bench_passes_and_nothing_is_changed(doctor, broker, monkeypatch, tmp_path):
    bench, state = Bench(monkeypatch, tmp_path), tmp_path / "state"
    store.make_key(store.key_file(state))
    store.save(store.state_file(state, "coordinator"), line_clear(bench.site))
    Database(state / "record.sqlite").sql.close()
    before = contents(state)
    async with speaking(broker.url, bench.site):
        report = await doctor(BENCH, broker.url)
    assert report.status == 0 and contents(state) == before and not bench.history
    others = {c["area"]: c["result"] for c in report.checks if c["result"] != "passed"}
    assert others.keys() <= {"radios", "camera", "pins"} and others["camera"] == "not-applicable"
    assert "detector, coordinator, barrier" in report["broker", "stations"]
    assert store.read_key(store.key_file(state)) not in report.text


@in_a_loop
async def test_each_station_that_is_amiss_is_named(doctor, broker):
    site, boots = load_site("double-track"), iter(range(10**6))
    states = quiet_states(site)

    def messages():
        changes = {"barrier": {"site": "another"}, "coordinator": {"boot": next(boots) % 2}}
        said = {n: payload(site, n, s, **changes.get(n, {})) for n, s in states.items()}
        del said["detector-east"]
        return {topics.state(site, n): text for n, text in (said | {"detector-west": b"{"}).items()}

    kept = topics.pin(site, "road.bell")
    client = deployed.Client(broker.url, {})
    client.paho.publish(kept, b"1", retain=True)
    client.settle()
    async with publishing(broker.url, messages):
        report = await doctor("double-track", broker.url, "--station", "coordinator")
    assert "different site file" in report["broker", "barrier"]
    assert "runs twice" in report["broker", "coordinator"]
    assert "is not heard" in report["broker", "detector-east"]
    assert "cannot be read" in report["broker", "detector-west"]
    assert "detector-island, train-warning" in report["broker", "stations"]
    assert report["broker", "retained"].startswith(f"failed: the broker retains {kept}")


@pytest.mark.slow
def test_the_command_keeps_passwords_to_itself_with_everything_down(tmp_path):
    url = nowhere().replace("//", "//fitter:hunter2@")
    camera = {"source": nowhere().replace("mqtt://", "rtsp://admin:hunter2@")}
    path = saved(tmp_path, site_data("bench"), broker=url, camera=camera)
    words = "doctor", path, "--state", tmp_path / "state", "--listen", free_ports(1)[0]
    done = crossbuck(*words, "--json")
    assert done.returncode == 1 and "hunter2" not in done.stdout + done.stderr
    assert "not checked  round trip" in done.stderr and not (tmp_path / "state").exists()
    path = saved(tmp_path, site_data("bench"), broker=url.replace("mqtt", "http"))
    assert "hunter2" not in str(crossbuck_json(*words, status=2)["problems"])


@in_a_loop
async def test_a_broker_or_a_device_that_hangs_is_left_behind(doctor, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(listener, "TIMEOUT_S", 0.2)
    monkeypatch.setattr(examine, "PATIENCE_S", 0.5)
    monkeypatch.setattr(disk.shutil, "disk_usage", lambda _: released.wait())
    with socket.create_server(("127.0.0.1", 0)) as mute:
        report = await doctor(BENCH, f"mqtt://127.0.0.1:{mute.getsockname()[1]}")
    released.set()
    assert "no answer" in report["broker", "connection"] and "no answer" in report["disk", "disk"]


@pytest.mark.slow
@in_a_loop
async def test_logins_and_certificates_are_told_apart(
    doctor, needs_mosquitto, monkeypatch, tmp_path
):
    url = nowhere().replace("mqtt", "mqtts")
    with deployed.Bench(tmp_path) as bench:
        deployed.deploy(path := saved(tmp_path, site_data("rural"), broker=url), bench.out)
        host = bench.out / "hosts" / "rural"
        bench.start_broker(host / "services" / "broker")

        async def found(check, login=None, at=url):
            if login:
                monkeypatch.setenv(logins.LOGIN_FILE, str(host / login))
            return (await doctor(path, at, "--station", "coordinator"))["broker", check]

        assert "use mqtts://" in await found("connection", at=url.replace("mqtts", "mqtt"))
        assert logins.CA_FILE in await found("connection")
        monkeypatch.setenv(logins.CA_FILE, str(host / "services" / "broker" / "ca.crt"))
        assert logins.PASSWORD in await found("connection")
        assert "may be deaf" in await found("round trip", "services/barrier/login.json")
        assert (await found("round trip", "logins/installer.desk.json")).startswith("passed")


@in_a_loop
async def test_mqtt_inputs_must_be_refreshed(doctor, broker, tmp_path):
    path = saved(tmp_path, site_data("bench"), pins={"timeout_s": 0.3})
    site = load_site(path)
    fresh = {topics.pin(site, pin): b"1" for pin in ("entry.up", "road.reds-lit")}
    async with publishing(broker.url, lambda: fresh):
        found = (await doctor(path, broker.url, "--station", "barrier"))["pins", "barrier"]
    assert found.startswith("failed") and "entry/down" in found and "entry/up" not in found


@in_a_loop
async def test_a_topic_that_no_module_may_hear_is_not_passed(doctor, broker, tmp_path):
    path = saved(tmp_path, site_data("rural"), pins={"timeout_s": 0.1})
    report = await doctor(path, broker.url, "--station", "train-warning")
    assert report["pins", "train-warning"].startswith("not-checked")


@in_a_loop
async def test_a_demo_is_not_blamed_for_having_no_wires(doctor, broker):
    site = load_site("rural")
    field = {topics.demo_field(site): quiet_field(site).model_dump_json().encode()}
    async with speaking(broker.url, site), publishing(broker.url, lambda: field):
        report = await doctor("rural", broker.url)
    assert report.status == 0 and "demo" in report["pins", "pins"]


@in_a_loop
async def test_a_held_line_and_a_pi_that_keeps_outputs_on_are_found(doctor, monkeypatch, tmp_path):
    Bench(monkeypatch, tmp_path).board.held[4] = "w1-gpio"
    setting = tmp_path / "pinctrl_bcm2835" / "parameters" / "persist_gpio_outputs"
    setting.parent.mkdir(parents=True)
    monkeypatch.setattr(pins, "KERNEL_MODULES", tmp_path)
    for value, expected in (("Y", "strict_gpiod"), ("N", "passed")):
        setting.write_text(f"{value}\n")
        report = await doctor(BENCH)
        assert expected in report["pins", "released lines"]
    assert "held by w1-gpio" in report["pins", "detector"]
    assert report["pins", "barrier"].startswith("passed")


@in_a_loop
async def test_a_modbus_module_is_only_read_and_only_while_its_station_rests(
    doctor, broker, tmp_path
):
    modules, data = Modules.on_tcp(), site_data("bench")
    lines = data["pins"]["addresses"]
    data["pins"]["modules"]["io"] = modules.settings | {"timeout_s": 0.13}
    lines |= {pin: {"input": n} for n, pin in enumerate(lines) if pin.endswith("-clear")}
    path, words = saved(tmp_path, data), ("--station", "detector")
    assert "nothing answers" in (await doctor(path, None, *words))["pins", "detector"]
    failed = {"detector": DetectorState(sensors={"west-island": SensorState(failed=True)})}
    async with speaking(broker.url, load_site(path), failed):
        found = (await doctor(path, broker.url, *words))["pins", "detector"]
        assert found.startswith("failed: it cannot read west-island")
    await modules.start()
    assert (await doctor(path, None, *words))["pins", "detector"].startswith("passed")
    await modules.stop()
    assert not modules.writes


@contextlib.contextmanager
def radio_at(folder, name, node, **changes):
    """A site file whose node's port leads to an emulated module, and that module's terminal."""
    data = site_data(name) | changes
    data["radio"]["nodes"][node]["port"] = str(folder / "radio")
    path = saved(folder, data)
    airwaves = Airwaves(load_site(path), random.Random(1), Clock().now_s())
    with contextlib.closing(Terminals(airwaves.air, Clock())) as terminals:
        yield path, terminals.attach(airwaves.modules[node], folder / "radio")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, "passed: the XBee 0013A200000000A4"),
        ({"api": 1}, "failed: the XBee is in API mode 1"),
        ({"api": 0}, "failed: the XBee does not answer"),
        ({"joined": False}, "failed: the XBee has not joined"),
        ({"address": 0x0013A2007E7D1113}, "failed: the XBee's address is 0013A2007E7D1113"),
    ],
)
@in_a_loop
async def test_an_xbee_is_asked_how_it_is_set(doctor, tmp_path, change, expected):
    with radio_at(tmp_path, "zigbee-chain", "radio-gate") as (path, terminal):
        vars(terminal.module).update(change)
        report = await doctor(path, None, "--station", "radio-gate")
    assert report["radios", "radio-gate"].startswith(expected)
    assert report["radios", "radio-far"].startswith("not-checked")


@pytest.mark.slow
@in_a_loop
async def test_an_e32_is_read_back_and_never_written(doctor, broker, tmp_path):
    node, levels = "radio-signal", {}
    with radio_at(tmp_path, "lora-camera", node, pins={"timeout_s": 0.1}) as (path, terminal):
        site, module = load_site(path), terminal.module

        def on_pin(topic, level, _):
            levels[topic[-2:]] = level == b"1"
            terminal.set_pins({"m0": False, "m1": False} | levels)

        modes = [topics.pin(site, f"{node}.{pin}") for pin in ("m0", "m1")]
        async with running(Connection(broker.url, "io", modes, on_pin).run()):
            factory = module.parameters
            found = (await doctor(path, broker.url, "--station", node))["radios", node]
            assert found.startswith("failed: the E32 is set to 00 00 1a 17 44")
            assert module.parameters == factory
            module.parameters = E32Settings(3, 9600, 10).parameters()
            found = (await doctor(path, broker.url, "--station", node))["radios", node]
            assert found.startswith("passed")
            await until(lambda: levels == {"m0": False, "m1": False})


@in_a_loop
async def test_a_running_bridge_is_not_disturbed(doctor, broker, tmp_path, monkeypatch):
    node, written = "radio-gate", []
    with radio_at(tmp_path, "zigbee-chain", node) as (path, terminal):
        site = load_site(path)
        monkeypatch.setattr(terminal.module, "write", lambda _, data: written.append(data))
        nodes = dict.fromkeys((node, "radio-near"), NodeHealth())
        health = BridgeHealth(site=fingerprint(site), bridge=node, nodes=nodes)
        said = {topics.radio_health(site, node): health.model_dump_json().encode()}
        async with publishing(broker.url, lambda: said):
            report = await doctor(path, broker.url, "--station", node)
    assert report["radios", node].startswith("passed") and not written
    assert report["radios", f"{node} to radio-near"].startswith("passed")
    assert report["radios", f"{node} to radio-far"].startswith("failed")


@in_a_loop
async def test_each_trouble_of_a_serial_port_is_named(doctor, tmp_path, monkeypatch):
    with radio_at(tmp_path, "zigbee-chain", "radio-gate") as (path, terminal):

        async def found():
            return (await doctor(path, None, "--station", "radio-gate"))["ports", "radio-gate"]

        assert (await found()).startswith("passed")
        held = os.open(terminal.path, os.O_RDONLY | os.O_NOCTTY)
        holder = await asyncio.create_subprocess_exec("sleep", "60", stdin=held)
        os.close(held)
        assert f"held by sleep ({holder.pid})" in await found()
        holder.kill()
        await holder.wait()
        with monkeypatch.context() as patch:
            (tmp_path / "active").write_text(f"tty1 {terminal.path.resolve().name}\n")
            patch.setattr(ports, "CONSOLES", tmp_path / "active")
            assert "is a login console" in await found()
            patch.setattr(ports, "UNSTABLE", (str(tmp_path),))
            assert "can change" in await found()
            patch.setattr(ports.os, "access", lambda *_: False)
            assert "usermod -aG" in await found()
        terminal.unplug()
        assert "does not exist" in await found()
        terminal.path.touch()
        assert "is not a serial port" in await found()


@pytest.mark.parametrize(("title", "result"), [("Crossbuck", "passed"), ("Another", "failed")])
@in_a_loop
async def test_the_pages_port_may_be_taken_only_by_the_page(doctor, title, result):
    async def serve(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        writer.write(f"HTTP/1.0 200 OK\r\n\r\n<title>{title}</title>".encode())
        writer.close()

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
        report = await doctor(BENCH, listen=server.sockets[0].getsockname()[1])
    assert report["ports", "page"].startswith(result)


@pytest.mark.parametrize("name", ["operator", "radio"])
@pytest.mark.parametrize(
    ("key", "mode", "expected"),
    [
        ("9f2c41d07be3a8865c0e77f1b4d9a203", 0o600, "passed"),
        ("9f2c41d07be3a8865c0e77f1b4d9a203", 0o644, "chmod 600"),
        ("9f2c41", 0o600, "failed"),
        ("0" * 31 + "1", 0o600, "can be guessed"),
        ("0123456789abcdef" * 2, 0o600, "can be guessed"),
    ],
)
@in_a_loop
async def test_a_key_must_be_strong_and_private(doctor, tmp_path, name, key, mode, expected):
    store.save(path := tmp_path / "state" / f"{name}.key", key.encode())
    path.chmod(mode)
    report = await doctor(
        "zigbee-chain", None, "--station", "coordinator", "--station", "radio-gate"
    )
    assert expected in report["keys", f"{name} key"] and key not in report.text


@in_a_loop
async def test_damaged_state_and_a_full_or_blocked_folder_are_found(doctor, tmp_path, monkeypatch):
    state = tmp_path / "state"
    state.touch()
    assert "is not a folder" in (await doctor(BENCH))["disk", "state folder"]
    state.unlink()
    for name in ("coordinator.json", "record.sqlite"):
        store.save(state / name, b'{"version": 2}')
    monkeypatch.setattr(disk, "LEAST_FREE_MB", 10**12)
    before, report = contents(state), await doctor(BENCH)
    for name in ("coordinator", "event record", "free space"):
        assert report["disk", name].startswith("failed")
    assert "is missing" in report["keys", "operator key"] and contents(state) == before
