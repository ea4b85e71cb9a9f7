"""The release's own commands and stations, from git's history, beside today's on a real broker."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from crossbuck.runtime import store
from crossbuck.vital.reasons import Reason, Why
from tests.support.rig import Rig

RELEASE = "6c24bd6"
ROOT = Path(__file__).parents[2]
SITE = "tests/processes/geophone-line.yaml"
COMMAND = [sys.executable, "-m", "crossbuck_cli"]
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """Its folder, and the options with which a process runs its code."""
    folder = tmp_path_factory.mktemp("release")
    try:
        tar = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"this checkout's history does not hold {RELEASE}")
    subprocess.run(["tar", "-x"], cwd=folder, input=tar.stdout, check=True)
    build = tomllib.loads((folder / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    paths = [str((folder / each).parent) for each in build["targets"]["wheel"]["packages"]]
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": os.pathsep.join(paths)}}
    where = [sys.executable, "-c", "import crossbuck; print(crossbuck.__file__)"]
    assert subprocess.check_output(where, text=True, **options).startswith(str(folder))
    return options


@pytest.fixture
def rig(release, broker, tmp_path):
    with Rig(release["cwd"] / SITE, broker, tmp_path) as rig:
        yield rig


def released(release, *words):
    done = subprocess.run([*COMMAND, *words, "--json"], capture_output=True, timeout=100, **release)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def test_released_commands_work_new_stations_that_have_a_newer_alarm(release, rig):
    store.state_file(rig.folder, "coordinator").write_bytes(bytes(100))
    rig.start()
    rig.wait_for_phase("down")
    status = released(release, "status", SITE, "--once", "--broker", rig.broker.url)
    assert {each["health"] for each in status["stations"].values()} == {"live"}
    assert Reason(Why.MAY_BE_LOCAL).remedy in json.dumps(status["alarms"])
    assert released(release, "operate", SITE, "auto", *rig.options)["done"]
    assert Reason(Why.MAY_BE_LOCAL) not in rig.messages["coordinator"].faults


def test_a_released_barrier_and_new_stations_work_together(release, rig):
    rig.start(*(name for name in rig.site.stations if name != "barrier"))
    words = ["run", SITE, "--station", "barrier", *rig.options]
    rig.processes.append(subprocess.Popen([*COMMAND, *words], **release))
    rig.wait_for_phase("open")
    assert released(release, "operate", SITE, "close", *rig.options)["done"]
    rig.wait_for_phase("down")
