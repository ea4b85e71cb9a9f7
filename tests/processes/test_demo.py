"""`crossbuck demo`, as a new user runs it."""

import os
import re
import signal
import subprocess
import sys
import urllib.request
import zipfile
from pathlib import Path

import psutil
import pytest

from tests.support.command import CROSSBUCK, crossbuck_json
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]


def test_a_train_each_way(needs_mosquitto):
    report = crossbuck_json("demo", "--trains", 2, "--speed", 15)
    cleared = [e["id"] for e in report["events"] if e["state"] == "proceed"]
    assert cleared == ["west-home", "east-home"]
    assert all(p["warning_s"] >= 27 and p["barriers_down_s"] >= 5 for p in report["passages"])
    assert (report["violations"], report["events"][-1]["state"]) == ([], "open")


@pytest.fixture(scope="module")
def unpacked_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill-9"])
def test_from_the_wheel_with_no_mosquitto_it_serves_the_page_and_leaves_nothing_running(
    ending, unpacked_wheel, tmp_path
):
    environment = os.environ | {"PYTHONPATH": str(unpacked_wheel), "TMPDIR": str(tmp_path)}
    command = [*CROSSBUCK, "demo", "--embedded-broker", "--speed", "5"]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, **options) as demo:
        try:
            address = next(m[0] for line in demo.stdout if (m := re.search(r"http://\S+", line)))
            with urllib.request.urlopen(address) as page:
                assert b"Crossbuck" in page.read()
            children = psutil.Process(demo.pid).children()
            assert len(children) == 7
            demo.send_signal(ending)
            rest = demo.communicate(timeout=30)[0]
        finally:
            demo.kill()

    def is_gone(child):
        return not child.is_running() or child.status() == psutil.STATUS_ZOMBIE

    if ending == signal.SIGINT:
        assert (demo.returncode, list(tmp_path.iterdir())) == (0, [])
        assert "No safety rule was broken." in rest and "Traceback" not in rest
    if ending == signal.SIGINT or sys.platform == "linux":
        wait_until(lambda: all(map(is_gone, children)), "every child has ended")
