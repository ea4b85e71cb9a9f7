"""The monitor over real HTTP and a real broker."""

import asyncio
import json
import signal
import socket

import pytest

from crossbuck.runtime import ask
from crossbuck.site.load import load_site
from crossbuck.vital.requests import Order
from crossbuck_monitor import stream
from crossbuck_monitor.demo_messages import Control
from crossbuck_monitor.server import serve
from tests.monitor.bench import KEY
from tests.support.waiting import wait_until

CLOSE = {"action": "close", "key": KEY}


def open_stream(bench):
    connection = bench.connect()
    connection.request("GET", "/api/events")
    return connection, connection.getresponse()


def test_the_page_may_load_nothing_from_elsewhere(start_bench):
    response = start_bench().fetch("/")
    assert response.status == 200
    assert "default-src 'none'" in response.headers["content-security-policy"]
    assert "frame-ancestors 'none'" in response.headers["content-security-policy"]


def test_other_websites_can_neither_read_nor_order(start_bench):
    bench = start_bench()
    assert bench.fetch("/api/state", host=f"localhost:{bench.port}").status == 200
    assert bench.fetch("/api/state", host=f"[::1]:{bench.port}").status == 200
    for host in ("elsewhere.example", "127.0.0.1.example", "[", ""):
        assert bench.fetch("/api/state", host=host).status == 403
    for origin in ("http://elsewhere.example", "http://127.0.0.1", "null"):
        assert bench.fetch("/api/operate", CLOSE, origin=origin).status == 403
    assert bench.fetch("/api/operate", CLOSE, **{"content-type": "text/plain"}).status == 415
    assert bench.orders == []


def test_a_bad_order_is_refused_without_quoting_the_key(start_bench):
    bench = start_bench()
    for body, status in [
        ("{", 400),
        ({"action": "close"}, 400),
        ({"key": KEY}, 400),
        (CLOSE | {"action": "isolate", "for_s": -1}, 400),
        (CLOSE | {"action": "isolate", "for": 60}, 400),
        (CLOSE | {"key": KEY * 1000}, 413),
    ]:
        response = bench.fetch("/api/operate", body)
        assert response.status == status
        assert KEY not in json.loads(response.content)["error"]
    assert bench.orders == []


def test_an_order_is_signed_with_the_key_that_came_with_it(start_bench):
    bench = start_bench()
    accepted = bench.fetch("/api/operate", CLOSE).content
    refused = bench.fetch("/api/operate", CLOSE | {"key": "wrong"}).content
    assert json.loads(accepted) == {"accepted": True, "refusal": None}
    assert json.loads(refused) == {"accepted": False, "refusal": "That is not the key."}
    assert bench.orders == [Order(action="close")] * 2


def test_an_order_to_a_silent_coordinator_says_so(start_bench, monkeypatch):
    monkeypatch.setattr(ask, "PATIENCE_S", 0.1)
    bench = start_bench()
    bench.silent.add("coordinator")
    wait_until(lambda: bench.state()["stations"]["coordinator"]["health"] == "silent", "silence")
    response = bench.fetch("/api/operate", CLOSE)
    assert response.status == 504
    assert "is not heard" in response.content


def test_a_real_crossing_has_no_demo_controls(start_bench):
    assert start_bench(demo=False).fetch("/api/demo", {"action": "train"}).status == 404


def test_only_controls_that_fit_the_site_reach_the_field(start_bench):
    bench = start_bench()
    wait_until(lambda: bench.state()["field"], "the field is heard")
    assert bench.fetch("/api/demo", {"action": "train", "track": 2}).status == 400
    assert bench.fetch("/api/demo", {"action": "kill", "station": "nobody"}).status == 400
    assert bench.fetch("/api/demo", {"action": "jam"}).status == 202
    assert wait_until(lambda: bench.controls, "a control arrives") == [Control(action="jam")]


def test_streams_are_bounded_and_a_closed_one_frees_its_place(start_bench, monkeypatch):
    monkeypatch.setattr(stream, "MOST_STREAMS", 1)
    bench = start_bench()
    first, response = open_stream(bench)
    assert response.readline() == b"event: plan\n"
    assert bench.fetch("/api/events").status == 503
    first.close()

    def another_opens():
        connection, response = open_stream(bench)
        connection.close()
        return response.status == 200

    wait_until(another_opens, "the place is free")


def test_a_stream_ends_by_itself(start_bench, monkeypatch):
    monkeypatch.setattr(stream, "LIFETIME_S", 0.3)
    assert start_bench().fetch("/api/events").content.startswith("event: plan\n")


def test_it_stops_quietly_with_a_page_open_and_an_order_waiting(start_bench, caplog):
    bench = start_bench()
    bench.silent.add("coordinator")
    ordering = bench.connect()
    ordering.request(
        "POST", "/api/operate", json.dumps(CLOSE), {"content-type": "application/json"}
    )
    watching, response = open_stream(bench)
    assert response.status == 200
    bench.stop_monitor()
    with pytest.raises(ConnectionError):
        ordering.getresponse()
    watching.close()
    assert [record for record in caplog.records if record.name.startswith("uvicorn")] == []


def test_it_leaves_signals_to_its_caller(broker):
    async def handlers_before_and_while_serving():
        listener = socket.create_server(("127.0.0.1", 0))
        before = signal.getsignal(signal.SIGTERM)
        serving = asyncio.create_task(serve(load_site("rural"), broker.url, listener))
        reader, writer = await asyncio.open_connection(*listener.getsockname())
        writer.write(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
        await reader.readline()
        during = signal.getsignal(signal.SIGTERM)
        writer.close()
        serving.cancel()
        await asyncio.wait([serving])
        return before, during

    before, during = asyncio.run(handlers_before_and_while_serving())
    assert during == before
