"""One logic in virtual time, stepped only on news and at the deadlines that it asks for."""

from crossbuck.vital.logic import Heard, Inputs, Reading
from tests.support.planned import planned


class LogicBench:
    def __init__(self, kind, site, station, levels, stored=None):
        self.site = site
        self.now_s = 1000.0
        self.logic = planned(kind)(site, station, stored)
        self.levels, self.peers = {}, {}
        self.history = []
        """The time and the step, for each step."""
        self.set(levels)

    def set(self, levels):
        self.levels |= levels
        self._step([Reading(self.now_s, pin, level) for pin, level in levels.items()])

    def hear(self, station, state):
        """None is silence."""
        self.peers.pop(station, None)
        if state:
            self.peers[station] = Heard(1, state)
        self._step([])

    def wait(self, for_s):
        until_s = self.now_s + for_s
        while self.last.next_deadline_s <= until_s:
            self.now_s = self.last.next_deadline_s
            self._step([])
        self.now_s = until_s

    def _step(self, readings):
        self.last = self.logic.step(self.now_s, Inputs(dict(self.levels), readings, self.peers))
        self.state, self.outputs = self.last.state, self.last.outputs
        self.history.append((self.now_s, self.last))

    def changes(self, what):
        """Each time that `what(step)` changed, with its new value."""
        found = []
        for at_s, step in self.history:
            if not found or found[-1][1] != what(step):
                found.append((at_s, what(step)))
        return found[1:]

    @property
    def alarms(self):
        return [(alarm.why.value, alarm.subject) for alarm in self.state.alarms]
