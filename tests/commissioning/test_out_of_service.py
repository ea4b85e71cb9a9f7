"""The pin test runs only while the crossing is proved out of service."""

import asyncio
import json
import random
import signal
import subprocess

import pytest

from crossbuck.runtime import logins
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.supplies import PowerReport
from crossbuck.site import topics
from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import load_site
from crossbuck_commissioning.doctor.echo import Echo
from crossbuck_commissioning.pin_test import proof, proof_listener
from crossbuck_commissioning.pin_test.results import Stopped
from crossbuck_radio_bridge.bridge import Bridge
from crossbuck_radio_bridge.health import BridgeHealth, NodeHealth
from crossbuck_radio_bridge.rig import Rig
from crossbuck_radio_bridge.runner import BridgeRunner
from crossbuck_simulator.radios.airwaves import Airwaves
from crossbuck_simulator.radios.terminals import Terminals
from tests.commissioning.crossing import nowhere, publishing, running, saved, site_data, speaking
from tests.commissioning.installer import WORDS, Bench, Installer
from tests.deploy import bench as deployed
from tests.monitor.quiet_crossing import quiet_states
from tests.pins.bench import in_a_loop, until
from tests.support.broker import Mosquitto
from tests.support.command import CROSSBUCK


class Listening:
    """A proof in virtual time, at a broker that returns every echo."""

    def __init__(self, name, station):
        self.site, self.t_s = load_site(name), 100.0
        self.echo = Echo(self.site, "pin-test", station, self)
        self.proof = proof.Proof(self.site, station, self.echo)

    def now_s(self):
        return self.t_s

    def publish(self, topic, payload, retained=False):
        self.proof.hear(self.t_s, topic, payload, retained)

    def holds_after(self, seconds, messages=(), echoes=True):
        for _ in range(round(seconds * 4)):
            self.t_s += 0.25
            if echoes:
                self.echo.send(self)
            for message in messages:
                self.publish(*message)
        return self.proof.holds(self.t_s)

    def bridge(self, *hears, **changes):
        fields = {"site": fingerprint(self.site), "bridge": "radio-barrier"} | changes
        health = BridgeHealth(**fields, nodes=dict.fromkeys(hears, NodeHealth()))
        return [
            (topics.radio_health(self.site, "radio-barrier"), health.model_dump_json().encode())
        ]


def test_silence_counts_only_while_the_echo_returns():
    here = Listening("rural", "barrier")
    assert not here.holds_after(60, echoes=False)
    assert not here.holds_after(2) and here.holds_after(1)
    assert not here.holds_after(1, echoes=False)
    assert not here.holds_after(1), "after a gap, the silence begins again"


@pytest.mark.parametrize("station", ["barrier", "coordinator", "one-from-another-site-file"])
def test_any_word_from_any_station_ends_the_proof_for_good(station):
    here = Listening("rural", "barrier")
    assert here.holds_after(3, [(topics.state(here.site, station), b"old", True)])
    here.publish(topics.state(here.site, station), b"\xff")
    assert not here.holds_after(60) and station in here.proof.objection


def test_a_flat_battery_may_have_silenced_a_running_station():
    here = Listening("lora-camera", "train-warning")
    for level, holds in (("low", True), ("critical", False)):
        report = PowerReport(level=level).model_dump_json().encode()
        assert here.holds_after(3, [(topics.power(here.site, "power-signal"), report)]) == holds


def test_only_a_second_test_of_the_same_station_is_an_objection():
    here = Listening("rural", "barrier")
    Echo(here.site, "pin-test", "detector", here).send(here)
    Echo(here.site, "doctor", "barrier", here).send(here)
    assert here.holds_after(3)
    Echo(here.site, "pin-test", "barrier", here).send(here)
    assert not here.holds_after(3)


def test_an_outpost_must_hear_the_hub_for_a_whole_radio_lease():
    here = Listening("lora-camera", "barrier")
    unsound = [
        (),
        here.bridge("radio-barrier"),
        here.bridge("radio-signal", site="other"),
        here.bridge("radio-signal", trouble="the port was unplugged"),
    ]
    for messages in unsound:
        assert not here.holds_after(here.site.radio.lease_s, here.bridge("radio-signal"))
        assert here.holds_after(3, here.bridge("radio-signal"))
        assert not here.holds_after(3, messages)


