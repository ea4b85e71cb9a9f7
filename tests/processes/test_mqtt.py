import asyncio

from crossbuck.runtime.mqtt import Connection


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
