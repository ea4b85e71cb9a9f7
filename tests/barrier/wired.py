"""A barrier that is given each change of an input with its time, as a station gives it."""

from crossbuck.vital.messages import CoordinatorState, TrainWarningState
from crossbuck_barrier.vital.logic import Barrier
from tests.support.wired_bench import WiredBench


class Wired(WiredBench):
    def __init__(self, site, permitted=True, up=1, down=0, stored=None):
        self.pairs = ["entry", "exit"] if site.barrier.exit else ["entry"]
        levels = {f"{pair}.up": up for pair in self.pairs} | {"road.zone-clear": 1}
        levels |= {f"{pair}.down": down for pair in self.pairs}
        super().__init__(Barrier, site, "barrier", levels, stored)
        self.permit(permitted)

    @classmethod
    def open(cls, site):
        bench = cls(site)
        bench.time_to("open")
        bench.wait(100)
        return bench

    @classmethod
    def lowering(cls, site):
        """The entry arms have just left the top."""
        bench = cls.open(site)
        bench.close()
        return bench

    @classmethod
    def protected(cls, site):
        bench = cls.lowering(site)
        for pair in bench.pairs:
            bench.set({f"{pair}.up": 0})
            bench.after(8, f"{pair}.down", 1)
        bench.time_until(lambda: bench.state.protected)
        return bench

    def permit(self, permitted, **more):
        state = CoordinatorState(road_may_open=permitted, aspects={}, island="clear", **more)
        self.hear("coordinator", state)

    def report(self, **aspects):
        self.hear("train-warning", TrainWarningState(aspects=aspects))

    def close(self):
        self.permit(False)
        self.time_to("lowering")
        self.set({"entry.up": 0})

    def reopen(self):
        self.permit(True)
        self.time_to("raising")

    def after(self, wait_s, pin, level):
        self.wait(wait_s)
        self.set({pin: level})

    def time_to(self, phase):
        return self.time_until(lambda: self.state.phase == phase)

    def is_ever_protected(self):
        seen = len(self.history)
        self.wait(120)
        return any(step.state.protected for _, step in self.history[seen:])

    @property
    def motor(self):
        return {pin.removeprefix("entry.") for pin in self.on if pin.startswith("entry.")}
