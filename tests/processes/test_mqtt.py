import asyncio
import contextlib
import shutil
import ssl
import subprocess

import pytest

from crossbuck.runtime import logins
from crossbuck.runtime.mqtt import Connection
from tests.pins.bench import in_a_loop, stop, until

ACCEPTED, NOT_AUTHORIZED = b"\x20\x02\x00\x00", b"\x20\x02\x00\x05"


def test_a_connection_that_is_given_up_half_made_ends_quietly():
    async def main():
        loop, errors, callers = asyncio.get_running_loop(), [], asyncio.Queue()
        loop.set_exception_handler(lambda _, context: errors.append(context))
        server = await asyncio.start_server(lambda *ends: callers.put_nowait(ends), "127.0.0.1", 0)
        url = f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        running = asyncio.create_task(Connection(url, "test", [], print).run())
        reader, writer = await callers.get()
        await reader.read(1)
        running.cancel()
        await asyncio.wait([running])
        writer.write_eof()
        await reader.read()  # until the client has seen the end, and hung up
        writer.close()
        server.close()
        return errors

    assert asyncio.run(main()) == []


def message(topic):
    return b"\x30%c\x00%c%s!" % (len(topic) + 3, len(topic), topic)


@contextlib.asynccontextmanager
async def answered_with(answer, tls=None):
    """A connection, and what it hears, from a server that says all this in one write."""
    heard, callers = [], asyncio.Queue()
    server = await asyncio.start_server(
        lambda *ends: callers.put_nowait(ends), "127.0.0.1", 0, ssl=tls
    )
    url = f"{'mqtts' if tls else 'mqtt'}://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    connection = Connection(url, "test", [], lambda topic, *_: heard.append(topic))
    running = asyncio.create_task(connection.run())
    reader, writer = await callers.get()
    await reader.read(1)
    writer.write(answer)
    with contextlib.closing(server), contextlib.closing(writer):
        yield connection, heard
        await stop(running)


@pytest.mark.parametrize(
    ("answer", "trouble"),
    [
        (NOT_AUTHORIZED, "[code:135] Not authorized"),
        (ACCEPTED + b"\x30\x01\x00", "Disconnected during message iteration"),
        (ACCEPTED + message(b"\xff"), "Disconnected during message iteration"),
    ],
)
@in_a_loop
async def test_a_refusal_or_a_packet_that_makes_no_sense_is_a_trouble(answer, trouble):
    async with answered_with(answer) as (connection, heard):
        await until(lambda: connection.trouble)
        assert (connection.trouble, heard) == (trouble, [])


@pytest.mark.skipif(not shutil.which("openssl"), reason="OpenSSL is not installed")
@in_a_loop
async def test_every_message_in_one_tls_record_is_heard(tmp_path, monkeypatch):
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test"
    words += " -addext subjectAltName=IP:127.0.0.1 -keyout key -out certificate"
    await asyncio.to_thread(subprocess.run, ["openssl", *words.split()], cwd=tmp_path, check=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    monkeypatch.setenv(logins.CA_FILE, str(tmp_path / "certificate"))
    async with answered_with(ACCEPTED + message(b"a") + message(b"b"), tls) as (_, heard):
        await until(lambda: heard == ["a", "b"], timeout_s=3)
