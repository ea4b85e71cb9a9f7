from pathlib import Path

import pytest

from crossbuck_coordinator.vital import memory
from tests.coordinator.bench import SIGNALLED_M, WEST, Bench, make_site

VERSION_1 = (Path(__file__).parent / "fixtures" / "memory-version-1.json").read_bytes()
"""As the first release wrote it. Never edit it: every later release must still read it."""


def test_a_version_1_memory_is_still_read():
    bench = Bench(stored=VERSION_1)
    assert (bench.status, bench.sections[0]) == ("in-order", "approaching")
    assert bench.alarms == ["closed-by-hand", "local-control"]


@pytest.mark.parametrize(
    "stored",
    [b"", b"\xff\x00", b"{}", VERSION_1[:-20], VERSION_1.replace(b'"version":1', b'"version":2')],
    ids=["none", "noise", "empty", "cut-short", "from-the-future"],
)
def test_without_a_usable_memory_every_track_is_disturbed(stored):
    bench = Bench(stored=stored)
    assert bench.whys == bench.alarms == ["disturbed"]


def test_a_track_or_sensor_that_the_memory_lacks_is_disturbed():
    assert Bench(make_site(tracks=2), VERSION_1).state.tracks[2].status == "disturbed"
    assert Bench(stored=VERSION_1.replace(b"east-berth", b"elsewhere")).status == "disturbed"


def test_an_empty_line_reopens_by_itself_after_a_restart():
    bench = Bench()
    bench.restart()
    assert not bench.is_open
    assert bench.time_to_open() == 2


def test_a_train_that_came_while_the_coordinator_was_down_is_found():
    bench = Bench()
    stored = bench.last.stored
    bench.count("west-strike-in")
    bench.restart(stored)
    assert (bench.whys, bench.aspect) == (["train-coming"], "proceed")


def test_after_a_restart_a_departing_train_is_taken_to_be_coming():
    bench = Bench()
    bench.count(*WEST, "east-island")
    bench.restart()
    assert bench.state.shut_because == (("train-coming", "track 1 from the east"),)
    bench.count("east-berth", "east-strike-in")
    assert bench.time_to_open() == 2


def test_a_detector_that_restarted_meanwhile_is_noticed():
    bench = Bench()
    bench.boots["detector-island"] += 1
    bench.restart()
    assert bench.status == "disturbed"


def test_a_restart_clears_no_disturbance_and_no_order():
    bench = Bench()
    bench.count("west-strike-in")
    for action in ("reset", "close", "local"):
        bench.order(action)
    bench.restart()
    assert bench.alarms == ["awaiting-sweep", "closed-by-hand", "local-control"]


def test_a_restart_ends_an_isolation():
    bench = Bench()
    bench.order("isolate")
    bench.count("west-strike-in")
    bench.restart()
    assert bench.whys == ["train-coming"]


def test_a_passing_train_writes_nothing_to_disk():
    bench = Bench()
    stored = bench.last.stored
    bench.count(*WEST)
    assert bench.last.stored == stored


def test_a_disturbed_track_writes_nothing_to_disk():
    bench = Bench()
    bench.count("west-strike-in")
    bench.order("reset")
    bench.sense("west-strike-in", doubts=1)
    stored = bench.last.stored
    bench.sense("east-berth", doubts=1)
    assert (bench.status, bench.last.stored) == ("disturbed", stored)


def test_a_doubt_at_the_strike_in_is_still_taken_for_a_train_after_a_restart():
    bench = Bench()
    bench.sense("west-strike-in", doubts=1)
    bench.restart()
    bench.wait(10)
    assert bench.state.shut_because == (("train-coming", "track 1 from the west"),)


def test_a_remembered_doubt_is_never_released_once_the_signals_are_taken_away():
    signalled = Bench()
    signalled.sense("west-strike-in", doubts=1)
    bench = Bench(make_site(signals=False, places_m=SIGNALLED_M))
    bench.sensors = signalled.sensors
    bench.restart(signalled.last.stored)
    bench.wait(10_000)
    assert bench.whys == ["train-coming"]


def test_a_doubt_that_disturbs_a_track_is_not_also_remembered_as_a_train():
    bench = Bench(make_site(signals=False))
    bench.sense("west-strike-in", doubts=1)
    kept = memory.decode(bench.last.stored).tracks[1]
    assert (kept.status, kept.suspect) == ("disturbed", ())


def test_a_reset_that_is_remembered_without_its_counts_is_void():
    kept = memory.Memory(tracks={1: memory.TrackMemory(status="awaiting-sweep")})
    assert Bench(stored=kept.encode()).status == "disturbed"


def test_a_train_found_after_a_restart_is_not_announced_as_a_second_one():
    bench = Bench()
    bench.count("west-strike-in")
    bench.restart()
    assert not bench.state.second_train
