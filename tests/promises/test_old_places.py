"""A released program finds each name in its old place, whatever it imports first."""

import asyncio
import importlib
import socket
import subprocess
import sys
from unittest import mock

import pytest

from crossbuck.site.load import load_site
from crossbuck.vital.logic import Inputs
from crossbuck_compat.table import MOVED
from tests.promises.test_surface import RELEASED


@pytest.mark.parametrize(
    "program",
    [
        "from crossbuck_coordinator.logic import Coordinator",
        "import crossbuck.pins.gpio as gpio; gpio.GpioPins",
        "import crossbuck.site.wiring.levers; crossbuck.site.wiring.levers.BUZZER",
        "from crossbuck.messages import *; Message",
        "from crossbuck_cli.deploy import access",
    ],
)
def test_an_old_import_can_come_first(program):
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_health_check_of_a_released_compose_file_still_runs():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        words = "-m", "crossbuck_cli.deploy.probe", *map(str, listener.getsockname())
        with subprocess.Popen([sys.executable, *words], stderr=subprocess.PIPE) as probe:
            with listener.accept()[0] as connection:
                connection.recv(1000)
                connection.sendall(b"HTTP/1.0 503 No\r\n")
            assert b"503" in probe.stderr.read() and probe.wait() == 1


def test_a_name_that_only_moved_is_the_living_thing_and_can_be_patched(monkeypatch):
    old, new = map(importlib.import_module, ("crossbuck.mqtt", "crossbuck.runtime.mqtt"))
    assert old.Connection is new.Connection
    usual_s = new.TIMEOUT_S
    monkeypatch.setattr(old, "TIMEOUT_S", 99)
    assert new.TIMEOUT_S == 99
    monkeypatch.undo()
    with mock.patch("crossbuck.mqtt.TIMEOUT_S", 98):
        assert new.TIMEOUT_S == 98
    assert new.TIMEOUT_S == old.TIMEOUT_S == usual_s


def test_a_name_that_left_a_living_module_can_still_be_patched_there():
    old = "crossbuck_cli.commands.status.SETTLE_S"
    new = importlib.import_module("crossbuck_terminal.status")
    usual_s = new.SETTLE_S
    with mock.patch(old, 98):
        assert new.SETTLE_S == 98
    assert usual_s == new.SETTLE_S


def test_a_renamed_argument_or_member_answers_to_its_old_name(tmp_path):
    from crossbuck_cli.camera_station import real_lookout
    from crossbuck_cli.doctor import pins
    from crossbuck_cli.doctor.visit import Visit

    site = load_site("lora-camera").simulated(1)
    visit = Visit(site, "site.yaml", hearings={}, folder=tmp_path, page_address=("127.0.0.1", 1))
    assert visit.hearings == {}
    assert [check.area for check in asyncio.run(pins.checks(visit=visit))] == ["pins"]
    lookout = real_lookout(site.camera, "site.yaml", tmp_path)
    assert lookout.shelf.zone_file.is_relative_to(tmp_path)


def test_a_name_that_never_was_is_still_an_error():
    for module in ("crossbuck.wire", "crossbuck.site.model", "crossbuck.locking"):
        assert not hasattr(importlib.import_module(module), "nothing")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("crossbuck.pins.nothing")


def test_the_table_holds_only_what_was_released():
    imported = {"crossbuck.site.wiring:cab", "crossbuck.site.wiring:levers"}
    unknown = {old for old in MOVED if not {f"module {old}", f"python {old}"} & RELEASED.keys()}
    assert unknown == imported


@pytest.mark.parametrize("name", ["rural", "lora-camera", "lever-frame", "train-stop"])
def test_each_released_logic_takes_a_site_and_does_as_the_living_one_does(name):
    site = load_site(name)
    old, new = map(
        importlib.import_module, ("crossbuck_simulator.roles", "crossbuck.runtime.roles")
    )
    for station, role in site.stations.items():
        logics = (roles.logic_for(role)(site, station, None) for roles in (old, new))
        old_step, new_step = (logic.step(0, Inputs()) for logic in logics)
        assert old_step == new_step
