"""A real Mosquitto goes away at each moment of a connection. One warning is all that is said."""

import asyncio
import contextlib
import gc
import logging
import signal
import socket

import pytest

from crossbuck.runtime import mqtt
from tests.pins.bench import in_a_loop, stop, until
from tests.support.broker import Mosquitto

TIMED_OUT = "Operation timed out"
DISCONNECTED = "Disconnected during message iteration"
CONNECT, SUBSCRIBE = 0x10, 0x82
LARGE = bytes(60_000)


@pytest.fixture
def mosquitto(needs_mosquitto, tmp_path, monkeypatch):
    """Always a process, since it must be frozen."""
    monkeypatch.setattr(mqtt, "TIMEOUT_S", 0.5)
    mosquitto = Mosquitto(tmp_path)
    mosquitto.start()
    yield mosquitto
    mosquitto.kill()


@pytest.fixture(autouse=True)
def nothing_else_is_logged(caplog):
    gc.collect()
    caplog.clear()
    yield
    gc.collect()  # a future complains as it is collected
    records = caplog.get_records("call") + caplog.records
    said = [each.getMessage() for each in records if each.levelno >= logging.WARNING]
    assert [line for line in said if not line.startswith("no broker at")] == []


def freeze(mosquitto):
    mosquitto.process.send_signal(signal.SIGSTOP)


@contextlib.asynccontextmanager
async def running(url, on_message=print):
    connection = mqtt.Connection(url, "test", ["heard/#"], on_message)
    connection.troubles = []
    connection.on_lost = lambda: connection.troubles.append(connection.trouble)
    task = asyncio.create_task(connection.run())
    yield connection
    assert not task.done()
    await stop(task)


@contextlib.asynccontextmanager
async def tapped(mosquitto, packet, act):
    """An address that leads to the broker. It calls `act` just before that packet would arrive."""

    async def carry(reader, writer):
        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.CancelledError):
            while data := await reader.read(4096):
                if data[0] == packet:
                    act(mosquitto)
                writer.write(data)

    async def join(reader, writer):
        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", mosquitto.port)
            await asyncio.gather(carry(reader, far_writer), carry(far_reader, writer))

    with contextlib.closing(await asyncio.start_server(join, "127.0.0.1", 0)) as server:
        yield f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"


def fill_the_socket(connection):
    for _ in range(500):
        connection.publish("unheard", LARGE)


@pytest.mark.parametrize("act", [Mosquitto.kill, freeze])
@pytest.mark.parametrize("packet", [CONNECT, SUBSCRIBE])
@in_a_loop
async def test_a_broker_that_goes_before_it_has_answered_times_out(mosquitto, packet, act):
    async with tapped(mosquitto, packet, act) as url, running(url) as connection:
        await until(lambda: connection.troubles)
        assert connection.troubles[0] == TIMED_OUT


@in_a_loop
async def test_a_broker_that_is_killed_is_found_again(mosquitto):
    async with running(mosquitto.url) as connection:
        await connection.connected.wait()
        mosquitto.kill()
        await until(lambda: connection.troubles)
        assert connection.troubles[0] == DISCONNECTED
        mosquitto.start()
        await until(connection.connected.is_set)


@in_a_loop
async def test_writing_to_a_broker_that_has_just_died_raises_nothing(mosquitto):
    async with running(mosquitto.url) as connection:
        await connection.connected.wait()
        mosquitto.kill()
        fill_the_socket(connection)
        await connection.flush()
        await until(lambda: connection.troubles)


@pytest.mark.parametrize(("then", "trouble"), [(Mosquitto.kill, DISCONNECTED), (freeze, TIMED_OUT)])
@in_a_loop
async def test_a_broker_that_goes_in_the_middle_of_a_write_is_given_up(mosquitto, then, trouble):
    async with running(mosquitto.url) as connection:
        await connection.connected.wait()
        freeze(mosquitto)
        fill_the_socket(connection)
        then(mosquitto)
        await until(lambda: connection.troubles)
        assert connection.troubles[0] == trouble


@pytest.mark.slow
@in_a_loop
async def test_a_frozen_broker_is_found_out_by_the_keep_alive(mosquitto, monkeypatch):
    monkeypatch.setattr(mqtt, "KEEPALIVE_S", 2)
    async with running(mosquitto.url) as connection:
        await connection.connected.wait()
        await asyncio.sleep(5)
        assert connection.troubles == []
        freeze(mosquitto)
        await until(lambda: connection.troubles)
        assert connection.troubles[0] == DISCONNECTED


@in_a_loop
async def test_only_the_newest_payload_waits_for_a_busy_socket(mosquitto, monkeypatch):
    monkeypatch.setattr(mqtt, "TIMEOUT_S", 30)
    heard = []
    async with running(mosquitto.url, lambda *message: heard.append(message[:2])) as connection:
        await connection.connected.wait()
        freeze(mosquitto)
        fill_the_socket(connection)
        for topic, payload in (("heard/a", b"old"), ("heard/b", b"only"), ("heard/a", b"new")):
            connection.publish(topic, payload)
        mosquitto.process.send_signal(signal.SIGCONT)
        await connection.flush()
        connection.publish("heard/c", b"last")
        await until(lambda: ("heard/c", b"last") in heard)
        assert heard == [("heard/a", b"new"), ("heard/b", b"only"), ("heard/c", b"last")]


@pytest.mark.parametrize("passes", range(6))
@in_a_loop
async def test_a_station_can_stop_just_as_its_broker_dies(mosquitto, passes):
    async with running(mosquitto.url) as connection:
        await connection.connected.wait()
        mosquitto.kill()
        for _ in range(passes):
            await asyncio.sleep(0)


@in_a_loop
async def test_an_error_in_the_listener_ends_the_connection_with_that_error(mosquitto):
    connection = mqtt.Connection(mosquitto.url, "test", ["heard"], lambda *_: 1 / 0)
    task = asyncio.create_task(connection.run())
    await connection.connected.wait()
    connection.publish("heard", b"")
    with pytest.raises(ZeroDivisionError):
        await task


@in_a_loop
async def test_a_look_up_that_hangs_stalls_nothing_and_leaves_no_socket(mosquitto, monkeypatch):
    loop, answer, sockets = asyncio.get_running_loop(), asyncio.Event(), []
    asked, connect = asyncio.Event(), socket.create_connection

    def slowly(*args, **kwargs):
        loop.call_soon_threadsafe(asked.set)
        asyncio.run_coroutine_threadsafe(answer.wait(), loop).result(5)
        sockets.append(connect(*args, **kwargs))
        return sockets[0]

    monkeypatch.setattr(socket, "create_connection", slowly)
    async with running(mosquitto.url):
        await asked.wait()
    answer.set()
    await until(lambda: sockets and sockets[0].fileno() == -1)
