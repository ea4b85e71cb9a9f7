"""Real bridges on pseudo-terminals, with a real broker at each node."""

import asyncio
import json
import random
import subprocess

import pytest

from crossbuck.runtime.clock import Clock
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_simulator.buttons import usual_train
from crossbuck_simulator.live import in_service
from crossbuck_simulator.radios.airwaves import Airwaves
from crossbuck_simulator.radios.terminals import Terminals
from crossbuck_simulator.scenario import Fault
from tests.support.command import CROSSBUCK, crossbuck, crossbuck_json
from tests.support.scenarios import scenario, states

pytestmark = pytest.mark.slow


async def until(live, condition):
    async with asyncio.timeout(90):
        await live.until(condition)


def test_a_chain_survives_a_dead_relay_and_an_unplugged_port(needs_mosquitto):
    async def main():
        async with in_service(BUNDLED["zigbee-chain"], scenario("zigbee-chain"), speed=6) as live:
            world, report = live.world, live.play.recorder.report
            live.play.strike(Fault(at_s=0, kind="restart", target="radio-near"), begins=True)
            await until(live, lambda: [alarm.subject for alarm in world.alarms] == ["lamp-near"])
            assert report.events == []
            world.railway.send(usual_train(live.site, "a", 1, "west"))
            await until(live, lambda: states(report, "road") == ["warning", "open"])

            terminal, log = live.radios.terminals["radio-source"], live.children.log_file
            terminal.unplug()
            await until(live, lambda: "does not exist" in log("radio-source").read_text())
            await until(live, lambda: not world.road_open)
            terminal.plug()
            await until(live, lambda: world.road_open)
            return live.play.finish()

    report = asyncio.run(main())
    assert not report.passages[0].was_stopped
    # The judge was not told of the unplugging, so it finds the road shut for no reason at most.
    assert {violation.rule for violation in report.violations} <= {"road-reopens"}


def test_the_lora_demo_passes_a_train():
    report = crossbuck_json("demo", "lora-camera", "--trains", 1, "--speed", 12)
    assert report["violations"] == [] and report["passages"][0]["warning_s"] >= 27
    assert report["events"][-1]["state"] == "open"


def test_a_survey_counts_what_arrives_and_how_strongly(tmp_path):
    def command(node):
        words = ["radio", "survey", "zigbee-chain", "--station", node, "--port", tmp_path / node]
        return [*CROSSBUCK, *map(str, words), "--json"]

    async def main():
        airwaves = Airwaves(load_site("zigbee-chain"), random.Random(1), Clock().now_s())
        terminals = Terminals(airwaves.air, Clock())
        for node, module in airwaves.modules.items():
            terminals.attach(module, tmp_path / node)
        start = asyncio.create_subprocess_exec
        answerer = await start(
            *command("radio-far"), stdout=subprocess.PIPE, stderr=subprocess.PIPE
        )
        try:
            await answerer.stderr.readline()
            words = "--to", "radio-far", "--packets", "20"
            surveyor = await start(*command("radio-gate"), *words, stdout=subprocess.PIPE)
            return json.loads((await surveyor.communicate())[0])
        finally:
            answerer.terminate()
            await answerer.communicate()
            terminals.close()

    found = asyncio.run(main())
    assert found["sent"] == 20 and found["arrived"] >= found["answered"] >= 17
    assert found["rssi_here_dbm"]["median"] == found["rssi_there_dbm"]["median"] == -86


def test_a_survey_names_a_missing_port(tmp_path):
    words = "--station", "radio-far", "--to", "radio-gate", "--port", tmp_path / "none"
    done = crossbuck("radio", "survey", "zigbee-chain", *words)
    assert done.returncode == 2 and "does not exist" in done.stderr


@pytest.mark.parametrize(("key", "complaint"), [(None, "no radio key"), ("secret", "32 hex")])
def test_a_bridge_needs_a_strong_key(tmp_path, key, complaint):
    if key:
        (tmp_path / "radio.key").write_text(key)
    done = crossbuck("run", "zigbee-chain", "--station", "radio-far", "--state", tmp_path)
    assert done.returncode == 2 and complaint in done.stderr


def test_a_key_is_made_once(tmp_path):
    made = [crossbuck_json("radio", "key", "zigbee-chain", "--state", tmp_path) for _ in range(2)]
    assert [each["new"] for each in made] == [True, False]
    assert (tmp_path / "radio.key").stat().st_mode & 0o077 == 0


def test_two_nodes_cannot_share_a_broker(tmp_path):
    done = crossbuck("run", "zigbee-chain", "--station", "radio-bridge", "--state", tmp_path)
    assert done.returncode == 2 and "needs another broker" in done.stderr
