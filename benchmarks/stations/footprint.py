"""Each station's memory against a Python that has only imported our libraries, and its idle load.

With `--passages`, how its memory changes over that many trains, on a clock that runs fast.
"""

import argparse
import asyncio
import subprocess
import sys
from pathlib import Path

import psutil

from crossbuck.files.columns import table
from crossbuck.site import layout
from crossbuck_simulator.buttons import usual_train
from crossbuck_simulator.live import Live, in_service
from crossbuck_simulator.scenario import LONGEST_RUN_S, Scenario

SITE_FILE = Path(__file__).with_name("five.yaml")
SCENARIO = Scenario(site=str(SITE_FILE), duration_s=LONGEST_RUN_S)
BARE = "import aiomqtt, paho.mqtt.client, prometheus_client, serial; from pydantic import BaseModel"
SPEED = 20
CONVOY = 5
MEGABYTE = 1e6


def bare_mb() -> float:
    command = [sys.executable, "-c", f"{BARE}; print(flush=True); input()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        assert python.stdout
        python.stdout.readline()
        size_mb = resident_mb(psutil.Process(python.pid))
        python.communicate(b"\n")
    return size_mb


def resident_mb(process: psutil.Process) -> float:
    return process.memory_info().rss / MEGABYTE


def processor_s(process: psutil.Process) -> float:
    """The scheduler's own count, since clock ticks are too coarse for an idle process."""
    threads = Path(f"/proc/{process.pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def stations(live: Live) -> dict[str, psutil.Process]:
    names = (*live.site.stations, *live.site.nodes)
    return {name: psutil.Process(live.children.running[name].pid) for name in names}


async def idle(for_s: float, base_mb: float) -> str:
    async with in_service(SITE_FILE, SCENARIO) as live:
        await asyncio.sleep(5)
        before_s = {name: processor_s(process) for name, process in stations(live).items()}
        await asyncio.sleep(for_s)
        rows = [
            (
                name,
                f"{resident_mb(process):.1f}",
                f"{resident_mb(process) / base_mb:.2f}",
                f"{100 * (processor_s(process) - before_s[name]) / for_s:.2f}",
            )
            for name, process in stations(live).items()
        ]
    return table(("Station", "MB", f"Ratio to {base_mb:.1f} MB", "Idle, % of a core"), rows)


async def growth(passages: int) -> str:
    async with in_service(SITE_FILE, SCENARIO, SPEED) as live:
        world, report = live.world, live.play.recorder.report
        ways, sent = layout.approaches(live.site), 0
        sizes_mb: dict[int, dict[str, float]] = {}
        for mark in (passages // 10, passages // 2, passages):
            while sent < mark:
                for way in ways * CONVOY:
                    world.railway.send(usual_train(live.site, f"t{sent}", way.track, way.side))
                    sent += 1
                await live.until(lambda: world.railway.is_empty)
                await live.until(lambda: world.road_open or world.alarms)
            sizes_mb[len(report.passages)] = {n: resident_mb(p) for n, p in stations(live).items()}
        rows = [(n, *(f"{each[n]:.1f}" for each in sizes_mb.values())) for n in stations(live)]
    return table(("Station", *(f"MB after {count}" for count in sizes_mb)), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--idle-s", type=float, default=60)
    parser.add_argument("--passages", type=int)
    args = parser.parse_args()
    print(asyncio.run(growth(args.passages) if args.passages else idle(args.idle_s, bare_mb())))


if __name__ == "__main__":
    main()