@in_a_loop
async def test_nothing_is_touched_while_a_station_runs(broker, monkeypatch, tmp_path, briefly):
    bench = Bench(monkeypatch, tmp_path)
    states = {"coordinator": quiet_states(bench.site)["coordinator"]}
    async with (
        speaking(broker.url, bench.site, states),
        Installer(monkeypatch, bench.site, "barrier", broker.url) as installer,
    ):
        pass
    assert "coordinator is heard" in installer.guide.stopped and not bench.history


@in_a_loop
async def test_outputs_that_something_else_drives_are_left_alone(broker, monkeypatch, briefly):
    site = load_site("rural")
    async with (
        publishing(broker.url, lambda: {topics.pin(site, "road.bell"): b"0"}),
        Installer(monkeypatch, site, "barrier", broker.url) as installer,
    ):
        pass
    assert "Something else is driving" in installer.guide.stopped and not installer.guide.has_begun


@in_a_loop
async def test_an_unreachable_broker_proves_nothing(monkeypatch, tmp_path, briefly):
    monkeypatch.setattr(proof_listener, "TIMEOUT_S", 0.1)
    bench = Bench(monkeypatch, tmp_path)
    async with Installer(monkeypatch, bench.site, "barrier", nowhere()) as installer:
        pass
    assert "cannot be reached" in installer.guide.stopped and not bench.history


@pytest.mark.parametrize("answer", ["yes", "", "line closed"])
@in_a_loop
async def test_only_the_whole_sentence_confirms(broker, monkeypatch, tmp_path, briefly, answer):
    bench = Bench(monkeypatch, tmp_path)
    async with Installer(monkeypatch, bench.site, "barrier", broker.url) as installer:
        await installer.answers(WORDS, answer)
    assert "not confirmed" in installer.guide.stopped and not bench.history


@in_a_loop
async def test_answers_typed_ahead_drive_nothing(broker, monkeypatch, tmp_path, briefly):
    bench = Bench(monkeypatch, tmp_path).with_relays()
    async with Installer(monkeypatch, bench.site, "barrier", broker.url) as installer:
        installer.type(f"{WORDS}\nyes\nyes")
        await installer.sees(WORDS)
        await until(lambda: not installer.has_unread_keys)
        installer.leave()
    assert not any(on for _, on in bench.history) and "input ended" in installer.guide.stopped


@pytest.mark.slow
@pytest.mark.parametrize(
    ("event", "why"),
    [
        ("station", "detector is heard"),
        ("killed", "cannot be reached"),
        ("frozen", "does not return"),
        ("eof", "input ended"),
        ("error", None),
    ],
)
@in_a_loop
async def test_a_lifted_arm_is_dropped(needs_mosquitto, monkeypatch, tmp_path, briefly, event, why):
    bench, broker = Bench(monkeypatch, tmp_path), Mosquitto(tmp_path)
    broker.start()
    installer = Installer(monkeypatch, bench.site, "barrier", broker.url, ["entry.raise"])
    try:
        async with installer:
            await installer.confirms()
            await installer.drives("entry.raise")
            await until(lambda: "entry.raise" in bench.on)
            if event == "station":
                async with speaking(
                    broker.url, bench.site, {"detector": quiet_states(bench.site)["detector"]}
                ):
                    await installer.task
            elif event == "error":
                monkeypatch.setattr("crossbuck.runtime.watchdog.Heartbeat.output", lambda *_: 1 / 0)
            elif event == "eof":
                installer.leave()
            else:
                broker.process.send_signal(signal.SIGKILL if event == "killed" else signal.SIGSTOP)
        assert why in installer.guide.stopped
    except ZeroDivisionError:
        assert event == "error"
    finally:
        broker.kill()
    assert not bench.on and installer.results == {"entry.raise": "skipped"}
    lifted_s = [at_s for at_s, on in bench.history if "entry.raise" in on]
    assert lifted_s[-1] - lifted_s[0] < 6, "it did not just run out its stroke"


