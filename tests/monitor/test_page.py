"""The page in a real browser, fed by stand-in stations."""

import itertools
import threading

import pytest
from playwright.sync_api import expect

from crossbuck.site.load import BUNDLED, load_site
from crossbuck.vital.messages import TrackState
from crossbuck.vital.reasons import Reason, Why
from crossbuck.vital.requests import Order
from crossbuck_monitor.demo_messages import Control, TrainView
from tests.monitor.bench import KEY
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow


def visit(page, bench, fragment=""):
    page.goto(bench.url + fragment)
    expect_live(page)
    return bench


def expect_live(page):
    expect(page.locator("#headline")).to_have_text("Road open")
    expect(page.locator("#link")).to_have_text("Live")


def expect_nothing_known(page):
    expect(page.locator("#link")).to_contain_text("Not live")
    expect(page.locator("#road")).to_have_attribute("data-state", "unknown")
    for known in (
        ".station:not([data-health=unknown])",
        "#diagram .section:not([data-occupancy=unknown])",
        "#diagram .signal:not([data-aspect=unknown])",
        "#diagram .sensor:not([data-state=unknown])",
        ".boom[data-shown=true]",
        "button:enabled",
    ):
        expect(page.locator(known)).to_have_count(0)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def overlap(a, b):
    return all(
        a[at] < b[at] + b[size] and b[at] < a[at] + a[size]
        for at, size in (("x", "width"), ("y", "height"))
    )


@pytest.mark.parametrize("name", BUNDLED)
def test_every_sensor_and_signal_has_room_on_a_phone(page, start_bench, name):
    page.set_viewport_size({"width": 360, "height": 740})
    site = visit(page, start_bench(name)).site
    marks = page.locator("#diagram :is(.sensor, .signal) .face")
    boxes = marks.evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")
    assert len(boxes) == len(site.sensors) + len(site.signals)
    assert all(box["left"] >= 0 and box["right"] <= 360 for box in boxes)
    assert not any(overlap(a, b) for a, b in itertools.combinations(boxes, 2))
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_real_crossing_is_drawn_and_explained_from_its_stations(page, start_bench):
    bench = visit(page, start_bench(demo=False))
    expect(page.locator("#demo")).to_be_hidden()
    bench.change("barrier", phase="down", entry="down", reds_lit=True, zone="obstacle")
    bench.change(
        "coordinator",
        second_train=True,
        tracks={1: TrackState(status="in-order", sections=["approaching"] + ["clear"] * 4)},
        shut_because=(Reason(Why.TRAIN_COMING, "track 1"),),
    )
    bench.change("train-warning", held_because={"west-home": Reason(Why.OBSTACLE)})
    bench.extras["barrier"] = {"ignored": {"stale": 3}, "faults": [Reason(Why.NOT_STORING, "It")]}
    expect(page.locator("#headline")).to_have_text("Road shut")
    expect(page.locator("#because")).to_have_text("A train is coming on track 1.")
    expect(page.get_by_text("Another train is coming")).to_be_visible()
    expect(page.locator("#diagram .boom[data-down=true]")).to_have_count(2)
    expect(page.locator("#diagram .car")).to_be_visible()
    expect(page.locator(".section").first).to_have_attribute("data-occupancy", "approaching")
    expect(page.locator("[data-approach='1-west']")).to_contain_text("Something is on the crossing")
    expect(page.locator("#alarms")).to_contain_text("Clear it away.")
    expect(page.locator("[data-station=barrier]")).to_contain_text("3 stale")
    expect(page.locator("[data-station=barrier]")).to_contain_text("cannot save its state")


def test_a_silent_station_is_named_and_its_signals_become_unknown(page, start_bench):
    visit(page, start_bench(demo=False)).silent.add("train-warning")
    expect(page.locator("[data-station=train-warning]")).to_contain_text("Silent for")
    expect(page.locator("#alarms")).to_contain_text("Nothing fresh is heard from train-warning.")
    expect(page.locator("#diagram .signal[data-aspect=unknown]")).to_have_count(2)


def test_nothing_is_shown_as_live_while_the_broker_is_away(page, start_bench, broker):
    visit(page, start_bench())
    broker.kill()
    expect_nothing_known(page)
    expect(page.locator("#alarms")).to_contain_text("cannot reach the broker")
    broker.start()
    expect_live(page)


