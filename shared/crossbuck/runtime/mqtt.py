"""An MQTT connection that mends itself. The rest of Crossbuck knows no MQTT library."""

import asyncio
import logging
import random
import secrets
from collections.abc import Awaitable, Callable, Iterable, Sequence
from itertools import cycle

from crossbuck.files.problems import BadInput
from crossbuck.runtime import logins
from crossbuck.runtime.mqtt_client import NoBroker, Session
from crossbuck.runtime.mqtt_client import OnMessage as OnMessage
from crossbuck.site.fields import endpoint

log = logging.getLogger("crossbuck.mqtt")

RETRY_S = 0.25
TIMEOUT_S = 3
KEEPALIVE_S = 5


class Connection:
    def __init__(
        self,
        url: str | Sequence[str],
        name: str,
        topics: Iterable[str],
        on_message: OnMessage,
        longest_retry_s: float = RETRY_S,
    ) -> None:
        """With several addresses, it goes on to the next each time that one fails.

        The wait between tries grows to `longest_retry_s`, for a broker that has many clients.
        Messages that come faster than they are taken wait in the socket and the broker, so one
        that has just arrived can be old.
        """
        self._longest_retry_s = longest_retry_s
        self._urls = cycle([url] if isinstance(url, str) else url)
        self._url = next(self._urls)
        self._name = name
        self._topics = list(topics)
        self._on_message = on_message
        self._session: Session | None = None
        self.connected = asyncio.Event()
        self.trouble: str | None = None
        """Why it last failed."""
        self.on_lost: Callable[[], None] = lambda: None

    @property
    def address(self) -> str:
        """Where it connects to, without the password."""
        host, port, _ = endpoint(self._url)
        return f"{host}:{port}"

    def publish(self, topic: str, payload: bytes) -> None:
        """Send it now if that can be done. If not, a newer payload replaces an unsent one.

        None waits out an outage.
        """
        if self._session:
            self._session.publish(topic, payload)

    async def flush(self) -> None:
        """Wait until all that was published has left, or the broker is lost."""
        while self._session and self._session.is_busy:  # noqa: ASYNC110 (only at exit)
            await asyncio.sleep(0.001)

    async def run(self) -> None:
        """Stay connected until cancelled."""
        complaints: dict[str, str] = {}
        retry_s = RETRY_S
        while True:
            try:
                await self._connect()
            except (NoBroker, BadInput) as error:
                # A broker that was down may now be refusing the password, which is news.
                if self.connected.is_set() or complaints.get(self.address) != str(error):
                    log.warning("no broker at %s: %s", self.address, error)
                complaints[self.address] = self.trouble = str(error)
            retry_s = (
                RETRY_S if self.connected.is_set() else min(2 * retry_s, self._longest_retry_s)
            )
            self.connected.clear()
            self.on_lost()
            self._url = next(self._urls)
            await asyncio.sleep(random.uniform(RETRY_S, retry_s))

    async def _connect(self) -> None:
        host, port, tls = endpoint(self._url)
        # Read each time, so that a changed password needs no restart.
        login = logins.for_broker(self._url)
        # Two hosts with one client id would evict each other, and hide the clash.
        identifier = f"{self._name}-{secrets.token_hex(4)}"
        # A reused client would replay old messages, so each connection gets a new one.
        self._session = session = Session(identifier, self._topics, self._on_message, TIMEOUT_S)
        session.secure(login.user, login.password, logins.tls_context(login.ca) if tls else None)
        session.on_ready = self._on_ready
        await session.run(host, port, KEEPALIVE_S)

    def _on_ready(self) -> None:
        log.info("connected to the broker at %s", self.address)
        self.connected.set()


async def first_of(*works: Awaitable[None]) -> None:
    """Run until one ends, then end the rest."""
    tasks = [asyncio.ensure_future(work) for work in works]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        await end_all(tasks)
    done.pop().result()


async def end_all(tasks: Sequence[asyncio.Future[None]]) -> None:
    # On Python 3.11, a library's call that is just finishing swallows a cancellation.
    while running := [task for task in tasks if task.cancel()]:
        await asyncio.wait(running, timeout=RETRY_S)
    for task in tasks:
        if not task.cancelled():
            task.exception()  # or asyncio would log it as never retrieved
