"""What users stored with the release opens whole.

The `fixtures` of tests/station, tests/radio, tests/record and tests/fleet hold its messages, its
request, its radio frames and its event record, and the tests beside them read those.
"""

import json
import shutil
from pathlib import Path

import pytest

pytest.importorskip("cv2")

from tests.promises import stored

FIXTURES = Path(__file__).with_name("fixtures")
RELEASED = json.loads((FIXTURES / "stored.json").read_bytes())


def losses(old, new, place=""):
    """Where today reads less than the release did, or something else. It may read more."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [lost for key in old for lost in losses(old[key], new.get(key), f"{place}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return losses(dict(enumerate(old)), dict(enumerate(new)), place)
    return [] if old == new else [f"{place} was {old} and is {new}"]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURES / "stored", tmp_path / "stored")


def test_everything_that_the_release_stored_reads_as_it_did_then(folder):
    assert losses(RELEASED, stored.read(folder)) == []


def test_a_state_that_no_longer_opens_is_noticed(folder):
    file = folder / "coordinator.json"
    file.write_bytes(file.read_bytes().replace(b'"version":1', b'"version":0'))
    lost = losses(RELEASED, stored.read(folder))
    assert "/state coordinator/closed_by_hand was True and is False" in lost
