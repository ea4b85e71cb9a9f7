"""What the obstacle sensor and camera mean. While a train is on the road, they see that."""

from crossbuck.camera import Verdict
from crossbuck.logic import Inputs, Now, Stopwatch
from crossbuck.messages import CameraState, Island, Zone
from crossbuck.site import links
from crossbuck.site.camera import CAMERA
from crossbuck.site.model import Site
from crossbuck.site.wiring import ZONE_CLEAR
from crossbuck_barrier.islands import Islands

SENSOR_SAYS: dict[float | None, Verdict] = {0: "occupied", 1: "clear"}
SILENT_CAMERA = CameraState(verdict="unknown")


class DangerZone:
    def __init__(self, site: Site, is_stuck: bool = False) -> None:
        self._islands = Islands(site) if site.watches_zone else None
        self._has_sensor = site.barrier.obstacle_sensor
        self._has_camera = site.camera is not None
        self._train_gone_s = site.camera.train_gone_s if site.camera else 0
        self.island_news_s = links.island_news_s(site)
        self._seen = Stopwatch()
        self._unexplained = Stopwatch()
        self._train_unseen = Stopwatch()
        self._sensor_has_seen = self._has_seen_wagons = False
        self.is_stuck = is_stuck
        """The sensor showed clear under a whole train, and has not been seen to break since."""
        self.state: Zone = "unknown"
        self.may_be_obstacle = False
        """Something was seen that is not known to be a train, and has not been seen to go."""
        self.train_lingers = False
        """The end of a train may be on the road, or have been too lately for the arms to rise."""

    def sense(self, now: Now, inputs: Inputs, island: Island) -> None:
        camera = inputs.state_of(CAMERA, CameraState) or SILENT_CAMERA
        verdicts = [camera.verdict] if self._has_camera else []
        islands = self._islands
        if islands:
            islands.sense(now, inputs, island)
        if islands and self._has_sensor:
            verdicts.append(self._read_sensor(inputs, islands, island))
        is_seen = "occupied" in verdicts
        is_empty = all(verdict == "clear" for verdict in verdicts)
        # A train that comes, or moves, later does not explain away what was there before it.
        is_older = self._unexplained.held(now, self.may_be_obstacle, self.island_news_s)
        is_on_road = island == "occupied" and (islands is None or islands.may_foul_the_road)
        has_train = is_on_road and not is_older

        # Going blind does not undo a sighting. Only an empty zone or a train ends it.
        self.may_be_obstacle = (is_seen or self.may_be_obstacle) and not (is_empty or has_train)
        self._unexplained.held(now, self.may_be_obstacle, self.island_news_s)
        # News of a train on the island can be this late, so only then is it surely no train.
        is_unexplained = self.may_be_obstacle and island == "clear"
        is_no_train = self._seen.held(now, is_unexplained, self.island_news_s)
        if is_empty:
            self.state = "clear"
        elif (is_seen and is_no_train) or self.state == "obstacle":
            self.state = "obstacle"
        else:
            self.state = "clear" if is_seen and has_train else "unknown"

        # A blind camera's wait runs from when the island clears, so it cannot keep the road shut.
        may_see_train = camera.names_a_train or (island == "occupied" and camera.verdict != "clear")
        is_gone = self._train_unseen.held(now, not may_see_train, self._train_gone_s)
        # Flat wagons pass under beams, so only an empty zone shows that a train has ended.
        follows_train = self._has_seen_wagons or island == "occupied"
        self._has_seen_wagons = (
            is_seen and follows_train and bool(islands and islands.misses_flat_wagons)
        )
        self.train_lingers = self._has_seen_wagons or (self._train_gone_s > 0 and not is_gone)

    def _read_sensor(self, inputs: Inputs, islands: Islands, island: Island) -> Verdict:
        says = SENSOR_SAYS.get(inputs.levels.get(ZONE_CLEAR), "unknown")
        has_broken = says != "clear" or any(
            r.pin == ZONE_CLEAR and r.value != 1 for r in inputs.readings
        )
        self._sensor_has_seen |= has_broken
        self.is_stuck = not has_broken and (
            self.is_stuck or (islands.was_crossed and not self._sensor_has_seen)
        )
        self._sensor_has_seen &= island != "clear" or has_broken
        return "unknown" if self.is_stuck else says
