"""Real stations and a real Mosquitto under a flood of junk, with the judge watching."""

import asyncio

import pytest

from benchmarks.stations.flood import junk_for_stations, pouring
from crossbuck_simulator.buttons import usual_train
from crossbuck_simulator.live import in_service
from tests.processes.test_live import SHORT_LINE, pass_a_train, until
from tests.support.scenarios import scenario, states

SPEED = 4


@pytest.mark.slow
@pytest.mark.usefixtures("needs_mosquitto")
def test_a_flood_breaks_no_rule_and_the_crossing_serves_again():
    async def main():
        async with in_service(SHORT_LINE, scenario("short-line"), SPEED) as live:
            world, report = live.world, live.play.recorder.report
            with pouring(live.broker_url, junk_for_stations(live), 5000):
                world.railway.send(usual_train(live.site, "during", 1, "west"))
                # A busy computer may hold the train at its signal, which is safe.
                await until(live, lambda: {"clear", "stopped"} & set(states(report, "during")))
            await until(live, lambda: world.railway.is_empty and world.road_open)
            await pass_a_train(live, "after")
            await until(live, lambda: world.road_open)
            assert all(said.ignored["malformed"] for said in live.alarm_listener.latest.values())
            return live.play.finish()

    report = asyncio.run(main())
    assert report.violations == []
    assert [passage.train for passage in report.passages] == ["during", "after"]
