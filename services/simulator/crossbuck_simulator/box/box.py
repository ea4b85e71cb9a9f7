"""Everything that a lever frame works, and what stands on its track circuits."""

import math
from bisect import bisect
from collections.abc import Sequence

from crossbuck.site.lever_frame import pins as pins
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.model import Site
from crossbuck_monitor.demo_messages import YardView
from crossbuck_simulator import targets
from crossbuck_simulator.box import track
from crossbuck_simulator.box.machinery import Machinery
from crossbuck_simulator.box.route_holding import PAST_M
from crossbuck_simulator.box.shunter import WARY_M, Shunter
from crossbuck_simulator.box.signaller import Signaller
from crossbuck_simulator.box.track import ONWARD, Leg
from crossbuck_simulator.equipment import Equipment
from crossbuck_simulator.train import SHORT_OF_SIGNAL_M, Train
from crossbuck_simulator.wires import Wires

HANDS_OFF_S = 30
"""The signaller leaves the frame alone for this long after someone else has moved a lever."""


def _leg(train: Train) -> Leg:
    west_m = train.west_end_m
    return Leg(str(train.plan.track), west_m, west_m + train.plan.length_m)


def _marks_m(site: Site, frame: LeverFrame) -> list[float]:
    """Where the end of a vehicle changes something for a circuit, the signaller or the judge."""
    marks_m = {-math.inf, -site.road_width_m / 2, site.road_width_m / 2, math.inf}
    marks_m |= {end_m for c in frame.circuits.values() for end_m in (c.from_m, c.to_m)}
    marks_m |= {end.at_m for points in frame.points.values() for end in (points.west, points.east)}
    marks_m |= {-ONWARD[s.side] * s.distance_m for s in site.signals.values() if s.lever}
    for post in track.stop_signals(site, frame).values():
        marks_m |= {post.at_m, post.at_m + ONWARD[post.trains_from] * PAST_M}
    return sorted(marks_m)


