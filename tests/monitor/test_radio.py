"""The radio's health, on the page and as metrics."""

import math

from playwright.sync_api import expect
from prometheus_client.parser import text_string_to_metric_families

from crossbuck.site import topics
from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import load_site
from crossbuck_monitor import view
from crossbuck_monitor.watch import Watch
from crossbuck_radio_bridge.health import BridgeHealth, HopHealth, NodeHealth
from tests.support.waiting import wait_until

SITE = load_site("zigbee-chain")
TOPIC = topics.radio_health(SITE, "radio-gate")
HOP = HopHealth(sent=40, delivered=36, retries=5, rejected={"stale": 2}, rssi_dbm=-86)
FAR_IS_DEAD = BridgeHealth(
    site=fingerprint(SITE),
    bridge="radio-gate",
    nodes={
        "radio-gate": NodeHealth(),
        "radio-near": NodeHealth(),
        "radio-source": NodeHealth(duty=0.003, skipping=("radio-far",), hops={"radio-near": HOP}),
    },
).model_dump_json()


def test_old_or_retained_health_is_not_shown():
    watch = Watch(SITE)
    watch.hear(0, TOPIC, FAR_IS_DEAD.encode(), retained=True)
    assert view.snapshot(watch.at(0, connected=True))["radio"] is None
    watch.hear(0, TOPIC, FAR_IS_DEAD.encode(), retained=False)
    assert view.snapshot(watch.at(2, connected=True))["radio"]["radio-source"]["duty"] == 0.003
    late = view.snapshot(watch.at(3, connected=True))
    assert late["radio"] is None and "radio-gate" in late["alarms"][0]["text"]


def test_the_page_shows_each_hop_and_the_route(start_bench, page):
    bench = start_bench(SITE)
    bench.also[TOPIC] = FAR_IS_DEAD.encode()
    page.goto(bench.url)
    source = page.locator("[data-node=radio-source]")
    expect(source).to_contain_text("Route: radio-source → radio-near → radio-gate")
    cells = ["40", "36", "5", "-86 dBm", "\N{EN DASH}", "2 stale"]
    expect(source.locator("tbody tr").nth(1).locator("td")).to_have_text(cells)
    expect(page.locator("#alarms")).to_contain_text("Nothing is heard by radio from radio-far.")


def test_metrics_exist_from_the_start_and_keep_their_counts_through_a_silence(start_bench):
    bench = start_bench(SITE)

    def metrics():
        text = bench.fetch("/metrics", host="monitor:8080").content
        return {
            (s.name.removeprefix("crossbuck_radio_"), s.labels.get("cause")): s.value
            for family in text_string_to_metric_families(text)
            for s in family.samples
            if s.labels.get("node") == "radio-source" and s.labels.get("neighbour") != "radio-far"
        }

    first = metrics()
    bench.also[TOPIC] = FAR_IS_DEAD.encode()
    live = wait_until(lambda: (found := metrics())["up", None] and found, "the source is up")
    assert live.keys() == first.keys() and first["sent_total", None] == 0
    assert [live[name, None] for name in ("sent_total", "rssi_dbm", "route")] == [40, -86, 1]
    assert live["rejected_total", "stale"] == 2
    bench.also.clear()
    silent = wait_until(lambda: not (found := metrics())["up", None] and found, "it is silent")
    assert silent["sent_total", None] == 40 and math.isnan(silent["rssi_dbm", None])
