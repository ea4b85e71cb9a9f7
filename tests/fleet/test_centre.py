"""What the centre believes, with its clock and its messages in the test's hands."""

import itertools
import json
import math
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from crossbuck.runtime import metrics
from crossbuck_monitor.fleet import centre as centres
from crossbuck_monitor.fleet import messages, topics
from crossbuck_monitor.fleet.archive import Archive
from crossbuck_monitor.fleet.centre import Centre
from crossbuck_monitor.fleet.crossing import CLASH, Entry
from crossbuck_monitor.fleet.messages import Reading, Status, Summary, View
from crossbuck_monitor.fleet.topics import Shard

FIXTURES = Path(__file__).parent / "fixtures"


class Bench:
    def __init__(self, folder, shard=(1, 1)):
        self.now_s, self.sent = 1000.0, {}
        self._seq = itertools.count()
        self.centre = Centre(["mqtt://127.0.0.1:1"], Archive(folder), Shard(*shard))
        self.centre.clock.now_s = lambda: self.now_s
        self.centre.connection.publish = self.sent.__setitem__

    def down(self, name, kind):
        return Reading.model_validate_json(self.sent[topics.down(name, kind)])

    def status(self, name="mill", alarms=(), **changes):
        """As a site would send it now, once it has asked the time."""
        summary = Summary(
            title="", road="open", headline="Road open", alarm_count=len(alarms), alarms=alarms
        )
        first = Status(boot=1, seq=next(self._seq), echo=None, held_ms=0, summary=summary)
        self.hear(first, name)
        return first.model_copy(update={"echo": self.down(name, "clock"), **changes})

    def hear(self, message, name="mill", kind="status"):
        self.centre.hear(topics.up(name, kind), message.encode(), False)

    def report(self, name="mill", **changes):
        self.hear(self.status(name, **changes), name)

    def entry(self, name="mill"):
        return self.centre.entry(self.centre.crossings[name])

    def scrape(self):
        text = metrics.render(self.centre.samples()).decode()
        samples = (s for family in text_string_to_metric_families(text) for s in family.samples)
        return [(s.name.removeprefix("crossbuck_"), s.labels, s.value) for s in samples]


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def test_a_dead_site_loses_its_road_and_is_flagged_within_30_s(bench):
    bench.report(samples=[("trains_total", {}, 3)])
    assert (bench.entry().condition, bench.entry().headline) == ("well", "Road open")
    assert ("site_up", {"site": "mill"}, 1) in bench.scrape()
    bench.now_s += 10
    assert (bench.entry().condition, bench.entry().headline) == ("late", None)
    bench.now_s += 10
    assert (bench.entry().condition, bench.entry().quiet_s) == ("silent", 20)
    of_mill = {name: value for name, labels, value in bench.scrape() if labels["site"]}
    assert of_mill.keys() == {"site_up", "site_heard_timestamp_seconds"}
    assert of_mill["site_up"] == 0


@pytest.mark.parametrize(("delay_s", "condition"), [(1, "well"), (12, "late"), (60, "silent")])
def test_a_status_is_dated_by_when_it_was_sent(bench, delay_s, condition):
    status = bench.status()
    bench.now_s += delay_s
    bench.hear(status)
    assert bench.entry().condition == condition


def test_a_repeated_status_renews_nothing(bench):
    status = bench.status(held_ms=3_600_000)
    for _ in range(6):
        bench.hear(status)
        bench.now_s += 5
    assert bench.entry().condition == "silent"
    assert bench.centre.ignored == {"repeated": 5}


def test_a_status_that_quotes_another_centres_clock_proves_nothing(bench, tmp_path):
    bench.hear(Bench(tmp_path).status())
    assert bench.entry().condition == "silent"


def test_the_worst_come_first(bench):
    bench.report("z-dead")
    bench.now_s += 15
    bench.report("w-late")
    bench.now_s += 10
    for name, alarms in {"b": [], "a": [], "x-one": ["1"], "y-two": ["1", "2"]}.items():
        bench.report(name, alarms=alarms)
    entries = sorted(map(bench.entry, bench.centre.crossings), key=Entry.rank)
    assert [entry.name for entry in entries] == ["z-dead", "y-two", "x-one", "w-late", "a", "b"]


