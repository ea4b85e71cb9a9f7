import contextlib
import math
from itertools import product

import pytest

from crossbuck.site.links import heard_by
from crossbuck.vital.peers import Peers
from crossbuck.vital.wire import Ignored
from tests.station.bench import BOOT, SITE, message, saying

SIGNALS = "train-warning"


@pytest.fixture
def peers():
    return Peers("coordinator", BOOT, {SIGNALS: 1, "barrier": 1})


def cause(peers, now_s, ignored):
    with pytest.raises(Ignored) as raised:
        peers.hear(now_s, ignored)
    return raised.value.cause


def test_every_station_is_heard_by_those_that_it_listens_to():
    hears = {name: heard_by(SITE, name) for name in SITE.stations}
    assert hears == {
        "detector": ["coordinator", "barrier"],
        "coordinator": ["detector", "barrier", SIGNALS],
        "barrier": ["coordinator", SIGNALS, "detector"],
        SIGNALS: ["coordinator", "barrier"],
    }


def test_nobody_is_fresh_or_clashing_at_first(peers):
    assert (peers.fresh(0), peers.clashing(0), peers.next_change_s(0)) == ({}, [], math.inf)


def test_a_lease_runs_from_the_moment_proved_and_not_from_arrival(peers):
    assert peers.hear(10.75, message(10))
    assert peers.fresh(10.999) == {SIGNALS: (7, saying("stop"))}
    assert peers.next_change_s(10.75) == 11
    assert (peers.fresh(11), peers.next_change_s(11)) == ({}, math.inf)


def test_the_next_change_is_the_first_lease_to_end(peers):
    peers.hear(10.5, message(10))
    peers.hear(10.5, message(10.5, station="barrier"))
    assert (peers.next_change_s(10.5), peers.next_change_s(11)) == (11, 11.5)


def test_each_peer_has_a_lease_of_its_own_length():
    peers = Peers("coordinator", BOOT, {SIGNALS: 8, "barrier": 1})
    assert cause(peers, 12, message(10, station="barrier")) == "stale"
    assert peers.hear(12, message(10))
    assert peers.next_change_s(12) == 18


def test_a_heartbeat_renews_the_lease_but_only_a_change_is_news(peers):
    peers.hear(10, message(10))
    assert peers.hear(10.5, message(10.5, seq=2)) is False
    assert SIGNALS in peers.fresh(11.25)
    assert peers.hear(11.25, message(11, seq=3, aspect="proceed"))
    assert peers.echo == {SIGNALS: (7, 5003)}


def test_a_peer_that_comes_back_is_news(peers):
    peers.hear(10, message(10))
    assert peers.hear(11, message(11, seq=2))


def test_an_older_proof_never_shortens_a_lease(peers):
    peers.hear(10.5, message(10.5))
    peers.hear(10.5, message(10, seq=2))
    assert SIGNALS in peers.fresh(11.25)


@pytest.mark.parametrize("seq", [4, 5])
def test_a_repeated_or_overtaken_message_renews_nothing(peers, seq):
    peers.hear(10, message(10, seq=5))
    assert cause(peers, 10.5, message(10.5, seq=seq, aspect="proceed")) == "stale"
    assert peers.fresh(10.5)[SIGNALS].state == saying("stop")
    assert peers.fresh(11) == {}


@pytest.mark.parametrize("proves_s", [9, 10.001], ids=["a-lease-old", "from-the-future"])
def test_a_message_that_proves_nothing_is_echoed_but_not_believed(peers, proves_s):
    assert cause(peers, 10, message(proves_s)) == "stale"
    assert (peers.fresh(10), peers.echo) == ({}, {SIGNALS: (7, 5001)})


@pytest.mark.parametrize("greeting", [message(None), message(10, echoed_boot=BOOT - 1)])
def test_a_peer_that_has_not_heard_this_boot_is_echoed_without_complaint(peers, greeting):
    assert peers.hear(10, greeting) is False
    assert (peers.fresh(10), peers.echo) == ({}, {SIGNALS: (7, 5001)})


