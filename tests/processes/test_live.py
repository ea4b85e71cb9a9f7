"""One process for each station, a real Mosquitto, and the judge watching the simulated field."""

import asyncio
from pathlib import Path

import pytest

from crossbuck.runtime.ask import ask
from crossbuck.site.load import BUNDLED, load_site
from crossbuck.vital.requests import Order
from crossbuck_simulator.buttons import usual_train
from crossbuck_simulator.live import in_service
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.virtual import simulate
from tests.support.scenarios import fault, scenario, states, train

pytestmark = pytest.mark.usefixtures("needs_mosquitto")
SHORT_LINE = Path(__file__).with_name("short-line.yaml")


async def until(live, condition):
    async with asyncio.timeout(60):
        await live.until(condition)


async def pass_a_train(live, name, meanwhile=None):
    world, report = live.world, live.play.recorder.report
    world.railway.send(usual_train(live.site, name, 1, "west"))
    await until(live, lambda: world.railway.trains and world.equipment.aspects["home"] != "stop")
    if meanwhile:
        await meanwhile()
    await until(live, lambda: "clear" in states(report, name))


async def survive(live, kind, target):
    world = live.world

    async def outage():
        blow = Fault(at_s=0, for_s=1e6, kind=kind, target=target)
        live.play.strike(blow, begins=True)
        began_s = world.now_s
        await until(live, lambda: world.now_s > began_s + 1.2 * 2 * live.site.timing.lease_s)
        assert world.equipment.aspects["home"] == "stop" and world.equipment.reds_lit
        live.play.strike(blow, begins=False)

    await pass_a_train(live, f"train-{target}", outage)
    if target == "detector":
        await until(live, lambda: [a.why for a in world.alarms] == ["disturbed"])
        assert not world.road_open
        await until(live, lambda: world.railway.is_empty)
        answer = await ask(live.site, live.broker_url, Order(action="reset"), live.key)
        assert answer.refusal is None
        await until(live, lambda: [a.why for a in world.alarms] == ["awaiting-sweep"])
        assert not world.road_open
        await pass_a_train(live, "sweeper")
    await until(live, lambda: world.road_open)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["restart", "freeze"], ids=["kill-9", "sigstop"])
def test_each_station_and_the_broker_can_fail_during_a_passage(kind):
    async def main():
        async with in_service(SHORT_LINE, scenario("short-line"), speed=10) as live:
            for target in ("coordinator", "barrier", "train-warning", "broker", "detector"):
                await survive(live, kind, target)
            return live.play.finish()

    report = asyncio.run(main())
    assert report.violations == []
    assert len(report.passages) == 6


@pytest.mark.slow
def test_real_processes_give_the_events_of_the_simulator_in_the_same_order():
    # At line speed, a train would reach the island and the road within a busy computer's jitter.
    moves = [{"at_m": -290, "speed_kmh": 12}, {"at_m": 0, "speed_kmh": 60}]
    script = scenario(
        "rural",
        395,
        trains=[
            train("a", 5, length_m=40, moves=moves),
            train("b", 280, "east", 60, 40, moves=moves),
        ],
        obstacles=[{"at_s": 1, "for_s": 90}],
        faults=[fault("jam", "entry", 280, 15)],
    )

    async def main():
        async with in_service(BUNDLED["rural"], script, speed=8) as live:
            await live.until(lambda: live.play.recorder.t_s > script.duration_s)
            return live.play.finish()

    real, virtual = asyncio.run(main()), simulate(load_site("rural"), script)
    assert [(e.id, e.state) for e in real.events] == [(e.id, e.state) for e in virtual.events]
    assert real.violations == [] and len(real.passages) == 2
