"""`crossbuck run` and `crossbuck operate`, with the pins on a real Mosquitto."""

import time
from pathlib import Path

import pytest

from crossbuck.runtime import store
from crossbuck.site import topics
from crossbuck.vital import requests, wire
from crossbuck_detector.recording import read_recording, read_trains
from tests.support.command import crossbuck, crossbuck_json
from tests.support.rig import Rig
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow
SITE = Path(__file__).with_name("geophone-line.yaml")
HEAD_TO_HEAD_S = 0.15


@pytest.fixture
def rig(broker, tmp_path):
    with Rig(SITE, broker, tmp_path) as rig:
        yield rig


def pass_a_marker(rig, sensor):
    def counted():
        return rig.messages["detector"].state.sensors[sensor].east

    before = counted()
    for head, clear in (("west", 0), ("east", 0), ("west", 1), ("east", 1)):
        rig.set(f"{sensor}.{head}-clear", clear)
        time.sleep(HEAD_TO_HEAD_S)  # the marker's own travel
    wait_until(lambda: counted() > before, f"{sensor} has counted")


def test_a_recorded_train_lowers_the_arms_and_they_rise_behind_it(rig, reference_data):
    folder = reference_data / "geophone"
    samples = read_recording(folder / "site2.csv").samples
    first = next(iter(read_trains(folder / "site2-trains.csv").values()))
    loudest_s, _ = max(
        (row for row in samples if first.start_s <= row[0] <= first.end_s), key=lambda row: row[1]
    )
    stretch = [row for row in samples if abs(row[0] - loudest_s) <= 25]
    rig.start()
    rig.wait_for_phase("open")

    for _, (mm_s,) in stretch:
        rig.set("ground.mm-s", mm_s)
        time.sleep(1)  # the recording, at about ten times its own pace
    rig.set("ground.mm-s", 0)
    rig.wait_for_phase("down")
    wait_until(lambda: rig.outputs["home.proceed"], "the signal clears")

    for sensor in ("berth", "west-island", "east-island"):
        assert rig.outputs["entry.raise"] == 0
        pass_a_marker(rig, sensor)
        pass_a_marker(rig, sensor)
    rig.wait_for_phase("open")
    assert (rig.outputs["entry.raise"], rig.outputs["home.proceed"]) == (1, 0)


def test_bad_messages_are_counted_and_change_nothing(rig):
    topic = topics.state(rig.site, "coordinator")
    rig.start()
    rig.wait_for_phase("open")
    permission = wire.encode(rig.messages["coordinator"])
    assert crossbuck_json("operate", SITE, "close", *rig.options)["done"]
    rig.wait_for_phase("down")

    def ignored():
        return rig.messages["barrier"].ignored

    stale = ignored().get("stale", 0)
    for payload in (b"\xff\x00\xfe", b"{}", permission[:-1], b"x" * 100_000, permission):
        rig.client.publish(topic, payload)
    wait_until(lambda: ignored().get("stale", 0) > stale, "the old permission is ignored")
    assert (ignored()["malformed"], ignored()["oversized"]) == (3, 1)
    assert rig.messages["barrier"].state.phase == "down"

    # A restart is when a retained permission, or a retained order, would do its harm.
    key = store.read_key(store.key_file(rig.folder))
    order = requests.encode("old", requests.Order(action="open"), rig.messages["coordinator"], key)
    for name in ("coordinator", "barrier"):
        rig.processes[list(rig.site.stations).index(name)].kill()
    rig.client.publish(topic, permission, retain=True)
    rig.client.publish(topics.request(rig.site), order, retain=True)
    rig.start("coordinator", "barrier")
    wait_until(lambda: ignored().get("retained"), "the retained permission is ignored")
    wait_until(lambda: rig.messages["coordinator"].ignored.get("retained"), "the order is too")
    rig.wait_for_phase("down")

    def shut_because():
        return [reason.why for reason in rig.messages["coordinator"].state.shut_because]

    wait_until(lambda: "silent" not in shut_because(), "the new coordinator has met its peers")
    assert shut_because() == ["closed-by-hand"]


def test_an_order_needs_the_key_and_may_be_refused(rig, tmp_path):
    rig.start()
    rig.wait_for_phase("open")
    (tmp_path / "wrong.key").write_text("a guess")
    guessed = crossbuck(
        "operate", SITE, "close", *rig.options, "--key-file", tmp_path / "wrong.key"
    )
    assert (guessed.returncode, guessed.stdout) == (
        1,
        "Refused. That is not this crossing's key.\n",
    )
    assert (
        "nothing to reset"
        in crossbuck_json("operate", SITE, "reset", *rig.options, status=1)["refusal"]
    )
    assert store.key_file(tmp_path).stat().st_mode & 0o077 == 0

    rig.start("coordinator")
    wait_until(lambda: rig.messages["barrier"].faults, "the second coordinator is noticed")
    assert rig.messages["barrier"].faults[0].text == "Two stations are both running as coordinator."
    rig.wait_for_phase("down")
    rig.processes[-1].terminate()
    assert rig.processes[-1].wait() == 0
    rig.wait_for_phase("open")

    del rig.inputs["berth.west-clear"]
    rig.wait_for_phase("down")
    assert rig.messages["coordinator"].state.alarms[0].text == "Sensor berth cannot be read."