def test_two_sites_under_one_name_raise_an_alarm_and_a_restart_does_not(bench):
    bench.report(boot=1)
    bench.report(boot=2)
    assert bench.entry().alarms == []
    bench.report(boot=1)
    assert (bench.entry().alarms, bench.entry().headline) == ([CLASH], None)


def test_a_view_counts_from_when_it_was_asked_for(bench):
    bench.report()
    bench.now_s += 2
    view = View(echo=bench.down("mill", "look"), plan={"p": 1}, snapshot={"s": 1})
    bench.hear(view, kind="view")
    crossing = bench.centre.crossings["mill"]
    assert crossing.snapshot(bench.now_s, {"p": 1}) == {"s": 1}
    assert crossing.snapshot(bench.now_s, {"p": 2}) is None
    assert crossing.snapshot(bench.now_s + 1, {"p": 1}) is None


def test_a_site_exports_only_known_series_and_only_as_itself(bench):
    samples = [
        ("trains_total", {"site": "quay"}, 1),
        ("trains_total", {"station": ""}, 2),
        ("station_up", {"station": 'a"\\b'}, math.inf),
        ("site_up", {"station": "x"}, 1),
        ("invented", {}, 1),
        ("station_up", {"__name__": "up"}, 1),
        ("station_up", {"instance": "x"}, 1),
        ("station_up", {"station": "x" * 65}, 1),
        ("station_up", dict.fromkeys("abcdef", "x"), 1),
    ]
    bench.report(samples=samples)
    assert [s for s in bench.scrape() if s[0] != "site_heard_timestamp_seconds"] == [
        ("loop_lag_seconds", {"site": "", "station": "centre"}, 0),
        ("site_up", {"site": "mill"}, 1),
        ("trains_total", {"site": "mill"}, 2),
        ("station_up", {"site": "mill", "station": 'a"\\b'}, math.inf),
    ]


def events(*seqs, record="a"):
    rows = [{"seq": n, "at": 0, "station": "", "what": "", "state": ""} for n in seqs]
    return json.dumps({"id": 1, "record": record, "after": 0, "events": rows}).encode()


@pytest.mark.parametrize(
    ("topic", "payload", "retained", "cause"),
    [
        (topics.up("mill", "status"), b"\xff", False, "malformed"),
        (topics.up("mill", "view"), b"[" * 5000, False, "malformed"),
        (topics.up("mill", "status"), b" " * 65_537, False, "oversized"),
        (topics.up("mill", "status"), b'{"version": 2}', False, "other-version"),
        (topics.up("mill", "events"), events(1), True, "retained"),
        (topics.up("mill", "events"), events(2, 1), False, "malformed"),
        (topics.up("mill", "events"), events(2**60), False, "malformed"),
        (topics.up("mill", "events"), events(1, record="=A1"), False, "malformed"),
        (topics.up("<b>", "events"), events(1), False, "misplaced"),
        ("crossbuck/mill/up", events(1), False, "misplaced"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_message_is_only_counted(bench, topic, payload, retained, cause):
    bench.centre.hear(topic, payload, retained)
    assert (bench.centre.ignored, bench.centre.crossings, bench.sent) == ({cause: 1}, {}, {})


def test_the_list_of_sites_is_bounded(bench, monkeypatch):
    monkeypatch.setattr(centres, "MOST_SITES", 2)
    for name in "abc":
        bench.centre.hear(topics.up(name, "events"), events(1), False)
    assert list(bench.centre.crossings) == ["a", "b"]
    assert "Add a shard" in bench.centre.troubles()[-1]


@pytest.mark.parametrize("count", [2, 3, 7])
def test_each_site_falls_to_the_one_shard_that_subscribes_to_it(count):
    shards = [Shard(number, count) for number in range(1, count + 1)]
    for name in (f"site-{n}" for n in range(200)):
        [owner] = [shard for shard in shards if shard.has(name)]
        wanted = f"crossbuck/+/up/{topics.group_of(name)}/+"
        assert [shard for shard in shards if wanted in shard.topics] == [owner]


def test_messages_of_version_1_are_still_read():
    stored = json.loads((FIXTURES / "messages-version-1.json").read_text())
    assert topics.up("rural", "status") == stored.pop("topic")
    for kind, fields in stored.items():
        message = messages.decode(getattr(messages, kind), json.dumps(fields).encode(), False)
        assert json.loads(message.encode()) == fields