def test_nothing_is_shown_as_live_while_the_monitor_is_away(page, start_bench):
    bench = visit(page, start_bench())
    bench.stop_monitor()
    expect_nothing_known(page)
    bench.start_monitor()
    expect_live(page)


def test_nothing_is_shown_as_live_while_the_monitor_is_frozen(page, start_bench):
    bench = visit(page, start_bench())
    thawed = threading.Event()
    bench.loop.call_soon_threadsafe(thawed.wait)
    try:
        expect_nothing_known(page)
    finally:
        thawed.set()
    expect_live(page)


def test_a_hidden_tab_keeps_no_picture_to_wake_up_to(page, start_bench):
    visit(page, start_bench())
    set_hidden = """hidden => {
        Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
        document.dispatchEvent(new Event("visibilitychange"));
        return document.getElementById("link").textContent;
    }"""
    assert page.evaluate(set_hidden, True) == "Not live"
    expect_nothing_known(page)
    assert page.evaluate(set_hidden, False) == "Not live"
    expect_live(page)


def test_snapshots_from_before_the_computer_slept_are_not_shown(page, start_bench):
    visit(page, start_bench())
    # The old stream goes on delivering, but the clock says that an hour has passed.
    first_change = page.evaluate("""() => new Promise(resolve => {
        const [link, now] = [document.getElementById("link"), Date.now];
        new MutationObserver(() => resolve(link.textContent)).observe(link, {childList: true});
        Date.now = () => now() + 3600_000;
    })""")
    assert first_change == "Not live"
    expect_live(page)


def test_users_text_stays_text(page, start_bench):
    markup = "<img src=x onerror=alert(1)><b>bold</b>"
    bench = visit(page, start_bench(load_site("rural").model_copy(update={"title": markup})))
    bench.change("coordinator", alarms=(Reason(Why.DISTURBED, markup),))
    bench.change_field(violations=(markup,))
    for place in ("#title", "#alarms", "#violations"):
        expect(page.locator(place)).to_contain_text(markup)
    expect(page.locator("b")).to_have_count(0)


def test_an_operator_gives_orders_by_keyboard_and_reads_the_answers(page, start_bench):
    bench = visit(page, start_bench("double-track"), f"#key={KEY}")
    assert page.url == bench.url
    page.reload()
    expect_live(page)
    page.locator("#track").select_option("2")
    page.get_by_label("Isolate for").select_option("5 min")
    page.get_by_role("button", name="Isolate track").press("Enter")
    expect(page.locator("#answer")).to_have_text("Isolate track 2: accepted.")
    page.locator("#key").fill("wrong")
    page.get_by_role("button", name="Close road").press("Space")
    expect(page.locator("#answer")).to_have_text("Close road: refused. That is not the key.")
    assert bench.orders == [Order(action="isolate", track=2, for_s=300), Order(action="close")]


def test_the_demos_buttons_act_on_the_field_and_follow_it(page, start_bench):
    bench = visit(page, start_bench("double-track"))

    def sends(name, **control):
        bench.controls.clear()
        press(page, name)
        return wait_until(lambda: bench.controls, "a control arrives") == [Control(**control)]

    assert sends("Train from the east, track 2", action="train", track=2, side="east")
    assert sends("Stall a car", action="stall")
    assert sends("Jam the arms", action="jam")
    assert sends("Kill barrier", action="kill", station="barrier")
    train = TrainView(id="a", track=2, west_end_m=50, east_end_m=250, heading="west", speed_kmh=80)
    bench.change_field(obstacle=True, jammed=True, killed=("barrier",), trains=(train,))
    assert sends("Tow the car", action="tow")
    assert sends("Free the arms", action="unjam")
    assert sends("Revive barrier", action="revive", station="barrier")
    expect(page.locator(".train")).to_have_text("← 80 km/h")
    bench.change_field(trains=())
    expect(page.locator(".train")).to_have_count(0)


def test_the_reds_are_steady_for_those_who_ask_for_less_motion(page, start_bench):
    visit(page, start_bench()).change_field(lights="red")
    lamp = page.locator("#roadside .lamp.red").first
    expect(lamp).to_have_css("animation-name", "flash")
    page.emulate_media(reduced_motion="reduce")
    expect(lamp).to_have_css("animation-name", "none")
