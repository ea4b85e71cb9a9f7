"""A station whose logic only notes what it is given, and messages made to order."""

import math
from itertools import count

from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck.vital.logic import Logic, Step
from crossbuck.vital.messages import Message, TrainWarningState
from tests.support.planned import station_of

SITE = Site.model_validate(
    {
        "name": "bench",
        "line": {"speed_kmh": 60},
        "sensors": {"strike-in": {"type": "beam", "at_m": -900}},
        "signals": {"home": {"side": "west", "distance_m": 300}},
        "timing": {"lease_s": 1, "heartbeat_s": 0.25},
    }
)
KEY = "the crossing's key"
BOOT = 100


def saying(aspect):
    return TrainWarningState(aspects={"home": aspect})


def message(proves_s, seq=1, boot=7, aspect="stop", echoed_boot=BOOT, **changes):
    """From the signals to the coordinator, quoting its clock as it read at `proves_s`."""
    echo = {} if proves_s is None else {"coordinator": (echoed_boot, round(proves_s * 1000))}
    fields = {"site": fingerprint(SITE), "station": "train-warning", "clock_ms": 5000 + seq}
    return Message(**fields | changes, boot=boot, seq=seq, echo=echo, state=saying(aspect))


class Witness(Logic):
    def __init__(self, site, station, stored):
        self.stored = self.started_with = stored
        self.state = saying("stop")
        self.deadline_s = math.inf
        self.steps = []
        self.orders = []

    def step(self, now_s, inputs):
        self.steps.append(inputs)
        deadline_s = self.deadline_s if self.deadline_s > now_s else math.inf
        return Step({"ordered": bool(self.orders)}, self.state, deadline_s, self.stored)

    def obey(self, now_s, order):
        self.orders.append(order.action)
        return "Not now." if order.action == "reset" else None


class Bench:
    def __init__(
        self, name="coordinator", key=KEY, stored=None, first_boot=BOOT, site=SITE, now_s=10.0
    ):
        self.station = station_of(
            site, name, self._make_logic, count(first_boot).__next__, stored, key
        )
        self.now_s = now_s
        self.said = []
        self.turn()

    def _make_logic(self, *arguments):
        self.logic = Witness(*arguments)
        return self.logic

    def turn(self):
        self.last = self.station.turn(self.now_s)
        if self.last.payload:
            self.said.append(wire.decode(self.last.payload))

    def wait(self, for_s):
        """Take only the turns that the station asks for."""
        until_s = self.now_s + for_s
        while self.station.wake_s <= until_s:
            self.now_s = max(self.now_s, self.station.wake_s)
            self.turn()
        self.now_s = until_s

    def receive(self, what, retained=False):
        payload = what if isinstance(what, bytes) else wire.encode(what)
        self.station.receive(self.now_s, payload, retained)
        self.wait(0)

    def request(self, payload, retained=False):
        self.station.receive_request(payload, retained)
        self.wait(0)

    @property
    def peers(self):
        return self.logic.steps[-1].peers
