"""Faults of wires and of power on real processes, and those that only the simulator can deal."""

import asyncio
from pathlib import Path

import pytest

from crossbuck_simulator.live import in_service
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.shrink import as_yaml
from tests.support.command import crossbuck, crossbuck_json
from tests.support.scenarios import fault, scenario, train

SHORT_LINE = Path(__file__).with_name("short-line.yaml")
POWER = """power:
  hut:
    stations: [barrier]
    sensor: {type: ve-direct, port: /dev/null}
    battery: {volts: 12, capacity_ah: 100}
"""


def written(folder, site, duration_s, **lists):
    path = folder / "story.yaml"
    path.write_text(as_yaml(scenario(str(site), duration_s, **lists)))
    return path


@pytest.mark.slow
@pytest.mark.parametrize(
    "blow",
    [
        fault("pin-high", "entry.down", 1),
        fault("pin-low", "road.reds-lit", 1),
        fault("pins-swapped", "entry.up", 1, other="entry.down"),
        fault("pin-high", "entry.raise", 1),
    ],
    ids=lambda blow: f"{blow['kind']} {blow['target']}",
)
def test_a_faulty_wire_holds_the_train_and_raises_an_alarm(blow, tmp_path, needs_mosquitto):
    path = written(tmp_path, SHORT_LINE, 80, trains=[train(speed_kmh=30)], faults=[blow])
    report = crossbuck_json("demo", "--scenario", path, "--speed", 10)
    assert report["alarms"] and report["passages"] == []
    assert "proceed" not in [event["state"] for event in report["events"]]


@pytest.mark.slow
def test_a_power_cut_ends_every_process_and_they_return_with_what_was_stored(
    tmp_path, needs_mosquitto
):
    site = tmp_path / "site.yaml"
    site.write_text(SHORT_LINE.read_text() + POWER)
    script = scenario("short-line", operator=[{"at_s": 0, "action": "close"}])

    async def main():
        async with in_service(site, script, speed=10) as live, asyncio.timeout(120):
            world, cut = live.world, Fault(at_s=0, kind="power-cut", target="site")
            await live.until(lambda: "closed-by-hand" in [alarm.why for alarm in world.alarms])
            before = dict(live.children.running)
            live.play.strike(cut, begins=True)
            assert all(child.poll() is not None for child in before.values())
            await live.until(lambda: {alarm.why for alarm in world.alarms} == {"silent"})
            assert not any(world.equipment.outputs.values()) and world.equipment.reds_lit
            live.play.strike(cut, begins=False)
            await live.until(lambda: "closed-by-hand" in [alarm.why for alarm in world.alarms])
            assert live.children.running.keys() == before.keys() >= {"hut", "broker"}
            return live.play.finish()

    assert asyncio.run(main()).violations == []


def test_what_cannot_be_dealt_to_a_real_process_is_refused_by_name(tmp_path):
    faults = [
        fault("rogue", "coordinator", 1),
        fault("disk-full", "barrier", 1),
        fault("delay", "broker", 1),
        fault("pin-high", "radio-ground.m0", 1),
        fault("loss", "radio", 1),
        fault("power-cut", "site", 1),
    ]
    done = crossbuck("demo", "--scenario", written(tmp_path, "lora-camera", 9, faults=faults))
    assert done.returncode == 2
    assert done.stderr.endswith("can inject delay, disk-full, pin-high on a radio module, rogue\n")
