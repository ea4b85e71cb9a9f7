"""Real stations whose disk is full, or whose file is damaged."""

from pathlib import Path

import pytest

from crossbuck.runtime import store
from crossbuck.vital.station import UNSAVED
from tests.support.command import crossbuck_json
from tests.support.rig import Rig
from tests.support.waiting import wait_until

SITE = Path(__file__).with_name("geophone-line.yaml")
FULL = Path("/dev/full")
pytestmark = pytest.mark.slow


@pytest.fixture
def rig(broker, tmp_path):
    with Rig(SITE, broker, tmp_path) as rig:
        rig.file = store.state_file(tmp_path, "coordinator")
        rig.start(*(name for name in rig.site.stations if name != "coordinator"), "coordinator")
        rig.wait_for_phase("open")
        yield rig


def fill_disk(rig):
    """Each save begins with this draft, and the kernel has no room for what is written there."""
    if not FULL.exists():
        pytest.skip(f"there is no {FULL}")
    draft = rig.file.with_suffix(".draft")
    draft.symlink_to(FULL)
    return draft


def restart(rig, meanwhile=lambda: None):
    boot = rig.messages["coordinator"].boot
    rig.processes[-1].kill()
    rig.processes[-1].wait()
    meanwhile()
    rig.start("coordinator")
    wait_until(lambda: rig.messages["coordinator"].boot != boot, "the coordinator is back")


def faults(rig):
    return [reason.why for reason in rig.messages["coordinator"].faults]


def test_a_full_disk_refuses_a_closure_and_is_told_of_at_the_start(rig):
    draft = fill_disk(rig)
    for action in ("close", "local"):
        assert crossbuck_json("operate", SITE, action, *rig.options, status=1)["refusal"] == UNSAVED
    assert rig.messages["coordinator"].state.road_may_open
    restart(rig)
    assert faults(rig) == ["not-storing"]
    wait_until(lambda: rig.messages["coordinator"].state.road_may_open, "service returns")
    draft.unlink()
    wait_until(lambda: not faults(rig), "the alarm ends")
    assert crossbuck_json("operate", SITE, "close", *rig.options)["done"]


def test_a_disturbance_that_cannot_be_saved_empties_the_old_file(rig):
    draft = fill_disk(rig)
    rig.processes[list(rig.site.stations).index("detector")].kill()
    rig.start("detector")
    rig.processes.insert(0, rig.processes.pop())
    wait_until(lambda: not rig.file.read_bytes(), "the file is emptied")
    restart(rig, draft.unlink)
    assert faults(rig) == ["may-be-closed", "may-be-local"]


def test_a_zeroed_file_is_kept_and_its_alarm_outlasts_restarts(rig):
    assert crossbuck_json("operate", SITE, "close", *rig.options)["done"]
    zeroes = bytes(rig.file.stat().st_size)
    draft = fill_disk(rig)
    restart(rig, lambda: rig.file.write_bytes(zeroes))
    restart(rig, draft.unlink)
    restart(rig)
    assert faults(rig) == ["may-be-closed", "may-be-local"]
    assert rig.file.with_suffix(".unreadable").read_bytes() == zeroes
