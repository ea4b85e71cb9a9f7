"""The released MQTT client, which was aiomqtt's with three more methods."""

import asyncio
from collections.abc import Coroutine
from functools import cached_property
from typing import Any, Self, TypeVar

import aiomqtt

from crossbuck.runtime.mqtt_client import OnMessage

T = TypeVar("T")

MOST_UNSENT = 1000


def _start(work: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
    """Nobody need wait for it, so its error is taken here and is not logged."""
    task = asyncio.create_task(work)
    task.add_done_callback(lambda _: task.cancelled() or task.exception())
    return task


class Client(aiomqtt.Client):
    _is_open = False
    _listener: tuple[OnMessage, asyncio.Future[None]] | None = None
    _reading: asyncio.Task[None] | None = None

    @cached_property
    def _unsent(self) -> set[asyncio.Task[None]]:
        return set()

    async def __aenter__(self) -> Self:
        # aiomqtt logs a traceback if it is cancelled half way, so it is left to finish.
        entering = _start(super().__aenter__())
        try:
            await asyncio.shield(entering)
        except asyncio.CancelledError:
            self._leaving = _start(self._leave_after(entering))
            raise
        self._is_open, self._reading = True, None
        if self._listener:
            self._keep_reading()
        return self

    async def __aexit__(self, *how: Any) -> None:
        self._is_open = False
        try:
            await asyncio.sleep(0)  # so that what was published goes before the farewell
        finally:
            await super().__aexit__(*how)

    def publish_now(self, topic: str, payload: bytes) -> bool:
        """Send it in the loop's next pass, unless the connection is lost or far behind."""
        is_lost = not self._is_open or (self._reading and self._reading.done())
        if is_lost or len(self._unsent) >= MOST_UNSENT:
            return False
        self._unsent.add(sending := _start(self.publish(topic, payload)))
        sending.add_done_callback(self._unsent.discard)
        return True

    def deliver_to(self, on_message: OnMessage) -> asyncio.Future[None]:
        """Cancel the future to stop. It ends with any error that `on_message` raises."""
        self._listener = on_message, asyncio.get_running_loop().create_future()
        if self._is_open:
            self._keep_reading()
        return self._listener[1]

    async def until_lost(self) -> None:
        """Raises MqttError."""
        await asyncio.shield(self._keep_reading())

    def _keep_reading(self) -> asyncio.Task[None]:
        self._reading = self._reading or _start(self._read())
        return self._reading

    async def _read(self) -> None:
        async for message in self.messages:
            if self._listener and not self._listener[1].done():
                on_message, ended = self._listener
                try:
                    on_message(message.topic.value, bytes(message.payload), message.retain)
                except Exception as error:
                    ended.set_exception(error)

    async def _leave_after(self, entering: asyncio.Task[Any]) -> None:
        await entering
        await super().__aexit__(None, None, None)
