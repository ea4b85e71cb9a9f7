"""The judge hears the orders that people give from the page or with `operate`."""

import asyncio
from pathlib import Path
from types import SimpleNamespace

import pytest

from crossbuck.runtime.ask import ask
from crossbuck.vital import requests
from crossbuck.vital.messages import Answer
from crossbuck.vital.requests import Order
from crossbuck_simulator.buttons import usual_train
from crossbuck_simulator.field import outage
from crossbuck_simulator.live import in_service
from crossbuck_simulator.order_log import MOST_ORDERS, OrderLog
from tests.support.scenarios import scenario

SHORT_LINE = Path(__file__).with_name("short-line.yaml")


async def until(live, condition):
    async with asyncio.timeout(60):
        await live.until(condition)


async def wait(live, for_s):
    end_s = live.world.now_s + for_s
    await until(live, lambda: live.world.now_s > end_s)


async def order(live, action, key=None):
    return (await ask(live.site, live.broker_url, Order(action=action), key or live.key)).refusal


def played(story, **lists):
    async def main():
        async with in_service(SHORT_LINE, scenario("short-line", **lists), speed=10) as live:
            await story(live)
            return live.play.finish()

    return asyncio.run(main())


@pytest.mark.slow
def test_a_reset_and_a_sweep_after_a_lost_detector_break_no_rule(needs_mosquitto):
    async def story(live):
        world, blow = live.world, outage("detector")
        live.play.strike(blow, begins=True)
        await wait(live, 3 * live.site.timing.lease_s)
        live.play.strike(blow, begins=False)
        await until(live, lambda: [alarm.why for alarm in world.alarms] == ["disturbed"])
        assert await order(live, "reset") is None
        world.railway.send(usual_train(live.site, "sweeper", 1, "west"))
        await until(live, lambda: world.road_open)
        await wait(live, 4 * live.site.timing.lease_s)

    report = played(story)
    assert report.violations == []
    assert [(given.action, given.refusal) for given in report.orders] == [("reset", None)]


@pytest.mark.slow
def test_an_isolated_track_may_lose_its_detector_and_each_order_is_heard_once(needs_mosquitto):
    async def story(live):
        await until(live, lambda: live.world.orders and not live.world.orders[0].refusal)
        await wait(live, live.site.timing.lease_s)
        assert await order(live, "close", key="another key")
        assert await order(live, "restore")
        assert await order(live, "isolate") is None
        live.play.strike(outage("detector"), begins=True)
        await wait(live, 4 * live.site.timing.lease_s)
        assert live.world.road_open

    report = played(story, operator=[{"at_s": 0, "action": "auto"}])
    assert report.violations == []
    obeyed = [(given.action, given.may_be_obeyed) for given in report.orders]
    assert obeyed == [("auto", True), ("restore", False), ("isolate", True)]


def request(request_id, action, key="key"):
    coordinator = SimpleNamespace(boot=1, clock_ms=1)
    return requests.encode(str(request_id), Order(action=action), coordinator, key)


def test_junk_forged_and_repeated_requests_add_nothing():
    book = OrderLog(orders := [], "key")
    for payload in (request(1, "close"), b"\xff", request(2, "open", "guess"), request(1, "close")):
        book.overhear(5, payload)
    assert [(given.t_s, given.action) for given in orders] == [(5, "close")]


def test_many_orders_are_bounded_and_never_push_out_one_that_still_stands():
    book = OrderLog(orders := [], "key")
    for number, action in enumerate(["close", "open", *["auto", "open"] * MOST_ORDERS]):
        book.overhear(number, request(number, action))
        book.note([Answer(id=str(number), refusal="No." if action == "open" else None)])
    assert len(orders) == MOST_ORDERS and orders[0].action == "close"
