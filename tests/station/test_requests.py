import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.vital import requests
from crossbuck.vital.requests import Order
from crossbuck.vital.wire import Ignored
from tests.station.bench import BOOT, KEY, SITE, Bench, message

WRONG_KEY = "That is not this crossing's key."
TOO_OLD = "The request was overtaken or too old. Ask again."


def asking(action="close", at_s=10, name="a", key=KEY, boot=BOOT):
    dated_by = message(None, boot=boot, clock_ms=round(at_s * 1000))
    return requests.encode(name, Order(action=action), dated_by, key)


def answers(bench):
    return [(answer.id, answer.refusal) for answer in bench.said[-1].answers]


def test_a_signed_order_is_obeyed_and_answered_at_once():
    bench = Bench()
    bench.station.receive_request(asking())
    bench.wait(0)
    assert (bench.logic.orders, answers(bench)) == (["close"], [("a", None)])
    assert (bench.last.outputs, bench.station.ignored) == ({"ordered": True}, {})


def test_the_logics_refusal_is_passed_on():
    bench = Bench()
    bench.request(asking("reset"))
    assert answers(bench) == [("a", "Not now.")]


def test_the_logic_sees_the_latest_news_before_it_takes_an_order():
    bench = Bench()
    bench.logic.obey = lambda now_s, order: f"{len(bench.peers)} peer"
    bench.station.receive_request(asking())
    bench.receive(message(10))
    assert answers(bench) == [("a", "1 peer")]


@pytest.mark.parametrize(
    ("key", "payload"),
    [
        (KEY, asking(key="another key")),
        (KEY, asking().replace(b'"close"', b'"open"')),
        (KEY, b'{"id":"a","order":{"action":"open"},"boot":100,"clock_ms":10000}'),
        (KEY, asking().replace(b'"signature":"', '"signature":"é'.encode())),
        (None, asking()),
    ],
    ids=["wrong-key", "altered", "unsigned", "not-ascii", "station-has-no-key"],
)
def test_an_order_without_the_crossings_signature_is_refused(key, payload):
    bench = Bench(key=key)
    bench.request(payload)
    assert (bench.logic.orders, answers(bench)) == ([], [("a", WRONG_KEY)])
    assert bench.station.ignored == {"unsigned": 1}


@pytest.mark.parametrize(
    "payload",
    [asking(at_s=4.999), asking(at_s=10.001), asking(boot=BOOT - 1)],
    ids=["too-old", "from-the-future", "before-a-restart"],
)
def test_a_stale_order_is_refused(payload):
    bench = Bench()
    bench.request(payload)
    assert (bench.logic.orders, answers(bench)) == ([], [("a", TOO_OLD)])
    assert bench.station.ignored == {"stale": 1}


@pytest.mark.parametrize(("at_s", "orders"), [(7.5, ["close"]), (7.499, [])])
def test_an_order_may_be_five_leases_old(at_s, orders):
    timing = SITE.timing.model_copy(update={"lease_s": 0.5})
    bench = Bench(site=SITE.model_copy(update={"timing": timing}))
    bench.request(asking(at_s=at_s))
    assert bench.logic.orders == orders


def test_an_order_may_be_dated_at_the_very_start_of_the_clock():
    bench = Bench(now_s=0)
    bench.request(asking(at_s=0))
    assert bench.logic.orders == ["close"]


def test_a_replayed_order_is_not_obeyed_again_and_keeps_its_first_answer():
    bench = Bench()
    for payload in (asking("open", 9), asking("open", 9), asking("close", 10, "b")):
        bench.request(payload)
    bench.request(asking("open", 9))
    assert (bench.logic.orders, answers(bench)) == (["open", "close"], [("a", None), ("b", None)])


def test_a_forged_order_does_not_use_up_the_date_of_a_true_one():
    bench = Bench()
    bench.request(asking(key="another key"))
    bench.request(asking(name="b"))
    assert bench.logic.orders == ["close"]


def test_an_order_that_waited_through_a_freeze_is_dropped():
    bench = Bench()
    bench.now_s += 2
    bench.request(asking())
    assert (bench.logic.orders, answers(bench)) == ([], [])


def test_a_flood_of_orders_leaves_only_the_last_four():
    bench = Bench()
    for number in range(6):
        bench.station.receive_request(asking(at_s=6 + number / 2, name=str(number)))
    bench.wait(0)
    assert len(bench.logic.orders) == 4
    bench.request(asking(name="6"))
    assert [name for name, _ in answers(bench)] == ["3", "4", "5", "6"]


@pytest.mark.parametrize(
    ("cause", "payload", "retained"),
    [
        ("retained", asking(), True),
        ("oversized", asking() + b" " * 1024, False),
        ("malformed", asking().replace(b"close", b"explode"), False),
    ],
    ids=["retained", "oversized", "malformed"],
)
def test_an_unusable_request_is_counted_and_not_answered(cause, payload, retained):
    bench = Bench()
    bench.request(payload, retained)
    bench.wait(0.25)
    assert (bench.logic.orders, answers(bench), bench.said[-1].ignored) == ([], [], {cause: 1})


@given(st.integers(0, len(asking())), st.integers(0, 8), st.binary(max_size=8))
def test_no_damage_to_a_request_yields_another_that_is_signed(at, cut, noise):
    payload = asking()
    try:
        request = requests.decode(payload[:at] + noise + payload[at + cut :])
    except Ignored as ignored:
        assert ignored.cause == "malformed"
    else:
        assert request == requests.decode(payload) or not request.is_signed_with(KEY)
