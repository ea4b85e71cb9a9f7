"""The centre's pages in a real browser."""

import pytest
from playwright.sync_api import expect

from crossbuck.site.load import load_site
from crossbuck_monitor.fleet import crossing
from crossbuck_monitor.fleet.archive import Archive, Known
from tests.monitor.big_frame import big_frame
from tests.monitor.conftest import chromium, page  # noqa: F401

pytestmark = pytest.mark.slow

# ruff: noqa: F811 (the tests take those fixtures)

MARKUP = "<img src=x id=injected>"


def test_a_thousand_crossings_are_listed_searched_and_never_shown_stale(page, bench):
    dead = [Known(f"dead-{n:03}", "Gone", 1) for n in range(998)]
    Archive(bench.folder / "centre").commit(dead, {}, {})
    url = bench.start_centre()
    bench.start_site("a-well", title="Pont-l'Évêque")
    bench.start_site("b-alarmed", title=MARKUP, alarms=[MARKUP])
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(url)
    rows, shown = page.locator("#crossings li"), page.locator("#crossings li:not([hidden])")
    expect(rows.nth(999)).to_contain_text("Road open")
    expect(rows.nth(998)).to_contain_text(f"{MARKUP}Road open. {MARKUP}")
    expect(rows.first).to_contain_text("Silentdead-000")
    expect(page.locator("#injected")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.locator("#search").fill("eveque")
    expect(shown).to_contain_text(["a-well"])
    expect(page.locator("#shown")).to_have_text("1 of 1,000 crossings")
    page.locator("#search").fill("")
    page.locator("button[data-condition=alarm]").click()
    expect(shown).to_have_count(1)
    expect(shown).to_contain_text("b-alarmed")

    bench.stop(url)
    expect(page.locator("#link")).to_have_text("Not live")
    expect(page.locator("#crossings li:not([data-condition=unknown])")).to_have_count(0)


def test_a_crossing_opens_to_its_own_diagram_which_gives_no_orders(page, bench, monkeypatch):
    url = bench.start_centre()
    bench.start_site("mühle", alarms=[MARKUP])
    page.goto(url)
    page.locator("#crossings a").click()
    expect(page.locator("#headline")).to_have_text("Road open")
    expect(page.locator("#alarms")).to_contain_text(MARKUP)
    expect(page.locator("#diagram .section[data-occupancy=clear]").first).to_be_visible()
    expect(page.locator("button, form, #injected")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_text("Download its events").click()
    assert download.value.path().read_text().startswith("record,seq,time,")

    monkeypatch.setattr(crossing, "VIEW_LEASE_S", 0.5)
    bench.stop("mühle")
    expect(page.locator("#link")).to_have_text("Not live")
    expect(page.locator("#diagram .section:not([data-occupancy=unknown])")).to_have_count(0)


@pytest.mark.parametrize(
    ("name", "levers", "stations"),
    [("lever-frame", 6, "lever-frameLive"), ("train-stop", 0, "cab-1Out of range"), ("big", 0, "")],
)
def test_a_frame_and_cabs_are_shown_and_a_frame_too_large_to_send_is_left_out(
    page, bench, tmp_path, name, levers, stations
):
    url = bench.start_centre()
    bench.start_site(name, like=big_frame(tmp_path) if name == "big" else load_site(name))
    page.goto(url)
    page.locator("#crossings a").click()
    expect(page.locator("#headline")).to_have_text("Road open")
    expect(page.locator(".lever[data-position=normal]")).to_have_count(levers)
    expect(page.locator("#stations")).to_contain_text(stations)
    expect(page.locator("input")).to_have_count(0)
