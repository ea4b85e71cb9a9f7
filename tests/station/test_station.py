import pytest

from crossbuck.site.agreement import fingerprint
from crossbuck.vital import wire
from crossbuck.vital.logic import Reading
from tests.station.bench import BOOT, SITE, Bench, Witness, message, saying
from tests.support.planned import station_of

GOOD = wire.encode(message(10))


def test_a_new_station_asks_for_a_turn_at_once():
    assert station_of(SITE, "coordinator", Witness, lambda: BOOT).wake_s <= 0


def test_a_station_speaks_at_once_and_then_at_every_heartbeat():
    bench = Bench()
    bench.wait(0.6)
    assert [(m.seq, m.clock_ms) for m in bench.said] == [(1, 10_000), (2, 10_250), (3, 10_500)]
    first = bench.said[0]
    assert (first.site, first.station, first.boot) == (fingerprint(SITE), "coordinator", BOOT)
    assert (first.faults, first.ignored, first.answers) == ((), {}, ())
    assert len(bench.logic.steps) == 1


def test_a_change_is_published_at_once_and_nothing_else_is():
    bench = Bench()
    bench.now_s += 0.1
    bench.receive(message(10))
    assert (len(bench.logic.steps), len(bench.said)) == (2, 1)
    bench.logic.state = saying("proceed")
    bench.station.read(Reading(10.1, "pin", 1))
    bench.wait(0)
    assert [m.state for m in bench.said] == [saying("stop"), saying("proceed")]


def test_a_peers_heartbeat_does_not_wake_the_logic():
    bench = Bench()
    bench.receive(message(10))
    bench.receive(message(10, seq=2))
    assert len(bench.logic.steps) == 2


def test_the_logic_gets_each_reading_once_and_the_latest_levels_always():
    bench = Bench()
    readings = [Reading(10, "pin", 0), Reading(10, "pin", 1)]
    for reading in readings:
        bench.station.read(reading)
    bench.wait(0)
    bench.receive(message(10))
    assert [list(inputs.readings) for inputs in bench.logic.steps] == [[], readings, []]
    assert bench.logic.steps[-1].levels == {"pin": 1}


def test_the_logic_is_stepped_at_its_deadline():
    bench = Bench()
    bench.logic.deadline_s = 10.125
    bench.receive(message(10))
    assert bench.station.wake_s == 10.125
    bench.wait(0.125)
    assert len(bench.logic.steps) == 3


def test_the_logic_loses_a_peer_the_moment_that_its_lease_ends():
    bench = Bench()
    bench.receive(message(9.125))
    assert list(bench.peers) == ["train-warning"]
    bench.wait(0.125)
    assert bench.peers == {}


def test_two_stations_come_to_trust_each_other_and_notice_a_cut():
    one, other = Bench(), Bench("barrier", first_boot=200)
    for _ in range(3):
        one.receive(other.said[-1])
        other.receive(one.said[-1])
        one.wait(0.25)
        other.wait(0.25)
    assert (list(one.peers), list(other.peers)) == (["barrier"], ["coordinator"])
    one.wait(1)
    assert one.peers == {}


@pytest.mark.parametrize(
    ("cause", "payload", "retained"),
    [
        ("retained", GOOD, True),
        ("oversized", GOOD + b" " * 65_536, False),
        ("malformed", GOOD[:-1], False),
        ("other-site", wire.encode(message(10, site="00000000")), False),
        ("stranger", wire.encode(message(10, station="nobody")), False),
        ("stale", wire.encode(message(9)), False),
    ],
    ids=["retained", "oversized", "malformed", "other-site", "stranger", "stale"],
)
def test_an_ignored_message_is_counted_and_has_no_effect(cause, payload, retained):
    bench = Bench()
    bench.receive(payload, retained)
    bench.receive(payload, retained)
    bench.wait(0.25)
    assert (bench.peers, bench.said[-1].ignored) == ({}, {cause: 2})


def test_a_message_is_live_unless_it_is_said_to_be_retained():
    bench = Bench()
    bench.station.receive(10, GOOD)
    bench.wait(0)
    assert list(bench.peers) == ["train-warning"]


def test_a_clash_is_reported_until_it_ends():
    bench = Bench()
    for seq, boot in enumerate((7, 8, 7), 1):
        bench.wait(0.125)
        bench.receive(message(bench.now_s, seq=seq, boot=boot))
    bench.wait(0.25)
    assert (bench.peers, bench.said[-1].faults) == ({}, (("clash", "train-warning"),))
    bench.wait(2)
    assert bench.said[-1].faults == ()


def test_state_is_stored_only_when_it_changes():
    bench = Bench(stored=b"old")
    assert (bench.logic.started_with, bench.last.store) == (b"old", None)
    bench.logic.stored = b"new"
    bench.receive(message(10))
    assert bench.last.store == b"new"
    bench.wait(0.25)
    assert bench.last.store is None


def test_a_station_that_cannot_store_says_so():
    bench = Bench()
    bench.station.can_store = False
    bench.wait(0.25)
    assert bench.said[-1].faults == (("not-storing", "coordinator"),)


def test_a_station_frozen_for_over_a_lease_starts_afresh_with_what_it_stored():
    bench = Bench()
    bench.logic.stored = b"kept"
    bench.station.read(Reading(10, "pin", 1))
    bench.wait(0)
    bench.now_s += 1.001
    bench.receive(message(11))
    assert (bench.said[-1].boot, bench.said[-1].seq) == (BOOT + 1, 1)
    assert (bench.logic.started_with, bench.peers) == (b"kept", {})
    assert bench.logic.steps[0].readings == [Reading(bench.now_s, "pin", 1)]


def test_a_pause_of_one_lease_is_no_freeze():
    bench = Bench()
    bench.now_s += 1
    bench.turn()
    assert bench.said[-1].boot == BOOT


def test_a_message_from_before_a_freeze_proves_nothing_after_it():
    bench = Bench()
    bench.now_s += 5
    bench.turn()
    bench.receive(message(bench.now_s, echoed_boot=BOOT))
    assert bench.peers == {}


def test_it_has_no_state_until_its_first_turn():
    assert station_of(SITE, "coordinator", Witness, lambda: BOOT).state is None
    assert Bench().station.state == saying("stop")


def test_it_reports_its_lag():
    bench = Bench()
    bench.station.lag_ms = 40
    bench.wait(0.25)
    assert [said.lag_ms for said in bench.said] == [0, 40]
