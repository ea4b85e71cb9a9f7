"""Everything that a lever frame works, and what stands on its track circuits."""

import math
from collections.abc import Sequence

from crossbuck.demo import YardView
from crossbuck.site import yard
from crossbuck.site.model import Site
from crossbuck.site.wiring import levers as pins
from crossbuck.site.yard import Leg
from crossbuck_simulator.box.machinery import Machinery
from crossbuck_simulator.box.shunter import WARY_M, Shunter
from crossbuck_simulator.box.signaller import Signaller
from crossbuck_simulator.equipment import Equipment
from crossbuck_simulator.train import SHORT_OF_SIGNAL_M, Train
from crossbuck_simulator.wires import Wires

HANDS_OFF_S = 30
"""The signaller leaves the frame alone for this long after someone else has moved a lever."""


def _leg(train: Train) -> Leg:
    return Leg(str(train.plan.track), train.west_end_m, train.west_end_m + train.plan.length_m)


class Box:
    def __init__(
        self, site: Site, wires: Wires, equipment: Equipment, trains: Sequence[Train]
    ) -> None:
        assert site.lever_frame
        self.frame = frame = site.lever_frame
        self.machinery = Machinery(frame, wires, equipment.outputs, equipment.broken)
        home = next((post for post in frame.signals.values() if post.line in frame.sidings), None)
        self.shunter = Shunter(frame, self.machinery, home) if home else None
        self.signaller = Signaller(site, self.machinery, self.shunter)
        self.is_automatic = True
        self.meddled_s = -math.inf
        self.legs: list[Leg] = []
        """What every train and engine stands on."""
        self.occupied: set[str] = set()
        self._wires = wires
        self._trains = trains

    def move(self, now_s: float, lever: int, force: bool) -> None:
        """Someone other than the signaller tries a lever."""
        self.machinery.move(lever, force)
        self.meddled_s, self.signaller.rests_until_s = now_s, now_s + HANDS_OFF_S

    def shows_proceed(self, lever: int) -> bool:
        return self.machinery.outputs.get(pins.signal(lever), False)

    def stop_m(self, train: Train) -> float:
        """Where along its way an alert driver must stop. He keeps to his own line."""
        line, sign = str(train.plan.track), yard.onward(train.side)
        hazards_m = [
            end.at_m
            for lever in self.frame.points
            for end in self.frame.motors(lever).values()
            if end.line == line and self.machinery.lie(lever) != "normal"
        ]
        if self.shunter and any(leg.line == line for leg in self.shunter.legs):
            hazards_m.append(self.shunter.at_m)
        stops_m = [sign * m - WARY_M for m in hazards_m if sign * m > train.front_m]
        return min([*stops_m, self.signal_at_stop_m(train) - SHORT_OF_SIGNAL_M])

    def signal_at_stop_m(self, train: Train) -> float:
        """Where along its way the next of the frame's own is. One that sets back goes on sight."""
        places_m = [
            yard.onward(train.side) * post.at_m
            for lever, post in self.frame.signals.items()
            if (post.line, post.trains_from) == (str(train.plan.track), train.side)
            if not self.shows_proceed(lever) and not train.has_set_back
        ]
        return min((m for m in places_m if m > train.front_m), default=math.inf)

    def run(self, now_s: float, for_s: float) -> None:
        self.machinery.run(for_s)
        if self.shunter:
            self.shunter.run(for_s, [_leg(train) for train in self._trains])
        if self.is_automatic:
            self.signaller.work(now_s, self._trains, self.occupied)

    def steady_for_s(self, now_s: float) -> float:
        """How long nothing here will change by itself."""
        return 0

    def settle(self, now_s: float) -> None:
        self.machinery.settle(now_s)
        self.legs = [*map(_leg, self._trains), *(self.shunter.legs if self.shunter else ())]
        self.occupied = {
            name
            for name, circuit in self.frame.circuits.items()
            for leg in self.legs
            if leg.overlaps(circuit.line, circuit.from_m, circuit.to_m)
        }
        for name in self.frame.circuits:
            self._wires.set(now_s, pins.circuit(name), name in self.occupied)

    def view(self) -> YardView:
        motors = self.machinery.motors
        return YardView(
            levers={lever: slide.at for lever, slide in self.machinery.levers.items()},
            points={n: sum(b.at for b in each.values()) / len(each) for n, each in motors.items()},
            automatic=self.is_automatic,
            engine=self.shunter.view() if self.shunter else None,
        )
