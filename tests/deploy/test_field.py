"""`crossbuck field` before its stations come. test_containers.py runs trains through it."""

import asyncio
import subprocess

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.runtime.serial_port import Port
from crossbuck_cli.main import parse
from crossbuck_deployment import probe
from crossbuck_simulator.broker import free_ports
from tests.deploy.bench import Client, login, site_file
from tests.support.command import CROSSBUCK
from tests.support.waiting import wait_until

ASK_FOR_AP = bytes.fromhex("7E 00 04 08 01 41 50 65")


def field(*words):
    args = parse(["field", *map(str, words)])
    return args.run(args)


async def talk(address):
    heard = bytearray()
    port = Port(address, 9600, heard.extend, lambda: None)
    running = asyncio.create_task(port.run())
    async with asyncio.timeout(30):
        while b"AP" not in heard[:-2] and not port.trouble:
            port.write(ASK_FOR_AP)  # a module that is still booting does not answer
            await asyncio.sleep(0.05)
    running.cancel()
    await asyncio.wait([running])
    return port.trouble or bytes(heard)


def test_it_makes_keys_serves_radios_and_says_what_it_waits_for(bench):
    [port], keys = free_ports(1), bench.folder / "keys"
    words = ["--listen", str(port), "--state", bench.folder / "state", "--keys", keys]
    process = subprocess.Popen([*CROSSBUCK, "field", site_file(bench.folder), *words])
    bench.processes.append(process)
    wait_until(lambda: probe.trouble("127.0.0.1", port) is None, "the field is healthy")

    bench.start_broker(keys / "brokers" / "radio-gate")
    url, account = login(keys / "logins" / "barrier.json")
    assert [Client(url, each).verdict for each in (account, {})] == ["Success", "Not authorized"]
    assert b"AP\x00\x02" in asyncio.run(talk(f"tcp://127.0.0.1:{port}/radio-far"))
    assert "was unplugged" in asyncio.run(talk(f"tcp://127.0.0.1:{port}/nobody"))
    asked = field("--ask", port)
    assert asked.status == 1 and "waiting for detector" in asked.text

    process.terminate()
    assert process.wait() == 0
    assert "refused" in probe.trouble("127.0.0.1", port)
    assert "cannot be opened" in asyncio.run(talk(f"tcp://127.0.0.1:{port}"))
    with pytest.raises(BadInput, match="no field answers"):
        field("--ask", port)


def test_it_never_declares_a_real_sites_tracks_empty():
    with pytest.raises(BadInput, match="folder of their own"):
        field("rural")