@pytest.mark.slow
@in_a_loop
async def test_the_command_drops_a_green_on_mqtt_pins_at_ctrl_c_and_ctrl_z(broker, tmp_path):
    async def interrupted(number):
        (folder := tmp_path / number.name).mkdir()
        path = saved(folder, site_data("rural"), name=number.name, broker=broker.url)
        site, levels = load_site(path), []
        green = f"{next(iter(site.signals))}.proceed"
        module = Connection(
            broker.url, "io", [topics.pin(site, green)], lambda _, p, __: levels.append(p)
        )
        words = "pin-test", path, "--station", "train-warning", "--pin", green, "--hold", "30"
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        async with running(module.run()), asyncio.timeout(60):
            process = await asyncio.create_subprocess_exec(*CROSSBUCK, *words, "--json", **pipes)
            for question, answer in ((f'"{WORDS}":', WORDS), ("[yes/skip]", "yes")):
                await process.stderr.readuntil(question.encode())
                assert b"1" not in levels
                process.stdin.write(f"{answer}\n".encode())
            await until(lambda: levels[-1:] == [b"1"])
            process.send_signal(number)
            report = json.loads(await process.stdout.read())
            await until(lambda: levels[-1] == b"0")
            assert await process.wait() == 1
        assert report["began"] and report["stopped"] == "It was interrupted."
        assert [(pin["name"], pin["result"]) for pin in report["pins"]] == [(green, "skipped")]

    await asyncio.gather(interrupted(signal.SIGINT), interrupted(signal.SIGTSTP))


async def is_proved(site, station, url):
    watch = proof_listener.ProofListener(site, station, url, Clock())
    async with running(watch.run()):
        try:
            await watch.prove()
        except Stopped as stopped:
            return str(stopped)
    return True


@pytest.mark.slow
@in_a_loop
async def test_at_a_deployed_broker_only_the_installer_can_prove_silence(
    needs_mosquitto, monkeypatch, tmp_path, briefly
):
    monkeypatch.setattr(proof_listener, "TIMEOUT_S", 1)
    with deployed.Bench(tmp_path) as bench:
        deployed.deploy(path := deployed.site_file(tmp_path), bench.out)
        site, host = load_site(str(path)), bench.out / "hosts" / "quarry.radio-gate"
        bench.start_broker(host / "services" / "broker")
        monkeypatch.setenv(logins.LOGIN_FILE, str(host / "services" / "barrier" / "login.json"))
        assert "does not return" in await is_proved(site, "barrier", site.broker)
        monkeypatch.setenv(logins.LOGIN_FILE, str(host / "logins" / "installer.desk.json"))
        assert await is_proved(site, "barrier", site.broker) is True


@pytest.mark.slow
@in_a_loop
async def test_a_coordinator_that_starts_beyond_the_radio_stops_the_test(
    needs_mosquitto, monkeypatch, tmp_path
):
    monkeypatch.setattr("crossbuck_radio_bridge.runner.EVERY_S", 0.1)
    monkeypatch.setattr(proof, "QUIET_S", 0.8)
    site, clock = load_site("zigbee-chain"), Clock()
    site = site.model_copy(update={"radio": site.radio.model_copy(update={"lease_s": 2})})
    airwaves = Airwaves(site, random.Random(1), clock.now_s())
    terminals = Terminals(airwaves.air, clock)
    brokers, bridges = {node: Mosquitto(tmp_path) for node in ("radio-near", "radio-gate")}, []
    for node, broker in brokers.items():
        broker.start()
        terminals.attach(airwaves.modules[node], tmp_path / node)
        bridge = Bridge(site, node, "5a" * 16, random.Random(node), clock.now_s())
        rig = Rig(bridge.transceiver, node, str(tmp_path / node), None, clock)
        bridges.append(BridgeRunner(bridge, rig, broker.url))
    near, gate = (broker.url for broker in brokers.values())
    try:
        async with (
            running(*(bridge.run() for bridge in bridges)),
            Installer(monkeypatch, site, "lamp-near", near) as installer,
        ):
            await installer.sees(WORDS)
            async with speaking(gate, site, {"coordinator": quiet_states(site)["coordinator"]}):
                await asyncio.wait_for(asyncio.shield(installer.task), 20)
    finally:
        terminals.close()
        for broker in brokers.values():
            broker.kill()
    assert "coordinator is heard" in installer.guide.stopped