class Box:
    def __init__(
        self, site: Site, wires: Wires, equipment: Equipment, trains: Sequence[Train]
    ) -> None:
        assert site.lever_frame
        self.frame = frame = site.lever_frame
        self.paths = list(track.paths(site, frame))
        self.machinery = Machinery(
            frame, wires, equipment.outputs, equipment.broken, equipment.asked
        )
        home = next((post for post in frame.signals.values() if post.line in frame.sidings), None)
        self.shunter = Shunter(frame, self.machinery, home) if home else None
        self.signaller = Signaller(site, self.machinery, self.shunter)
        self.is_automatic = True
        self.meddled_s = -math.inf
        self.legs: list[Leg] = []
        """What every train and engine stands on."""
        self.occupied: set[str] = set()
        self.changes = 0
        """It goes up when anything is switched, sets off or arrives, or passes a mark."""
        self._wires = wires
        self._equipment = equipment
        self._trains = trains
        self._marks_m = _marks_m(site, frame)
        self._outputs = [pin.name for pin in pins.pins(frame) if pin.direction == "out"]
        self._jams = [targets.points(lever) for lever in frame.points]
        self._gear: object = None
        self._places: object = None
        self._has_news = True
        """The signaller and the engine's driver have not seen the latest change."""
        self._hazards: list[tuple[str, float]] = []
        """Blades that are not set for a train that keeps to its line."""

    def move(self, now_s: float, lever: int, force: bool) -> None:
        """Someone other than the signaller tries a lever."""
        self.machinery.move(lever, force)
        self.meddled_s, self.signaller.rests_until_s = now_s, now_s + HANDS_OFF_S
        self._has_news = True

    def shows_proceed(self, lever: int) -> bool:
        return self.machinery.outputs.get(pins.signal(lever), False)

    def stop_m(self, train: Train) -> float:
        """Where along its way an alert driver must stop. He keeps to his own line."""
        line, sign = str(train.plan.track), ONWARD[train.side]
        hazards_m = [at_m for on, at_m in self._hazards if on == line]
        if self.shunter and self.shunter.fouls(line):
            hazards_m.append(self.shunter.at_m)
        stops_m = [sign * m - WARY_M for m in hazards_m if sign * m > train.front_m]
        return min([*stops_m, self.signal_at_stop_m(train) - SHORT_OF_SIGNAL_M])

    def signal_at_stop_m(self, train: Train) -> float:
        """Where along its way the next of the frame's own is. One that sets back goes on sight."""
        nearest_m, sign = math.inf, ONWARD[train.side]
        for lever, post in () if train.has_set_back else self.frame.signals.items():
            is_ahead = post.trains_from == train.side and sign * post.at_m > train.front_m
            if is_ahead and post.line == str(train.plan.track) and not self.shows_proceed(lever):
                nearest_m = min(nearest_m, sign * post.at_m)
        return nearest_m

    def run(self, now_s: float, for_s: float) -> None:
        self.machinery.run(for_s)
        if self.shunter and (self._has_news or not self._is_shunter_idle):
            self.shunter.run(for_s, [_leg(train) for train in self._trains])
        elif self.shunter:
            self.shunter.rest(for_s)
        if self.is_automatic and (self._has_news or self.signaller.is_due(now_s)):
            self.signaller.work(now_s, self._trains, self.occupied)
        self._has_news = False

    @property
    def _is_shunter_idle(self) -> bool:
        """It stands, and no train's moving on could free it."""
        shunter = self.shunter
        if not shunter:
            return True
        is_alone = shunter.is_stabled or not any(train.speed_m_s for train in self._trains)
        return is_alone and not shunter.is_moving and not shunter.will_turn

    def steady_for_s(self, now_s: float) -> float:
        """How long nothing here will change by itself."""
        if self._has_news or not self._is_shunter_idle:
            return 0
        steady_s = self.signaller.waits_for_s(now_s) if self.is_automatic else math.inf
        for slide in self.machinery.slides:
            if slide.lie is None:
                steady_s = min(steady_s, slide.arrives_in_s)
        for train in self._trains:
            for end_m in _leg(train)[1:]:
                next_m = self._marks_m[bisect(self._marks_m, end_m) - (train.side == "east")]
                steady_s = min(steady_s, train.time_to_s(abs(next_m - end_m)))
        return steady_s

    def settle(self, now_s: float) -> None:
        if self._gear != self._survey_gear():
            self.machinery.settle(now_s)
            self._gear, self._has_news = self._survey_gear(), True
            self.changes += 1
            self._note_hazards()
        self.legs = [_leg(train) for train in self._trains]
        if self.shunter:
            self.legs += *self.shunter.legs, *self.shunter.on_crossover
        marks_m = self._marks_m
        places = [
            (line, bisect(marks_m, a_m), bisect(marks_m, b_m)) for line, a_m, b_m in self.legs
        ]
        if places != self._places:
            self._places = places
            self.changes += 1
            self._shunt_circuits(now_s)

    def _survey_gear(self) -> object:
        """All but where the vehicles are."""
        equipment, shunter = self._equipment, self.shunter
        return (
            list(map(equipment.outputs.get, self._outputs)),
            list(map(equipment.asked.get, self._outputs)),
            list(map(equipment.broken.get, self._jams)),
            [(slide.bound_for, slide.lie) for slide in self.machinery.slides],
            [(train, train.side, not train.speed_m_s) for train in self._trains],
            shunter and (shunter.side, shunter.is_moving),
            (self.is_automatic, len(self.machinery.forced)),
        )

    def _note_hazards(self) -> None:
        self._hazards = [
            (end.line, end.at_m)
            for lever in self.frame.points
            if self.machinery.lie(lever) != "normal"
            for end in self.frame.motors(lever).values()
        ]
        for train in self._trains:
            train.rethink()

    def _shunt_circuits(self, now_s: float) -> None:
        occupied = {
            name
            for name, circuit in self.frame.circuits.items()
            for leg in self.legs
            if leg.overlaps(circuit.line, circuit.from_m, circuit.to_m)
        }
        self._has_news |= occupied != self.occupied or self.signaller.sees_a_change(self._trains)
        self.occupied = occupied
        for name in self.frame.circuits:
            self._wires.set(now_s, pins.circuit(name), name in occupied)

    def view(self) -> YardView:
        motors = self.machinery.motors
        return YardView(
            levers={lever: slide.at for lever, slide in self.machinery.levers.items()},
            points={n: sum(b.at for b in each.values()) / len(each) for n, each in motors.items()},
            automatic=self.is_automatic,
            engine=self.shunter.view() if self.shunter else None,
        )