def test_an_unproved_message_does_not_spoil_the_echo_to_a_fresh_peer(peers):
    peers.hear(10, message(10))
    assert cause(peers, 10.5, message(None, boot=3)) == "stale"
    assert peers.echo == {SIGNALS: (7, 5001)}


def test_a_restarted_peer_is_news_and_earns_its_own_lease(peers):
    peers.hear(10.5, message(10.5, seq=90))
    assert peers.hear(10.5, message(10, seq=1, boot=8))
    assert (peers.fresh(10.5)[SIGNALS].boot, peers.clashing(10.5)) == (8, [])
    assert peers.fresh(11) == {}


def test_a_late_message_from_before_a_restart_is_no_clash(peers):
    peers.hear(10, message(10))
    peers.hear(10.25, message(10, boot=8))
    assert cause(peers, 10.5, message(10.25, seq=2)) == "stale"
    assert (peers.fresh(10.5)[SIGNALS].boot, peers.clashing(10.5)) == (8, [])


def test_a_peer_that_restarts_twice_is_no_clash(peers):
    for boot in (7, 8, 9):
        peers.hear(boot, message(boot, boot=boot))
    assert (peers.fresh(9)[SIGNALS].boot, peers.clashing(9)) == (9, [])


def test_two_stations_with_one_name_are_both_disbelieved_for_two_leases(peers):
    peers.hear(10, message(10))
    peers.hear(10.25, message(10.25, boot=8))
    peers.hear(10.5, message(10.5, seq=2))
    assert (peers.fresh(10.5), peers.clashing(10.5)) == ({}, [SIGNALS])
    assert peers.next_change_s(10.5) == 11.5
    peers.hear(12, message(12, seq=3))
    assert (peers.fresh(12.499), peers.next_change_s(12)) == ({}, 12.5)
    assert (list(peers.fresh(12.5)), peers.clashing(12.5)) == ([SIGNALS], [])
    assert peers.next_change_s(12.5) == 13


def test_a_clash_is_as_much_shorter_as_the_lease_is():
    peers = Peers("coordinator", BOOT, {SIGNALS: 0.5})
    for seq, (at_s, boot) in enumerate([(10, 7), (10.25, 8), (10.5, 7)], 1):
        peers.hear(at_s, message(at_s, seq=seq, boot=boot))
    assert (peers.clashing(11.499), peers.clashing(11.5)) == ([SIGNALS], [])


def test_whatever_the_network_does_a_fresh_word_is_under_a_lease_old_and_in_order():
    """This is the guarantee that the exhaustive search takes as its model of a link."""
    times_s = [10, 10.5, 11, 11.5]
    sent = [
        (at_s, message(proves_s, seq=seq, boot=boot, aspect=aspect))
        for at_s, proves_s, seq, boot, aspect in [
            (10, 10, 1, 7, "proceed"),
            (10.5, 10, 2, 7, "stop"),
            (10.5, 10.5, 3, 7, "caution"),
            (11, None, 1, 8, "proceed"),
            (11, 11, 2, 8, "stop"),
        ]
    ]
    origins = {(m.boot, m.state.aspects["home"]): (at_s, m.seq) for at_s, m in sent}
    choices = [[None, *(m for at_s, m in sent if at_s <= now_s)] for now_s in times_s]
    believed = set()
    for deliveries in product(*choices):
        peers, newest = Peers("coordinator", BOOT, {SIGNALS: 1}), {}
        for now_s, delivery in zip(times_s, deliveries, strict=True):
            with contextlib.suppress(Ignored):
                if delivery:
                    peers.hear(now_s, delivery)
            for boot, state in peers.fresh(now_s).values():
                said_s, seq = origins[boot, state.aspects["home"]]
                assert now_s - said_s < 1 and seq >= newest.get(boot, 0), deliveries
                newest[boot] = seq
                believed.add((boot, seq))
    assert believed == {(7, 1), (7, 2), (7, 3), (8, 2)}


def test_replays_from_an_earlier_life_cannot_keep_two_stations_from_meeting(peers):
    for seq in (1, 2, 3):
        peers.hear(10, message(None, seq=seq, boot=8))
        peers.hear(10, message(5, seq=50, boot=7, echoed_boot=1))
    assert peers.echo[SIGNALS] == (8, 5003)
