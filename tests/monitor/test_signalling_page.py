"""The lever frame's panel and the cab view in a real browser, fed by stand-in stations."""

import itertools

import pytest
from playwright.sync_api import expect

from crossbuck.vital.messages import CabState, LeverState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_monitor.demo_messages import Control, TrainView
from tests.monitor.big_frame import big_frame
from tests.monitor.test_page import expect_nothing_known, overlap, press, visit
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow


def lever(page, number):
    return page.locator(f".lever[data-lever='{number}']")


def set_levers(bench, levers, **changes):
    bench.change("lever-frame", levers=bench.states["lever-frame"].levers | levers, **changes)


def expect_sent(bench, **control):
    wait_until(lambda: bench.controls, "the field is told")
    assert bench.controls.pop() == Control(**control) and not bench.controls


def test_levers_are_pulled_by_mouse_and_keyboard_and_forced_only_once(page, start_bench):
    bench = visit(page, start_bench("lever-frame"))
    lever(page, 2).click()
    expect_sent(bench, action="pull", lever=2)
    for keys, number in (("ArrowRight Enter", 3), ("End Space", 6), ("5", 5)):
        for key in keys.split():
            page.keyboard.press(key)
        expect_sent(bench, action="pull", lever=number)
    page.locator("#key").press_sequentially("123")
    page.get_by_label("Force the next lever").check()
    for action in ("force", "pull"):
        lever(page, 1).click()
        expect_sent(bench, action=action, lever=1)
    page.get_by_role("switch").click()
    expect_sent(bench, action="automatic")


def test_a_real_frame_explains_itself_sends_nothing_and_is_never_shown_stale(page, start_bench):
    bench = visit(page, start_bench("lever-frame", demo=False))
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request))
    levers = {
        2: LeverState(position="reversed", waiting=Reason(Why.NOT_PROTECTED)),
        5: LeverState(position="normal", locked=Reason(Why.LEVER_LOCKS, "2")),
    }
    set_levers(bench, levers, routes={"2 to 3": "set"}, occupied=("onward",))
    expect(lever(page, 5)).to_have_attribute("data-locked", "true")
    lever(page, 5).click()
    expect(page.locator("#lever-notes li")).to_contain_text(["by 2 (Home)", "not proved closed"])
    expect(page.locator(".lever[data-blamed=true]")).to_have_attribute("data-lever", "2")
    expect(page.locator("#yard .route[data-lock=set]")).to_have_count(1)
    expect(page.locator("[data-occupied=true]")).to_have_attribute("data-circuit", "onward")
    expect(page.locator("#box input")).to_have_count(0)

    bench.change("lever-frame", alarms=(Reason(Why.LEVER_FORCED, "5"),))
    expect(page.locator("#buzzer")).to_have_text("Buzzer sounding")
    bench.silent.add("lever-frame")
    expect(page.locator("#route-clear")).to_have_text("Route unknown")
    expect(page.locator(".lever[data-lamp=unknown]")).to_have_count(6)
    expect(page.locator("#yard :is(.route, [data-lie=normal])")).to_have_count(0)
    assert posts == []


def test_two_hundred_levers_fit_a_phone_and_are_found_by_number(page, start_bench, tmp_path):
    page.set_viewport_size({"width": 360, "height": 740})
    bench = visit(page, start_bench(big_frame(tmp_path)))
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    marks = page.locator("#yard :is(.signal .face, .plate rect)")
    boxes = marks.evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")
    assert len(boxes) == 146
    assert not any(overlap(a, b) for a, b in itertools.combinations(boxes, 2))
    lever(page, 1).focus()
    page.keyboard.type("123\n")
    expect_sent(bench, action="pull", lever=123)
    box = page.locator("#yard [data-lever='123']").bounding_box()
    assert 0 < box["x"] < 360


def test_a_cab_shows_silence_as_stop_and_its_driver_can_be_woken(page, start_bench):
    bench = visit(page, start_bench("train-stop"))
    expect(page.locator("#no-cabs")).to_have_text("No cab is in range.")
    expect(page.locator("[data-station=cab-1]")).to_contain_text("Out of range")
    press(page, "Train from the west")
    expect_sent(bench, action="train", driver="asleep")

    bench.add("cab-1", CabState(mode="slowing", signal="home", to_signal_m=420, power_step=3))
    ends = {"west_end_m": -900, "east_end_m": -820, "heading": "east", "speed_kmh": 40}
    bench.change_field(trains=(TrainView(id="a", track=1, driver="asleep", cab="cab-1", **ends),))
    dials = page.locator("[data-cab=cab-1] [data-dial]")
    expect(dials).to_contain_text(["stop (silent)", "420 m", "0 km/h", "15 V", "on"])
    expect(page.locator("[data-cab=cab-2]")).to_be_hidden()
    press(page, "Wake the driver")
    expect_sent(bench, action="wake")

    bench.stop_monitor()
    expect_nothing_known(page)
    expect(page.locator("[data-cab=cab-1]")).to_be_hidden()
    bench.start_monitor()
