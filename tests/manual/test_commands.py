"""Every `crossbuck` command in the docs, typed in order by someone who has only the wheel.

Addresses become free ports on loopback, and devices become emulators or nothing at all, so that the
computer's own broker, serial ports and pins are never touched.
"""

import asyncio
import contextlib
import random
import re
import threading

import pytest

from crossbuck.runtime.clock import Clock
from crossbuck.site.load import load_site
from crossbuck_simulator.broker import free_ports
from crossbuck_simulator.radios.airwaves import Airwaves
from crossbuck_simulator.radios.terminals import Terminals
from tests.manual import belongings
from tests.manual.pages import PAGES, commands

OURS = ("crossbuck ", "curl ")
NOT_TYPED = {
    "make ": "CI runs the tests, and test_sites.py the demo",
    "docker compose ": "tests/deploy/test_containers.py does the same",
    "pip install ": "conftest.py installs the wheel",
    "python3 -m venv ": "conftest.py makes the environment",
    ". ": "conftest.py makes the environment",
    "sudo ": "it changes the computer",
    "printf ": "it changes the computer",
    "stty ": "it needs a charger",
}
READY = {
    r"demo (?!.*--(scenario|trains))": "Ctrl-C",
    r"run |centre ": "connected to the broker",
    r"status (?!.*--(once|json))": "ROAD",
    r"radio survey (?!.*--to)": "Answering",
}
"""The commands that run until they are stopped, and what each says first."""
WITHOUT_A_CHIP = {
    "doctor": (1, "no GPIO chip"),
    "pin-test": (2, "no GPIO chip"),
    "operate": (1, "ensor"),
}
SHORTER = {
    "--packets 1000": "--packets 20",
    "--passages 200": "--passages 4",
    "fmea rural$": "fmea rural --only entry.raise",
}
UNSAFE = ("fmea rural --only entry.raise", "simulate fmea-results/")
"""These show a fault that cannot be survived, and so exit 1."""


def is_typed(line):
    return line.startswith(OURS)


@pytest.mark.parametrize("page", PAGES)
def test_no_command_is_left_out_without_a_reason(page):
    assert "```sh" not in PAGES[page].read_text(), "use a console block, with prompts"
    assert [line for line in commands(page) if not line.startswith((*OURS, *NOT_TYPED))] == []


def made_local(line, broker, user):
    for path in user.folder.rglob("*.yaml"):
        text = path.read_text().replace("mqtt://127.0.0.1:1883", broker.url)
        if "\nline:" in text and "\nbroker:" not in text:
            text += f"broker: {broker.url}\n"
        path.write_text(text.replace("pinctrl-*", "no-such-chip"))
    for long, short in SHORTER.items():
        line = re.sub(long, short, line)
    line = re.sub(r"mqtts?://\S+", broker.url, line.partition(" #")[0])
    line = re.sub(r"--peer \S+", lambda _: f"--peer http://127.0.0.1:{free_ports(1)[0]}", line)
    if re.search("--listen|crossbuck centre", line):
        line = re.sub(r"--listen \S+", "", line) + " --listen 0"
    if node := re.search(r"survey .*--station (\S+)", line):
        line += f" --port {user.folder / node[1]}"
    return re.sub(r"(--scenario .*--speed) \S+", r"\1 30", line)


@contextlib.contextmanager
def emulated_radios(folder):
    async def serve():
        airwaves = Airwaves(load_site("zigbee-chain"), random.Random(1), Clock().now_s())
        with contextlib.closing(Terminals(airwaves.air, Clock())) as terminals:
            for node, module in airwaves.modules.items():
                terminals.attach(module, folder / node)
            plugged.set()
            await asyncio.to_thread(done.wait)

    plugged, done = threading.Event(), threading.Event()
    (thread := threading.Thread(target=asyncio.run, args=[serve()])).start()
    try:
        assert plugged.wait(30)
        yield
    finally:
        done.set()
        thread.join()


def type_in(user, line):
    words = line.removeprefix("crossbuck ")
    if ready := next((text for how, text in READY.items() if re.match(how, words)), None):
        user.serve(line, ready)
        if words.startswith(("demo", "centre")):
            user.interrupt()
    elif line.startswith("curl"):
        port, key = re.search(r":(\d+)/#key=(\S+)", user.serve("crossbuck demo", "Ctrl-C")).groups()
        assert '"accepted":true' in user.run(line.replace("$PORT", port).replace("KEY", key))
    elif "bench.yaml" in line and (command := words.split()[0]) in WITHOUT_A_CHIP:
        status, complaint = WITHOUT_A_CHIP[command]
        assert complaint in user.run(line, status)
    else:
        user.run(line, int(words.startswith(UNSAFE)))


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if any(map(is_typed, commands(page)))])
def test_a_page_is_true(page, new_user, broker):
    user = new_user("camera" if page.startswith("camera") else "")
    belongings.give(user, page)
    with emulated_radios(user.folder):
        for line in filter(is_typed, commands(page)):
            type_in(user, made_local(line, broker, user))
        user.interrupt(every=True)
