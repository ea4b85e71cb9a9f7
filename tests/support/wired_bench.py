"""A logic whose outputs are read back at once, unless a test holds a wire at one level."""

from crossbuck.site import wiring
from crossbuck.vital.logic import Reading
from crossbuck.vital.names import REDS_LIT, REDS_OFF
from tests.support.logic_bench import LogicBench
from tests.support.planned import planned


class WiredBench(LogicBench):
    def __init__(self, kind, site, station, levels, stored=None):
        self.held = {}
        self._make = lambda stored: planned(kind)(site, station, stored)
        self._mirrors = {
            pin.name: (pin.reads_back, pin.when_on)
            for pin in wiring.pins(site, station)
            if pin.reads_back
        }
        if station == "barrier":
            self._mirrors[REDS_LIT] = REDS_OFF, False
        super().__init__(kind, site, station, levels, stored)

    def hold(self, pin, level):
        self.held[pin] = level
        self._step([])

    def mend(self):
        self.held.clear()
        self._step([])

    def restart(self):
        """Its inputs are unknown at first, as a real station's are."""
        self.logic, levels, self.levels = self._make(self.last.stored), self.levels, {}
        super()._step([])
        self.set(levels)

    def time_until(self, holds):
        began_s = self.now_s
        while not holds():
            assert self.last.next_deadline_s < began_s + 200, "it never happens"
            self.now_s = self.last.next_deadline_s
            self._step([])
        return round(self.now_s - began_s, 6)

    @property
    def on(self):
        return {pin for pin, on in self.outputs.items() if on}

    def _step(self, readings):
        super()._step(readings)
        real = self.outputs | self.held
        levels = {
            pin: self.held.get(pin, int(real[output] == when_on))
            for pin, (output, when_on) in self._mirrors.items()
        }
        if changed := {p: v for p, v in levels.items() if self.levels.get(p, "unread") != v}:
            self.levels |= changed
            self._step([Reading(self.now_s, pin, level) for pin, level in changed.items()])
