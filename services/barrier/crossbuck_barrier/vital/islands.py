"""What the island sensors themselves say of a train on the road.

An occupied island is not enough: a train can stand in it, short of the road or beyond it.
"""

from crossbuck.vital.logic import Inputs, Now, Stopwatch
from crossbuck.vital.messages import DetectorState, Island, SensorState
from crossbuck_barrier.vital.plan import SensorPlan, ZonePlan

MOVING_S = 10
"""A train that has passed an island sensor this lately may be on the road."""


class Islands:
    def __init__(self, plan: ZonePlan) -> None:
        self._plan = plan
        self.may_foul_the_road = True
        """It stays so wherever the barrier cannot hear those sensors."""
        self.was_crossed = False
        """For one step: a whole train has just gone over the road."""
        self._nets: list[int] = []
        self._nets_when_clear: list[int] = []
        self._was_clear = False
        self._still = Stopwatch()
        self._empty = Stopwatch()

    def sense(self, now: Now, inputs: Inputs, island: Island) -> None:
        ends = self._plan.island_ends
        sensors = [_hear(inputs, end) for end in ends]
        nets = [sensor.east - sensor.west for sensor in sensors if sensor]
        if not nets or len(nets) < len(ends):
            self.may_foul_the_road, self.was_crossed = True, False
            self._nets, self._nets_when_clear, self._was_clear = [], [], False
            return
        if nets != self._nets:
            self._nets, self._still, self._empty = nets, Stopwatch(), Stopwatch()
        passed = [net - was for net, was in zip(nets, self._nets_when_clear or nets, strict=True)]
        tracks = list(zip(passed[::2], passed[1::2], ends[::2], strict=True))
        # Only the front has passed either end, so the train lies right across the road.
        spans = any(w % 2 and e % 2 and not end.counts_axles for w, e, end in tracks)
        is_still = self._still.held(now, island != "clear", MOVING_S)
        self.may_foul_the_road = spans or not is_still
        has_cleared, self._was_clear = island == "clear" and not self._was_clear, island == "clear"
        self.was_crossed = has_cleared and any(west == east != 0 for west, east, _ in tracks)
        # A train's last count can come after the coordinator's word that it has gone.
        if self._empty.held(now, island == "clear", self._plan.island_news_s) or has_cleared:
            self._nets_when_clear = nets


def _hear(inputs: Inputs, end: SensorPlan) -> SensorState | None:
    detector = inputs.state_of(end.station, DetectorState)
    return detector.sensors.get(end.name) if detector else None
