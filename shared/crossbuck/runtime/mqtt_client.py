"""One session with a broker: paho's client, worked from the event loop by its public calls.

Only connecting can block, so only that has a thread. The rest is callbacks, since waking a task
for each message would be most of a station's delay.
"""

import asyncio
import socket
import ssl
from collections.abc import Callable, Sequence
from typing import NoReturn, cast

import paho.mqtt.client as paho
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

OnMessage = Callable[[str, bytes, bool], None]
"""Takes the topic, the payload, and whether the broker had retained it."""

TIMED_OUT = "Operation timed out"
DISCONNECTED = "Disconnected during message iteration"
KEEP_ALIVE_EVERY_S = 1


class NoBroker(Exception):
    """The broker could not be reached, refused the login, or was lost."""


class Session:
    def __init__(
        self, identifier: str, topics: Sequence[str], on_message: OnMessage, timeout_s: float
    ) -> None:
        """`timeout_s` is for each answer from the broker, and for each message to leave."""
        self._topics = topics
        self._on_message = on_message
        self._timeout_s = timeout_s
        self._loop = asyncio.get_running_loop()
        self._ended: asyncio.Future[Exception] = self._loop.create_future()
        self._socket: socket.socket | None = None
        """While the loop watches it."""
        self._dialled: socket.socket | None = None
        self._time_out: asyncio.TimerHandle | None = None
        self._keep_alive: asyncio.TimerHandle | None = None
        self._arrived: list[tuple[str, bytes, bool]] = []
        """Only until paho returns from the read, since it writes nothing from a callback."""
        self._outbox: dict[str, bytes] = {}
        self._is_ready = False
        self.is_busy = False
        """Something is waiting for room in the socket."""
        self.on_ready: Callable[[], None] = lambda: None
        self._paho = paho.Client(
            CallbackAPIVersion.VERSION2, identifier, reconnect_on_failure=False
        )
        self._paho.on_connect = self._on_connect
        self._paho.on_subscribe = self._become_ready
        self._paho.on_message = self._on_arrival

    def secure(self, user: str | None, password: str | None, tls: ssl.SSLContext | None) -> None:
        if user is not None:
            self._paho.username_pw_set(user, password)
        if tls:
            self._paho.tls_set_context(tls)

    async def run(self, host: str, port: int, keepalive_s: int) -> NoReturn:
        """Raises NoBroker, or whatever `on_message` raises."""
        try:
            await asyncio.to_thread(self._dial, host, port, keepalive_s)
            self._start_time_out()
            if self._dialled:
                self._socket = self._dialled
                self._loop.add_reader(self._socket, self._read, self._socket)
                self._paho.on_socket_close = self._let_go
                self._stay_alive()
            raise await self._ended
        finally:
            self._close()

    def publish(self, topic: str, payload: bytes) -> None:
        """While the socket is busy, a newer payload replaces an unsent one."""
        if self._is_ready and self.is_busy:
            self._outbox[topic] = payload
        elif self._is_ready and self._socket:
            self._paho.publish(topic, payload)
            self._watch_for_room()

    def _dial(self, host: str, port: int, keepalive_s: int) -> None:
        try:
            self._paho.connect(host, port, keepalive_s)
            if dialled := cast(socket.socket | None, self._paho.socket()):
                dialled.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except OSError as error:
            raise NoBroker(str(error)) from None
        # In this order, either this thread or `_close` closes a socket that came too late.
        self._dialled = dialled
        if dialled and self._ended.done():
            dialled.close()

    def _on_connect(
        self, _paho: object, _data: object, _flags: object, code: ReasonCode, _more: object
    ) -> None:
        if code.is_failure:
            self._end(NoBroker(f"[code:{code.value}] {code}"))
        elif self._topics:
            self._paho.subscribe([(topic, 0) for topic in self._topics])
            self._start_time_out()
        else:
            self._become_ready()

    def _become_ready(self, *_: object) -> None:
        if not self._is_ready and not self._ended.done():
            self._is_ready = True
            self._stop_time_out()
            self.on_ready()

    def _on_arrival(self, _paho: object, _data: object, message: paho.MQTTMessage) -> None:
        self._arrived.append((message.topic, bytes(message.payload), message.retain))

    def _read(self, source: socket.socket) -> None:
        """No more than a packet, or one of TLS's records, so that a flood starves no timer."""
        self._read_a_packet()
        # The loop cannot see what TLS has already taken from the socket.
        while isinstance(source, ssl.SSLSocket) and self._socket and source.pending():
            self._read_a_packet()

    def _read_a_packet(self) -> None:
        self._work(self._paho.loop_read)
        arrived, self._arrived = self._arrived, []
        for message in arrived:
            try:
                if not self._ended.done():
                    self._on_message(*message)
            except Exception as error:
                self._end(error)

    def _write(self) -> None:
        self._work(self._paho.loop_write)
        if self._socket and not self._paho.want_write():
            self.is_busy = False
            self._loop.remove_writer(self._socket)
            if self._is_ready:
                self._stop_time_out()
        while self._outbox and not self.is_busy:
            topic = next(iter(self._outbox))
            self.publish(topic, self._outbox.pop(topic))

    def _stay_alive(self) -> None:
        self._keep_alive = self._loop.call_later(KEEP_ALIVE_EVERY_S, self._stay_alive)
        self._work(self._paho.loop_misc)

    def _work(self, step: Callable[[], object]) -> None:
        try:
            step()
        except Exception:  # paho has many ways to fail on a packet that makes no sense
            self._let_go()
        self._watch_for_room()

    def _watch_for_room(self) -> None:
        if self._socket and not self.is_busy and self._paho.want_write():
            self.is_busy = True
            self._loop.add_writer(self._socket, self._write)
            self._start_time_out()

    def _start_time_out(self) -> None:
        self._stop_time_out()
        self._time_out = self._loop.call_later(self._timeout_s, self._end, NoBroker(TIMED_OUT))

    def _stop_time_out(self) -> None:
        if self._time_out:
            self._time_out.cancel()

    def _let_go(self, *_: object) -> None:
        """Before the socket closes, since its number may then be given to another."""
        if self._socket:
            self._loop.remove_reader(self._socket)
            self._loop.remove_writer(self._socket)
        self._socket, self.is_busy = None, False
        # A broker that hangs up before it has answered is left to time out, like a silent one.
        if self._is_ready:
            self._end(NoBroker(DISCONNECTED))

    def _end(self, error: Exception) -> None:
        """As a result, since asyncio logs an exception that nobody is left to take."""
        if not self._ended.done():
            self._ended.set_result(error)

    def _close(self) -> None:
        self._ended.cancel()
        self._stop_time_out()
        if self._keep_alive:
            self._keep_alive.cancel()
        if self._socket:
            self._paho.disconnect()
        self._let_go()
        if self._dialled:
            self._dialled.close()
