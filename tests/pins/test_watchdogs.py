"""The heartbeat pin and systemd's watchdog, and what a real process leaves behind."""

import asyncio
import contextlib
import os
import signal
import socket
import sys
from itertools import pairwise

import pytest
import yaml

from crossbuck.runtime.watchdog import Heartbeat, Systemd
from tests.pins.bench import example, in_a_loop, stop, until
from tests.pins.wires import PATIENT, Modules

FED = b"WATCHDOG=1"
HANGS_ON_A_FILE = """
import os, sys, time
from crossbuck_barrier.vital.logic import Barrier
from crossbuck_cli.main import main

step = Barrier.step

def hanging(*args):
    if os.path.exists("hang"):
        os.rename("hang", "hung")
        time.sleep(600)
    return step(*args)

Barrier.step = hanging
main()
"""


@pytest.fixture
def told(tmp_path_factory, monkeypatch):
    """What systemd has been told since it was last asked."""
    path = tmp_path_factory.mktemp("sd") / "notify"
    monkeypatch.setenv("NOTIFY_SOCKET", str(path))
    monkeypatch.setenv("WATCHDOG_USEC", "40000")
    monkeypatch.delenv("WATCHDOG_PID", raising=False)

    def since():
        messages = []
        with contextlib.suppress(BlockingIOError):
            while True:
                messages.append(listener.recv(64, socket.MSG_DONTWAIT))
        return messages

    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(str(path))
        yield since


def test_a_heartbeat_keeps_its_period_however_many_turns_there_are():
    heartbeat = Heartbeat("pin", period_s=250)
    levels = [heartbeat.output(now)["pin"] for now in range(1000)]
    toggles = [now for now, (was, level) in enumerate(pairwise(levels), 1) if was != level]
    assert toggles == list(range(125, 1000, 125))


@in_a_loop
async def test_systemd_starves_when_one_station_of_two_stops_turning(told):
    systemd = Systemd()
    with systemd.watching() as one, systemd.watching() as other:
        task = asyncio.create_task(systemd.run())
        await until(lambda: told() == [b"READY=1"])
        one(), other()
        await until(lambda: told() == [FED])
        for _ in range(10):
            one()
            await asyncio.sleep(0.01)
        assert told() == []
        other()
        await until(lambda: told() == [FED])
        await stop(task)


@in_a_loop
async def test_a_process_with_no_station_is_not_starved(told):
    task = asyncio.create_task(Systemd().run())
    await until(lambda: FED in told())
    await stop(task)


@in_a_loop
async def test_another_processes_watchdog_is_not_fed(told, monkeypatch):
    monkeypatch.setenv("WATCHDOG_PID", str(os.getpid() + 1))
    await asyncio.wait_for(Systemd().run(), 20)
    assert told() == [b"READY=1"]


@contextlib.asynccontextmanager
async def open_crossing(broker, folder):
    """The bench on a Modbus module, with every station in one real process."""
    module, data = Modules.on_tcp(), example()
    data["line"]["speed_kmh"] = 5
    data["timing"] = {"clear_delay_s": 0}
    lines = enumerate(data["pins"]["addresses"])
    addresses = {pin: {"input": n} if n < 11 else {"coil": n - 11} for n, pin in lines}
    modules = {"io": module.settings | PATIENT | {"timeout_s": 0.5}}
    data["pins"] = {"driver": "modbus", "modules": modules, "addresses": addresses}
    (folder / "site.yaml").write_text(yaml.safe_dump(data))
    module.inputs = {(1, n): n != 9 for n in range(11)}  # beams clear, reds lit, arms down
    await module.start()
    words = "run", "site.yaml", "--line-clear", "--broker", broker.url, "--state", "state"
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-c", HANGS_ON_A_FILE, *words, cwd=folder, stderr=asyncio.subprocess.PIPE
    )
    try:
        await until(lambda: module.coils.get((1, 3)), 60)
        yield module, process
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        assert b"Traceback" not in (await process.communicate())[1]
        await module.stop()


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
@in_a_loop
async def test_a_stopped_process_leaves_every_coil_off(number, broker, tmp_path):
    async with open_crossing(broker, tmp_path) as (module, process):
        process.send_signal(number)
        assert await process.wait() == 0
        assert not any(module.coils.values())


@pytest.mark.slow
@in_a_loop
async def test_both_watchdogs_starve_when_the_logic_hangs(broker, tmp_path, told):
    async with open_crossing(broker, tmp_path) as (module, _):
        for level in (True, False, True):
            await until(lambda level=level: module.coils[1, 4] == level)
        told()
        await until(lambda: FED in told())
        (tmp_path / "hang").touch()
        module.inputs[1, 10] = False
        await until((tmp_path / "hung").exists)
        await asyncio.sleep(0.1)  # for whatever was already on its way
        told(), module.writes.clear()
        await asyncio.sleep(1)
        assert (told(), module.writes) == ([], [])


@pytest.mark.slow
@in_a_loop
async def test_a_station_on_mqtt_loads_no_hardware_library():
    script = """
import sys
from crossbuck.clock import Clock
from crossbuck.pins.choose import driver_for
from crossbuck.site.load import load_site
import crossbuck_cli.commands.run
driver_for(site := load_site("rural"), "barrier", site.broker, Clock(), print)
sys.exit("gpiod" in sys.modules or "pymodbus" in sys.modules)
"""
    process = await asyncio.create_subprocess_exec(sys.executable, "-c", script)
    assert await process.wait() == 0
