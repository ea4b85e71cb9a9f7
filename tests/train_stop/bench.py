"""The cab alone, on an engine that a test pushes along at any speed."""

from crossbuck.site.load import load_site
from crossbuck.site.train_stop import markers
from crossbuck.vital.logic import Reading
from crossbuck.vital.messages import TrainWarningState
from crossbuck_train_stop.vital.logic import Cab
from tests.support.logic_bench import LogicBench

SITE = load_site("train-stop")
PHASES = ((0, 0), (1, 0), (1, 1), (0, 1))


class Bench(LogicBench):
    def __init__(self, site=SITE, signal="home", from_m=1020, stored=None, facing=1):
        pins = ("odometer-a", "odometer-b", "tag", "restart")
        super().__init__(Cab, site, "cab-1", {f"cab-1.{pin}": 0 for pin in pins}, stored)
        self.tags = {t.before_m: n for n, t in markers.tags(site).items() if t.signal == signal}
        self.before_m, self.edges, self.facing = from_m, 0, facing
        self.stuck = []
        self.wait(5)
        self.press()

    def press(self):
        self.set({"cab-1.restart": 1})
        self.set({"cab-1.restart": 0})

    def blip(self, pin, level):
        """It is back as it was before the cab next steps."""
        name = f"cab-1.{pin}"
        self._step([Reading(self.now_s, name, each) for each in (level, self.levels[name])])

    def show(self, **aspects):
        self.hear("train-warning", TrainWarningState(aspects=aspects) if aspects else None)

    def roll(self, to_m, speed_m_s=16, odometer=True, step_every_m=10):
        """Edges are handed over a few at a time, as by a busy station, to keep the tests quick."""
        readings = []
        while self.before_m != to_m:
            way = 1 if to_m < self.before_m else -1
            self.before_m -= way
            self.edges += way * self.facing * odometer
            self.wait(1 / speed_m_s)
            a, b = PHASES[self.edges % 4]
            tag = self.tags.get(self.before_m, 0)
            for pin, level in {"odometer-a": a, "odometer-b": b, "tag": tag}.items():
                if pin not in self.stuck and self.levels[f"cab-1.{pin}"] != level:
                    self.levels[f"cab-1.{pin}"] = level
                    readings.append(Reading(self.now_s, f"cab-1.{pin}", level))
            is_due = self.last.next_deadline_s <= self.now_s + 1 / speed_m_s
            if is_due or tag or self.before_m == to_m or self.before_m % step_every_m == 0:
                self._step(readings)
                readings = []

    def halt(self, at_m):
        self.roll(at_m + (5 if at_m < self.before_m else -5))
        self.roll(at_m, 2)
        self.wait(5)

    def stop_in_the_band(self):
        self.roll(150, 3)
        self.wait(5)
        assert self.state.mode == "stopped"
