"""A barrier in virtual time, stepped only on news and at the deadlines that it asks for.

Its lamps answer at once unless a test breaks them. Its arms move only when a test moves them.
"""

from crossbuck.site.model import Site
from crossbuck.vital.logic import Heard, Inputs
from crossbuck.vital.messages import CameraState, CoordinatorState
from crossbuck_barrier.vital.logic import Barrier
from tests.support.planned import planned

MOTOR = {"drive": "motor", "lower_s": 8, "raise_s": 6, "overrun_s": 4, "retry_s": 10}
FOUR_ARMS = {"exit": {}, "obstacle_sensor": True}


def make_site(signals=True, timing=None, camera=None, **barrier):
    """A train takes 10.3 s from the home signal to the road."""
    return Site.model_validate(
        {
            "name": "bench",
            "line": {"speed_kmh": 72},
            "sensors": {},
            "signals": {"home": {"side": "west", "distance_m": 210}} if signals else {},
            "barrier": barrier,
            "camera": None if camera is None else {"source": "/dev/video0"} | camera,
            "timing": {"lease_s": 1} | (timing or {}),
        }
    )


class Bench:
    def __init__(self, site=None, permitted=True, arms="up"):
        self.site = site or make_site()
        self.now_s = 1000.0
        self.logic = planned(Barrier)(self.site, "barrier")
        self.coordinator = CoordinatorState(road_may_open=permitted, aspects={}, island="clear")
        self.heard = True
        self.camera = CameraState(verdict="clear") if self.site.camera else None
        self.lamps_say = None
        self.levels = {"road.zone-clear": 1, "road.reds-lit": 1}
        self._place(arms, "entry", "exit")
        self.step()

    @classmethod
    def open(cls, site=None):
        bench = cls(site)
        bench.time_to("open")
        bench.wait(100)
        return bench

    @classmethod
    def lowering(cls, site=None):
        bench = cls.open(site)
        bench.tell(road_may_open=False)
        bench.time_to("lowering")
        return bench

    @classmethod
    def protected(cls, site=None):
        bench = cls.lowering(site)
        bench.move("down", "entry", "exit")
        bench.time_until(lambda: bench.state.protected)
        return bench

    def restart(self):
        self.logic = planned(Barrier)(self.site, "barrier")
        self.step()

    def step(self):
        peers = {"coordinator": Heard(1, self.coordinator)} if self.heard else {}
        if self.camera:
            peers["camera"] = Heard(1, self.camera)
        self.last = self.logic.step(self.now_s, Inputs(self.levels, peers=peers))
        self.state = self.last.state
        self.on = {pin for pin, on in self.last.outputs.items() if on}
        lit = int("road.reds-off" not in self.on) if self.lamps_say is None else self.lamps_say
        if lit != self.levels["road.reds-lit"]:
            self.sense("road.reds-lit", lit)

    def wait(self, for_s):
        until_s = self.now_s + for_s
        while self.last.next_deadline_s <= until_s:
            self.now_s = self.last.next_deadline_s
            self.step()
        self.now_s = until_s

    def time_until(self, holds):
        """How long the barrier's own deadlines take to bring something about."""
        began_s = self.now_s
        while not holds():
            assert self.last.next_deadline_s < began_s + 1000, "it never happens"
            self.now_s = self.last.next_deadline_s
            self.step()
        return round(self.now_s - began_s, 6)

    def time_to(self, phase):
        return self.time_until(lambda: self.state.phase == phase)

    def tell(self, **changes):
        self.coordinator = self.coordinator.model_copy(update=changes)
        self.step()

    def show(self, verdict, names_a_train=False):
        """What the camera says. None is silence."""
        self.camera = verdict and CameraState(verdict=verdict, names_a_train=names_a_train)
        self.step()

    def lose_coordinator(self):
        self.heard = False
        self.step()

    def sense(self, pin, level):
        self.levels[pin] = level
        self.step()

    def force_lamps(self, level):
        """Hold the lamps' proving input at a level, or with None let it work."""
        self.lamps_say = level
        self.step()

    def move(self, place, *pairs):
        self._place(place, *(pairs or ["entry"]))
        self.step()

    def _place(self, place, *pairs):
        self.levels |= {f"{p}.{end}": int(end == place) for p in pairs for end in ("up", "down")}

    @property
    def alarms(self):
        return [reason.why for reason in self.state.alarms]
