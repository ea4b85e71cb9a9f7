"""Pins on MQTT, when messages still come but are old."""

import asyncio
import contextlib

from crossbuck.runtime.mqtt import Connection
from crossbuck.runtime.pins.choose import probe
from crossbuck.site import topics
from tests.pins.bench import Running, in_a_loop, until
from tests.pins.wires import Mqtt


@contextlib.asynccontextmanager
async def behind_a_queue(wires, delay_s):
    """The site, with all that the broker sends held for as long as `delay_s()` says."""
    loop = asyncio.get_running_loop()

    async def carry(reader, writer, delay_s):
        queue = asyncio.Queue()

        async def release():
            while True:
                came_s, data = await queue.get()
                await until(lambda came_s=came_s: loop.time() >= came_s + delay_s())
                writer.write(data)

        releasing = asyncio.create_task(release())
        try:
            while data := await reader.read(65536):
                queue.put_nowait((loop.time(), data))
        finally:
            releasing.cancel()
            writer.close()

    async def serve(reader, writer):
        back, on = await asyncio.open_connection("127.0.0.1", wires.broker.port)
        with contextlib.suppress(OSError, asyncio.CancelledError):
            await asyncio.gather(carry(reader, on, lambda: 0), carry(back, writer, delay_s))

    with contextlib.closing(await asyncio.start_server(serve, "127.0.0.1", 0)) as server:
        url = f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        yield wires.site.model_copy(update={"broker": url})


@in_a_loop
async def test_a_backlog_fails_the_inputs_and_drops_the_outputs_until_it_clears(request):
    # Short of the time-out, so that no input is ever silent for long enough to fail that way.
    delay_s = 0
    async with (
        Mqtt(request) as wires,
        behind_a_queue(wires, lambda: delay_s) as site,
        Running.of(site, "barrier") as running,
    ):
        running.outputs = {"entry.raise": True}
        await wires.set("entry.up", 1)
        await running.reads("entry.up", 1)
        await until(lambda: wires.output("entry.raise"))
        delay_s = 0.7 * site.pins.timeout_s
        await running.reads("entry.up", None)
        await until(lambda: not wires.output("entry.raise"))
        assert set(running.levels.values()) == {None}
        delay_s = 0
        await running.reads("entry.up", 1)
        await until(lambda: wires.output("entry.raise"))


@in_a_loop
async def test_no_echo_but_its_own_will_do_and_a_probe_says_so(request, monkeypatch):
    publish = Connection.publish

    def garbled(connection, topic, payload):
        publish(connection, topic, payload + b"0" * (topic == echo))

    async with Mqtt(request) as wires:
        echo = topics.pin_echo(wires.site, "barrier")
        monkeypatch.setattr(Connection, "publish", garbled)
        async with wires.running() as running:
            [trouble] = await probe(wires.site, "barrier", wires.site.broker)
            assert (trouble.what, running.readings) == (f"no echo came back on {echo}", [])
