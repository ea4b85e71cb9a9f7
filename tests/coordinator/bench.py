"""A coordinator in virtual time, stepped only on news and at the deadlines that it asks for."""

from crossbuck.site.model import Site
from crossbuck.vital.logic import Heard, Inputs
from crossbuck.vital.messages import BarrierState, DetectorState, SensorState, TrainWarningState
from crossbuck.vital.requests import Order
from crossbuck_coordinator.plan import line_clear
from crossbuck_coordinator.vital.logic import Coordinator
from tests.support.planned import planned

SIGNALLED_M = {"strike-in": 1500, "berth": 262, "island": 15}
UNSIGNALLED_M = {"strike-in": 1500, "island": 15}
WEST = ("west-strike-in", "west-berth", "west-island")
EAST = ("east-island", "east-berth", "east-strike-in")


def make_site(signals=True, places_m=None, tracks=1, sensor=None, timing=None, **settings):
    """A line at 20 m/s. Unless a test says otherwise, the road shuts at the strike-in."""
    places_m = places_m or (SIGNALLED_M if signals else UNSIGNALLED_M)
    sensors, homes = {}, {}
    for track, suffix in [(1, ""), (2, "-2")][:tracks]:
        for side, sign in (("west", -1), ("east", 1)):
            homes[f"{side}-home{suffix}"] = {"track": track, "side": side, "distance_m": 250}
            for place, at_m in places_m.items():
                station = "island" if place == "island" else side
                sensors[f"{side}-{place}{suffix}"] = {
                    "type": "axle-counter",
                    "track": track,
                    "at_m": sign * at_m,
                    "station": f"detector-{station}",
                } | (sensor or {})
    return Site.model_validate(
        {
            "name": "bench",
            "line": {"speed_kmh": 72, "acceleration_m_s2": 0.5, "braking_m_s2": 1},
            "tracks": {number + 1: {} for number in range(tracks)},
            "sensors": sensors,
            "signals": homes if signals is True else signals or {},
            "timing": {"close": "strike-in", "lease_s": 1} | (timing or {}),
            "pins": {"driver": "sim"},
        }
        | settings
    )


def across_a_radio(*stations):
    """A site's radio section, with a lease of 8 s to these stations."""
    nodes = {
        "near": {"at_m": 0, "stations": ["coordinator"]},
        "far": {"at_m": -1500, "stations": stations},
    }
    return {"type": "xbee", "range_m": 2000, "lease_s": 8, "nodes": nodes}


class Bench:
    def __init__(self, site=None, stored=None, settle_s=2):
        self.site = site = site or make_site()
        self.now_s = 1000.0
        self.sensors = dict.fromkeys(site.sensors, SensorState())
        self.boots = dict.fromkeys(site.stations, 1)
        self.silent = set()
        self.zone = None
        self.says_instead = {}
        self.shown = {
            name: "caution" if signal.type == "distant" else "stop"
            for name, signal in site.signals.items()
        }
        self.restart(line_clear(site) if stored is None else stored)
        self.wait(settle_s)

    def restart(self, stored=None):
        stored = self.last.stored if stored is None else stored
        self.logic = planned(Coordinator)(self.site, "coordinator", stored)
        self.step()

    def step(self):
        states = {
            "barrier": BarrierState(protected=False, phase="open", entry="up", zone=self.zone),
        }
        for station in self.site.stations_in("train-warning"):
            own = {n: a for n, a in self.shown.items() if self.site.signals[n].station == station}
            states[station] = TrainWarningState(aspects=own)
        for station in self.site.stations_in("detector"):
            own = {n: s for n, s in self.sensors.items() if self.site.sensors[n].station == station}
            states[station] = DetectorState(sensors=own)
        states |= self.says_instead
        heard = [name for name in self.boots if name in states and name not in self.silent]
        peers = {name: Heard(self.boots[name], states[name]) for name in heard}
        self.last = self.logic.step(self.now_s, Inputs(peers=peers))
        self.state = self.last.state

    def wait(self, for_s):
        until_s = self.now_s + for_s
        while self.last.next_deadline_s <= until_s:
            self.now_s = self.last.next_deadline_s
            self.step()
        self.now_s = until_s

    def time_until(self, holds):
        """How long the coordinator's own deadlines take to bring something about."""
        began_s = self.now_s
        while not holds():
            assert self.last.next_deadline_s < began_s + 100_000, "it never happens"
            self.now_s = self.last.next_deadline_s
            self.step()
        return self.now_s - began_s

    def time_to_open(self):
        return self.time_until(lambda: self.is_open)

    def time_to_shut(self):
        return self.time_until(lambda: not self.is_open)

    def sense(self, name, **changes):
        self.sensors[name] = self.sensors[name].model_copy(update=changes)
        self.step()

    def count(self, *names, heading="east", axles=4, **changes):
        for name in names:
            self.sense(name, **{heading: getattr(self.sensors[name], heading) + axles}, **changes)

    def hush(self, *stations):
        """Make these stations the silent ones."""
        self.silent = set(stations)
        self.step()

    def show(self, signal, aspect):
        self.shown[signal] = aspect
        self.step()

    def order(self, action, **details):
        refusal = self.logic.obey(self.now_s, Order(action=action, **details))
        self.step()
        return refusal

    @property
    def is_open(self):
        return self.state.road_may_open

    @property
    def aspect(self):
        return self.state.aspects["1-west"]

    @property
    def held_because(self):
        return self.state.held_because["1-west"]

    @property
    def status(self):
        return self.state.tracks[1].status

    @property
    def sections(self):
        return self.state.tracks[1].sections

    @property
    def whys(self):
        return [reason.why for reason in self.state.shut_because]

    @property
    def alarms(self):
        return [reason.why for reason in self.state.alarms]
