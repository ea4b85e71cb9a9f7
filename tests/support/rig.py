"""An outside test rig: real `crossbuck run` processes, with their pins on MQTT."""

import subprocess
import threading

import paho.mqtt.client as paho

from crossbuck.site import topics, wiring
from crossbuck.site.load import load_site
from crossbuck.vital import wire
from crossbuck.vital.names import REDS_LIT, REDS_OFF
from tests.support.command import CROSSBUCK
from tests.support.waiting import wait_until

REFRESH_S = 0.1


class Rig:
    """It holds every input at rest. Its lamps light, and its arms arrive, as soon as driven."""

    def __init__(self, site_file, broker, folder):
        self.site_file, self.broker, self.folder = str(site_file), broker, folder
        self.site = site = load_site(self.site_file)
        pins = wiring.pins(site)
        self.inputs = {p.name: 0 if p.analogue else 1 for p in pins if p.direction == "in"}
        self.inputs |= {"entry.down": 0}
        self.outputs = {}
        self.messages = {}
        self.processes = []
        self._outputs = {topics.pin(site, p.name): p.name for p in pins if p.direction == "out"}
        self._setting = threading.Lock()
        self._ended = threading.Event()
        self.client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        self.client.on_connect = lambda client, *_: client.subscribe("crossbuck/#")
        self.client.on_message = self._on_message
        self._refresher = threading.Thread(target=self._refresh)

    def __enter__(self):
        self.client.connect("127.0.0.1", self.broker.port)
        self.client.loop_start()
        self._refresher.start()
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
            process.wait()
        self._ended.set()
        self._refresher.join()
        self.client.disconnect()
        self.client.loop_stop()

    @property
    def options(self):
        return ["--broker", self.broker.url, "--state", str(self.folder)]

    def start(self, *stations, more=()):
        for name in stations or self.site.stations:
            words = ["run", self.site_file, "--station", name, "--line-clear", *self.options, *more]
            self.processes.append(subprocess.Popen([*CROSSBUCK, *words]))

    def wait_for_phase(self, phase):
        def is_there():
            return "barrier" in self.messages and self.messages["barrier"].state.phase == phase

        wait_until(is_there, f"the barrier is {phase}")

    def set(self, pin, value):
        with self._setting:
            self.inputs[pin] = value
            self.client.publish(topics.pin(self.site, pin), str(value))

    def _refresh(self):
        while not self._ended.wait(REFRESH_S):
            with self._setting:
                for pin, value in list(self.inputs.items()):
                    self.client.publish(topics.pin(self.site, pin), str(value))

    def _on_message(self, client, userdata, message):
        if pin := self._outputs.get(message.topic):
            on = self.outputs[pin] = int(message.payload)
            if pin == REDS_OFF:
                self.inputs[REDS_LIT] = 1 - on
            elif pin == "entry.raise":
                self.inputs |= {"entry.up": on, "entry.down": 1 - on}
        elif "/state/" in message.topic:
            try:
                heard = wire.decode(message.payload)
            except wire.Ignored:
                return
            self.messages[heard.station] = heard
