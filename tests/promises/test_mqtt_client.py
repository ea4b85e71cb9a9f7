"""The released MQTT client, from its old place."""

import asyncio

import aiomqtt
import pytest

from crossbuck.mqtt_client import Client
from tests.pins.bench import in_a_loop, until


@in_a_loop
async def test_it_publishes_delivers_in_order_and_notices_a_loss(broker):
    client, heard = Client("127.0.0.1", broker.port, identifier="old"), []
    delivery = client.deliver_to(lambda *message: heard.append(message))
    assert not client.publish_now("a", b"early")
    async with client:
        await client.subscribe("a")
        lost = asyncio.create_task(client.until_lost())
        assert all(client.publish_now("a", b"%d" % number) for number in range(5))
        await until(lambda: len(heard) == 5)
        assert heard == [("a", b"%d" % number, False) for number in range(5)]
        broker.kill()
        with pytest.raises(aiomqtt.MqttError):
            await lost
        assert not client.publish_now("a", b"late")
    delivery.cancel()


@in_a_loop
async def test_a_last_message_leaves_and_a_listeners_error_ends_the_delivery(broker):
    async with Client("127.0.0.1", broker.port) as listener:
        delivery = listener.deliver_to(lambda *_: 1 / 0)
        await listener.subscribe("a")
        async with Client("127.0.0.1", broker.port) as sender:
            sender.publish_now("a", b"")
        with pytest.raises(ZeroDivisionError):
            await delivery
