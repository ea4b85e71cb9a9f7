"""A monitor on a real broker, with stand-ins for the stations that say what a test tells them."""

import asyncio
import http.client
import json
import socket
import threading

from crossbuck.runtime.mqtt import Connection
from crossbuck.site import topics
from crossbuck.vital import requests
from crossbuck.vital.messages import Answer
from crossbuck_monitor.demo_messages import Control
from crossbuck_monitor.server import serve
from tests.monitor.quiet_crossing import payload, quiet_field, quiet_states
from tests.support.waiting import wait_until

KEY = "a+secret"


class Bench:
    def __init__(self, site, broker_url, *, demo):
        self.site, self.broker_url, self.demo = site, broker_url, demo
        self.states = quiet_states(site)
        self.extras = {name: {} for name in self.states}
        self.field = quiet_field(site)
        self.silent = set()
        self.also = {}
        self.orders, self.controls = [], []
        self.port = 0
        self.loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self._thread.start()
        self._start(self._speak())
        self.start_monitor()

    def start_monitor(self):
        listener = socket.create_server(("127.0.0.1", self.port))
        self.port = listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}/"
        self._monitor = self._start(serve(self.site, self.broker_url, listener, demo=self.demo))

    def stop_monitor(self):
        self.loop.call_soon_threadsafe(self._monitor.cancel)
        wait_until(self._monitor.done, "the monitor stops")
        assert self._monitor.cancelled()

    def close(self):
        self.stop_monitor()
        asyncio.run_coroutine_threadsafe(self._cancel_the_rest(), self.loop).result()
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join()
        self.loop.close()

    def add(self, station, state):
        """One that is not there at rest, such as a cab."""
        self.extras[station] = {}
        self.states = self.states | {station: state}

    def change(self, station, **changes):
        self.states[station] = self.states[station].model_copy(update=changes)

    def change_field(self, **changes):
        self.field = self.field.model_copy(update=changes)

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)

    def fetch(self, path, body=None, **headers):
        """GET, or POST if there is a body. The response gains `content`."""
        connection = self.connect()
        if isinstance(body, dict):
            body = json.dumps(body)
        headers = {"content-type": "application/json"} | headers
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        response.content = response.read().decode()
        connection.close()
        return response

    def state(self):
        return json.loads(self.fetch("/api/state").content)

    def _start(self, coroutine):
        async def start():
            return asyncio.create_task(coroutine)

        return asyncio.run_coroutine_threadsafe(start(), self.loop).result()

    async def _cancel_the_rest(self):
        while rest := asyncio.all_tasks() - {asyncio.current_task()}:
            for task in rest:
                task.cancel()
            await asyncio.wait(rest, timeout=0.1)

    async def _speak(self):
        heard = [topics.request(self.site), topics.demo_control(self.site)]
        connection = Connection(self.broker_url, "bench", heard, self._hear)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(connection.run())
            while True:
                for name in self.states.keys() - self.silent:
                    message = payload(self.site, name, self.states[name], **self.extras[name])
                    connection.publish(topics.state(self.site, name), message)
                if "field" not in self.silent:
                    field = self.field.model_dump_json().encode()
                    connection.publish(topics.demo_field(self.site), field)
                for topic, body in list(self.also.items()):
                    connection.publish(topic, body)
                await asyncio.sleep(0.1)

    def _hear(self, topic, body, retained):
        if topic == topics.demo_control(self.site):
            self.controls.append(Control.model_validate_json(body))
            return
        request = requests.decode(body)
        self.orders.append(request.order)
        refusal = None if request.is_signed_with(KEY) else "That is not the key."
        self.extras["coordinator"] = {"answers": [Answer(id=request.id, refusal=refusal)]}
