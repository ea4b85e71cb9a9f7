"""Real records, uplinks and centres on a real broker."""

import csv
import io
import json
import subprocess

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.runtime.mqtt import Connection
from crossbuck_cli.main import parse
from crossbuck_monitor.fleet.archive import Archive
from crossbuck_monitor.fleet.topics import Shard
from crossbuck_monitor.record.record import Record
from tests.fleet.bench import conditions, fetch
from tests.support.command import CROSSBUCK
from tests.support.waiting import wait_until

AN_HOUR = 1800
"""Events, at a crossing with a train every four minutes."""


def exported(url, name="mill"):
    status, text = fetch(f"{url}/site/{name}/events.csv")
    return list(csv.DictReader(io.StringIO(text))) if status == 200 else []


def wait_for_events(url, count):
    wait_until(lambda: len(exported(url)) >= count, f"the centre has {count} events")
    return exported(url)


def test_an_hours_backlog_arrives_exactly_once_though_both_ends_restart(bench):
    states = [f"state {n}" for n in range(AN_HOUR)]
    record = Record(bench.folder / "mill")
    bench.start_site("mill", record)
    bench.add_events(record, states)
    bench.stop("mill")
    bench.start_site("mill", Record(bench.folder / "mill"))

    archive = Archive(bench.folder / "centre")
    words = ["--broker", bench.broker_url, "--state", bench.folder / "centre", "--listen", "0"]
    with subprocess.Popen([*CROSSBUCK, "centre", *words]) as centre:
        try:
            wait_until(lambda: archive.tally("mill")["kept"], "the first events are stored")
        finally:
            centre.kill()
    assert archive.tally("mill")["kept"] < AN_HOUR

    url = bench.start_centre()
    rows = wait_for_events(url, AN_HOUR)
    assert [row["state"] for row in rows] == states
    assert {row["record"] for row in rows} == {record.id}


def test_a_batch_whose_receipt_was_lost_is_stored_once(bench):
    url = bench.start_centre()
    connection, receipts = bench.centres[url].connection, []

    def lose_every_other_receipt(topic, payload, publish=connection.publish):
        if topic.endswith("/receipt"):
            receipts.append(json.loads(payload)["stored"])
        if not (topic.endswith("/receipt") and len(receipts) % 2):
            publish(topic, payload)

    connection.publish = lose_every_other_receipt
    record = Record(bench.folder / "mill")
    bench.start_site("mill", record)
    bench.add_events(record, ["a", "b"])
    wait_until(lambda: receipts.count(2) >= 2, "the batch is offered twice")
    assert [row["state"] for row in exported(url)] == ["a", "b"]


def test_a_centre_that_has_lost_its_file_is_sent_everything_again(bench):
    url, record = bench.start_centre(), Record(bench.folder / "mill")
    bench.start_site("mill", record)
    bench.add_events(record, ["a", "=1+1"])
    before = wait_for_events(url, 2)
    bench.stop(url)
    assert wait_for_events(bench.start_centre("empty"), 2) == before
    assert before[1]["state"] == "'=1+1"


def test_a_record_that_is_made_anew_is_sent_from_its_start(bench):
    url, record = bench.start_centre(), Record(bench.folder / "mill")
    bench.start_site("mill", record)
    bench.add_events(record, ["a", "b"])
    wait_for_events(url, 2)
    (bench.folder / "mill").rename(bench.folder / "moved")
    bench.loop.call_soon_threadsafe(record.add, "barrier", "road", "c")
    rows = wait_for_events(url, 4)
    assert [row["seq"] for row in rows] == ["1", "2", "1", "2"]
    assert {row["state"] for row in rows[2:]} == {"c", "replaced"}


def test_the_longest_events_still_get_through(bench):
    url, record = bench.start_centre(), Record(bench.folder / "mill")
    for _ in range(100):
        record.add("barrier", "road", "open", "🚂" * 300, "🚂" * 300)
    bench.start_site("mill", record)
    assert {row["detail"] for row in wait_for_events(url, 100)} == {"🚂" * 300}


def test_a_dead_site_stays_flagged_through_the_centres_restart(bench):
    url = bench.start_centre()
    for name in ("alive", "dead"):
        bench.start_site(name)
    series = 'crossbuck_trains_total{site="dead"} 7'
    wait_until(lambda: series in fetch(f"{url}/metrics")[1], "its samples are passed on")
    wait_until(lambda: Archive(bench.folder / "centre").plan("dead"), "it is stored")
    bench.stop("dead")
    bench.stop(url)
    url = bench.start_centre()
    wait_until(lambda: conditions(url) == [("dead", "silent"), ("alive", "well")], "it is flagged")
    scraped = fetch(f"{url}/metrics")[1]
    assert 'crossbuck_site_up{site="dead"} 0' in scraped
    assert 'crossbuck_site_heard_timestamp_seconds{site="dead"} 0' not in scraped
    assert series not in scraped


def test_only_numbers_go_down_and_the_centre_takes_no_orders(bench):
    heard = {}
    listener = Connection(bench.broker_url, "test", ["#"], lambda t, p, _: heard.update({t: p}))
    bench.start("listener", listener.run())
    wait_until(listener.connected.is_set, "the listener connects")
    url = bench.start_centre()
    bench.start_site("mill", Record(bench.folder / "mill"))
    wait_until(lambda: len(heard) == 6, "every kind of message is sent")
    down = [
        json.loads(p) for t, p in heard.copy().items() if not t.startswith("crossbuck/mill/up/")
    ]
    assert [{type(value) for value in message.values()} for message in down] == [{int}] * 3
    assert all(topic.startswith(("crossbuck/mill/up/", "crossbuck/mill/down/")) for topic in heard)
    assert fetch(f"{url}/site/mill/api/operate", data=b"{}")[0] == 404
    assert fetch(f"{url}/site/nowhere/events.csv")[0] == 404
    assert fetch(f"{url}/api/sites", headers={"host": "example.test"})[0] == 403


def test_one_shard_lists_the_sites_of_all_and_says_when_it_cannot(bench):
    ours, theirs = (
        next(name for name in "abcdefgh" if Shard(number, 2).has(name)) for number in (1, 2)
    )
    other = bench.start_centre("other", Shard(2, 2))
    url = bench.start_centre(shard=Shard(1, 2), peers=[other])
    bench.start_site(ours)
    bench.start_site(theirs, alarms=["Jammed."])
    wait_until(lambda: conditions(url) == [(theirs, "alarm"), (ours, "well")], "both are listed")
    assert [list(bench.centres[each].crossings) for each in (url, other)] == [[ours], [theirs]]
    assert [s["centre"] for s in json.loads(fetch(f"{url}/api/sites")[1])["sites"]] == [other, ""]
    bench.stop(other)
    wait_until(lambda: conditions(url) == [(theirs, "unknown"), (ours, "well")], "it is missed")
    assert "shard 2/2" in json.loads(fetch(f"{url}/api/sites")[1])["troubles"][-1]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--shard", "3/2"], "is not K/N"),
        (["--peer", "http://centre.test"], "by its IP address"),
        (["--state", __file__], "cannot keep events here"),
    ],
)
def test_the_command_says_what_is_wrong(words, complaint):
    with pytest.raises(BadInput, match=complaint):
        args = parse(["centre", "--broker", "127.0.0.1:1", "--listen", "0", *words])
        args.run(args)
