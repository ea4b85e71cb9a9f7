"""What the island sensors themselves say of a train on the road.

An occupied island is not enough: a train can stand in it, short of the road or beyond it.
"""

from crossbuck.logic import Inputs, Now, Stopwatch
from crossbuck.messages import DetectorState, Island, SensorState
from crossbuck.site import layout, links
from crossbuck.site.fields import SIDES
from crossbuck.site.model import Site
from crossbuck.site.sensors import AxleCounter, Beam

MOVING_S = 10
"""A train that has passed an island sensor this lately may be on the road."""


class Islands:
    def __init__(self, site: Site) -> None:
        ways = [layout.approach(site, track, side) for track in site.tracks for side in SIDES]
        self._ends = {name: site.sensors[name] for way in ways for name in way.sensors[-1:]}
        """West and east, for each track in turn."""
        self.misses_flat_wagons = any(isinstance(end, Beam) for end in self._ends.values())
        self.may_foul_the_road = True
        """It stays so wherever the barrier cannot hear those sensors."""
        self.was_crossed = False
        """For one step: a whole train has just gone over the road."""
        self._nets: list[int] = []
        self._nets_when_clear: list[int] = []
        self._was_clear = False
        self._news_s = links.island_news_s(site)
        self._still = Stopwatch()
        self._empty = Stopwatch()

    def sense(self, now: Now, inputs: Inputs, island: Island) -> None:
        sensors = [self._hear(inputs, name) for name in self._ends]
        nets = [sensor.east - sensor.west for sensor in sensors if sensor]
        if not nets or None in sensors:
            self.may_foul_the_road, self.was_crossed = True, False
            self._nets, self._nets_when_clear, self._was_clear = [], [], False
            return
        if nets != self._nets:
            self._nets, self._still, self._empty = nets, Stopwatch(), Stopwatch()
        passed = [net - was for net, was in zip(nets, self._nets_when_clear or nets, strict=True)]
        ends = list(self._ends.values())
        tracks = list(zip(passed[::2], passed[1::2], ends[::2], strict=True))
        # Only the front has passed either end, so the train lies right across the road.
        spans = any(w % 2 and e % 2 and not isinstance(end, AxleCounter) for w, e, end in tracks)
        is_still = self._still.held(now, island != "clear", MOVING_S)
        self.may_foul_the_road = spans or not is_still
        has_cleared, self._was_clear = island == "clear" and not self._was_clear, island == "clear"
        self.was_crossed = has_cleared and any(west == east != 0 for west, east, _ in tracks)
        # A train's last count can come after the coordinator's word that it has gone.
        if self._empty.held(now, island == "clear", self._news_s) or has_cleared:
            self._nets_when_clear = nets

    def _hear(self, inputs: Inputs, name: str) -> SensorState | None:
        detector = inputs.state_of(self._ends[name].station, DetectorState)
        return detector.sensors.get(name) if detector else None
