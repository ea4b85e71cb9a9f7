"""The record in a real monitor process, with a real broker and a real browser."""

import csv
import json
import re
import resource
import socket
import subprocess

import pytest
from playwright.sync_api import expect

from crossbuck.site.load import load_site
from crossbuck_monitor.record.record import Record
from crossbuck_monitor.server import serve
from tests.monitor.bench import KEY, Bench
from tests.record.bench import flush, read
from tests.support.command import CROSSBUCK
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow
MARKUP = "<img src=x onerror=alert(1)>"


class RecordingBench(Bench):
    def __init__(self, broker_url, folder):
        self.folder = folder
        super().__init__(load_site("rural"), broker_url, demo=False)

    def start_monitor(self):
        listener = socket.create_server(("127.0.0.1", 0))
        self.port = listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}/"
        self._monitor = self._start(serve(self.site, self.broker_url, listener, folder=self.folder))


@pytest.fixture
def bench(broker, tmp_path):
    record = Record(tmp_path / "state")
    for number in range(1, 11):
        for count in range(1200 if number == 3 else 2):
            record.add("a", "road", "open", MARKUP, f"={count}", began_s=number, into_s=count)
    flush(record)
    bench = RecordingBench(broker.url, tmp_path / "state")
    yield bench
    bench.close()


def test_a_monitor_outlives_a_full_disk_and_kill_9_loses_no_committed_event(bench, tmp_path):
    folder = tmp_path / "own"
    words = ["run", "rural", "--station", "monitor", "--listen", "0", "--state", str(folder)]
    command = [*CROSSBUCK, *words, "--broker", bench.broker_url]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as monitor:
        try:
            addresses = (re.search(r"http://[\d.]+:(\d+)", line) for line in monitor.stderr)
            bench.port = int(next(filter(None, addresses))[1])
            wait_until(lambda: bench.state()["alarms"] == [], "every station is heard")

            # The kernel now refuses every write of this process to a file.
            usual = resource.prlimit(monitor.pid, resource.RLIMIT_FSIZE)
            resource.prlimit(monitor.pid, resource.RLIMIT_FSIZE, (0, usual[1]))
            assert bench.fetch("/api/operate", {"action": "close", "key": KEY}).status == 200
            wait_until(lambda: "cannot be written" in str(bench.state()["alarms"]), "an alarm")
            assert 'crossbuck_record_ok{site="rural"} 0' in bench.fetch("/metrics").content
            assert bench.state()["road"]["state"] == "open"
            resource.prlimit(monitor.pid, resource.RLIMIT_FSIZE, usual)
            wait_until(lambda: "be written" not in str(bench.state()["alarms"]), "it mends")
            assert 'crossbuck_record_ok{site="rural"} 1' in bench.fetch("/metrics").content

            shown = json.loads(bench.fetch("/api/record/events").content)["events"]
            bench.change("barrier", bell=True)
        finally:
            monitor.kill()
    record = Record(folder)
    record.add("monitor", "monitor", "started")
    flush(record)
    events = read(folder)
    assert record.trouble is None
    assert [event.model_dump() for event in events[: len(shown)]] == shown
    assert [event.seq for event in events] == list(range(1, len(events) + 1))
    assert [e.state for e in events if e.what == "order"] == ["asked", "accepted"]
    assert [e.state for e in events if e.what == "monitor"] == ["started", "started"]


def test_the_routes_refuse_bad_numbers_and_a_stop_is_recorded(bench):
    for query, status in [("0", 400), ("1%20OR%201", 400), ("9" * 30, 400), ("11", 404)]:
        for route in ("events", "events.csv"):
            response = bench.fetch(f"/api/record/{route}?passage={query}")
            assert (response.status, list(json.loads(response.content))) == (status, ["error"])
    bench.stop_monitor()
    assert read(bench.folder)[-1].state == "stopped"


def test_a_phone_shows_any_passage_as_text_and_exports_it(page, bench):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(bench.url)
    expect(page.locator("#passages li")).to_have_count(8)
    bench.change("barrier", zone="obstacle")
    expect(page.locator("#timeline")).to_contain_text("zone: obstacle")

    page.locator("#passages [value='3']").click()
    expect(page.locator("#cut-short")).to_be_visible()
    with page.expect_download() as download:
        page.locator("#export").click()
    rows = list(csv.DictReader(download.value.path().read_text().splitlines()))
    assert download.value.suggested_filename == "rural-passage-3.csv"
    assert [row["detail"] for row in rows] == [f"'={count}" for count in range(1200)]

    page.locator("#older").click()
    page.locator("#passages [value='1']").click()
    expect(page.locator("#timeline li")).to_have_count(2)
    expect(page.locator("#timeline")).to_contain_text(MARKUP)
    expect(page.locator("#timeline img")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
