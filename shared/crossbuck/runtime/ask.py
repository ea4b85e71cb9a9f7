"""Giving the coordinator an order, and hearing its answer."""

import asyncio
import secrets

from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck.vital import requests, wire
from crossbuck.vital.messages import Answer, Message
from crossbuck.vital.names import COORDINATOR

PATIENCE_S = 5


class NoAnswer(Exception):
    """The coordinator could not be reached, or did not say what it did."""


async def ask(
    site: Site, broker: str, order: requests.Order, key: str, request_id: str | None = None
) -> Answer:
    heard: asyncio.Queue[Message] = asyncio.Queue(maxsize=16)

    def on_message(topic: str, payload: bytes, retained: bool) -> None:
        try:
            if not retained:
                heard.put_nowait(wire.decode(payload))
        except (wire.Ignored, asyncio.QueueFull):
            pass

    connection = Connection(broker, "operator", [topics.state(site, COORDINATOR)], on_message)
    running = asyncio.create_task(connection.run())
    request_id = request_id or secrets.token_hex(8)
    trouble = f"The coordinator of {site.name} is not heard at {connection.address}."
    try:
        async with asyncio.timeout(PATIENCE_S):
            payload = requests.encode(request_id, order, await heard.get(), key)
            connection.publish(topics.request(site), payload)
            trouble = "The coordinator did not answer. See what state it is in, then ask again."
            while True:
                for answer in (await heard.get()).answers:
                    if answer.id == request_id:
                        return answer
    except TimeoutError:
        raise NoAnswer(trouble) from None
    finally:
        running.cancel()
        await asyncio.wait([running])
