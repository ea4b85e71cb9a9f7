"""aiomqtt's client, with shorter ways in and out. Only this file reaches inside it."""

import asyncio
from collections.abc import Callable
from typing import Self

import aiomqtt
from paho.mqtt.client import MQTTMessage

OnMessage = Callable[[str, bytes, bool], None]
"""Takes the topic, the payload, and whether the broker had retained it."""


class Client(aiomqtt.Client):
    """aiomqtt's ways cost a task or two for each message, which is most of a station's delay."""

    async def __aenter__(self) -> Self:
        try:
            return await super().__aenter__()
        except asyncio.CancelledError:
            # aiomqtt's own callback would trip over its cancelled future, and log a traceback.
            self._client.on_disconnect = None
            raise

    def publish_now(self, topic: str, payload: bytes) -> bool:
        """Write it to the socket, unless that is busy."""
        paho = self._client
        connection, watch_socket = paho.socket(), paho.on_socket_register_write
        if connection is None or watch_socket is None or paho.want_write():
            return False
        paho.on_socket_register_write = None  # with nobody to ask, paho writes at once
        try:
            paho.publish(topic, payload)
        finally:
            paho.on_socket_register_write = watch_socket
        if paho.want_write() and paho.socket():
            watch_socket(paho, None, connection)
        return True

    def deliver_to(self, on_message: OnMessage) -> asyncio.Future[None]:
        """Cancel the future to stop. It ends with any error that `on_message` raises."""
        loop = asyncio.get_running_loop()
        ended: asyncio.Future[None] = loop.create_future()

        def deliver(message: MQTTMessage) -> None:
            if not ended.done():
                try:
                    on_message(message.topic, bytes(message.payload), message.retain)
                except Exception as error:
                    ended.set_exception(error)

        def take(_paho: object, _userdata: object, message: MQTTMessage) -> None:
            # Not from here, where paho holds a lock that publishing needs.
            loop.call_soon(deliver, message)

        self._client.on_message = take
        return ended

    async def until_lost(self) -> None:
        """Raises MqttError."""
        async for _ in self.messages:
            pass
