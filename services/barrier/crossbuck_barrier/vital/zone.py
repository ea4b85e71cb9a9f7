"""What the obstacle sensor and camera mean. While a train is on the road, they see that."""

from crossbuck.vital.logic import Inputs, Now, Stopwatch
from crossbuck.vital.messages import CameraState, Island, Verdict, Zone
from crossbuck.vital.names import CAMERA, ZONE_CLEAR
from crossbuck_barrier.vital.islands import Islands
from crossbuck_barrier.vital.plan import ZonePlan

SENSOR_SAYS: dict[float | None, Verdict] = {0: "occupied", 1: "clear"}
SILENT_CAMERA = CameraState(verdict="unknown")


class ObstacleSensor:
    """Every train that crosses must break it, or its word of clear proves nothing."""

    def __init__(self, is_stuck: bool) -> None:
        self.is_stuck = is_stuck
        self._has_broken = False
        """Since the island was last clear."""

    def read(self, inputs: Inputs, island: Island, was_crossed: bool) -> Verdict:
        says = SENSOR_SAYS.get(inputs.levels.get(ZONE_CLEAR), "unknown")
        breaks = says == "occupied" or (ZONE_CLEAR, 0) in (each[1:] for each in inputs.readings)
        self.is_stuck = not breaks and (self.is_stuck or (was_crossed and not self._has_broken))
        self._has_broken = breaks or (self._has_broken and island != "clear")
        return "unknown" if self.is_stuck else says


class DangerZone:
    def __init__(self, plan: ZonePlan, is_stuck: bool = False) -> None:
        self.plan = plan
        self.is_watched = plan.has_sensor or plan.has_camera
        self.sensor = ObstacleSensor(is_stuck) if plan.has_sensor else None
        self._islands = Islands(plan)
        self._seen = Stopwatch()
        self._unexplained = Stopwatch()
        self._train_unseen = Stopwatch()
        self._wagons_unseen = Stopwatch()
        self._may_be_wagons = False
        self.state: Zone = "unknown"
        self.may_be_obstacle = False
        """Something was seen that is not known to be a train, and has not been seen to go."""
        self.train_lingers = False
        """The end of a train may be on the road, or have been too lately for the arms to rise."""

    @property
    def is_stuck(self) -> bool:
        return self.sensor is not None and self.sensor.is_stuck

    def sense(self, now: Now, inputs: Inputs, island: Island) -> None:
        plan = self.plan
        if not self.is_watched:
            self.state = "clear"
            return
        camera = inputs.state_of(CAMERA, CameraState) or SILENT_CAMERA
        self._islands.sense(now, inputs, island)
        verdicts = [camera.verdict] if plan.has_camera else []
        if self.sensor:
            verdicts.append(self.sensor.read(inputs, island, self._islands.was_crossed))
        is_seen = "occupied" in verdicts
        self._explain(now, island, is_seen, all(verdict == "clear" for verdict in verdicts))

        # A blind camera's wait runs from when the island clears, so it cannot keep the road shut.
        may_see_train = camera.names_a_train or (island == "occupied" and camera.verdict != "clear")
        is_gone = self._train_unseen.held(now, not may_see_train, plan.train_gone_s)
        # Flat wagons pass under beams, so only a zone that stays empty shows a train's end.
        self._may_be_wagons |= is_seen and island == "occupied" and plan.misses_flat_wagons
        if self._wagons_unseen.held(now, self._may_be_wagons and not is_seen, plan.wagon_gap_s):
            self._may_be_wagons = False
        self.train_lingers = self._may_be_wagons or (plan.train_gone_s > 0 and not is_gone)

    def _explain(self, now: Now, island: Island, is_seen: bool, is_empty: bool) -> None:
        # A train that comes, or moves, later does not explain away what was there before it.
        was_first = now.s > self._unexplained.since_s + self.plan.island_news_s
        has_train = island == "occupied" and self._islands.may_foul_the_road and not was_first
        # Going blind does not undo a sighting. Only an empty zone or a train ends it.
        self.may_be_obstacle = (is_seen or self.may_be_obstacle) and not (is_empty or has_train)
        self._unexplained.held(now, self.may_be_obstacle, 0)
        # News of a train on the island can be this late, so only then is it surely no train.
        is_alone = self.may_be_obstacle and island == "clear"
        is_no_train = self._seen.held(now, is_alone, self.plan.island_news_s)
        if is_empty:
            self.state = "clear"
        elif (is_seen and is_no_train) or self.state == "obstacle":
            self.state = "obstacle"
        else:
            self.state = "clear" if is_seen and has_train else "unknown"
