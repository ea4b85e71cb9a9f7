"""A barrier that also hears detectors and signals, under a coordinator that a test speaks for."""

from crossbuck.vital.logic import Heard, Inputs, Reading
from crossbuck.vital.messages import DetectorState, SensorState, TrackState, TrainWarningState
from tests.barrier.bench import Bench


class Lineside(Bench):
    def __init__(self, site):
        self.sensors = dict.fromkeys(site.sensors, SensorState())
        self.boots = dict.fromkeys(site.stations, 1)
        self.shown = dict.fromkeys(site.signals, "stop")
        self.silent = set()
        super().__init__(site)
        self.report("in-order")

    def step(self, edges=()):
        site = self.site
        states = {"coordinator": self.coordinator}
        states["train-warning"] = TrainWarningState(aspects=self.shown)
        for station in site.stations_in("detector"):
            own = {n: s for n, s in self.sensors.items() if site.sensors[n].station == station}
            states[station] = DetectorState(sensors=own)
        peers = {
            n: Heard(self.boots.get(n, 1), s) for n, s in states.items() if n not in self.silent
        }
        self.levels["road.reds-lit"] = int(self.logic.phase not in ("open", "amber"))
        readings = [Reading(self.now_s, *edge) for edge in edges]
        self.last = self.logic.step(self.now_s, Inputs(self.levels, readings, peers))
        self.state = self.last.state
        if self.levels["road.reds-lit"] != (self.state.phase not in ("open", "amber")):
            self.step()

    def change(self, name, **changes):
        self.sensors[name] = self.sensors[name].model_copy(update=changes)
        self.step()

    def count(self, *names, heading="east", axles=4, **changes):
        for name in names:
            self.change(name, **{heading: getattr(self.sensors[name], heading) + axles}, **changes)

    def report(self, status, section="clear", **changes):
        self.tell(tracks={1: TrackState(status=status, sections=(section,))}, **changes)

    def signal(self, aspect, name="west-home"):
        self.shown[name] = aspect
        self.step()

    def hush(self, *stations):
        """Make these stations the silent ones."""
        self.silent = set(stations)
        self.step()

    @property
    def is_overruled(self):
        return self.logic.guard.overrules

    def time_to_overrule(self):
        return self.time_until(lambda: self.is_overruled)

    def stays_open(self):
        self.wait(900)
        return not self.is_overruled and self.state.phase == "open"
