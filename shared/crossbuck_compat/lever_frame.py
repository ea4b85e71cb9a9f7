"""The lever frame as it was released: each part took a site, or its frame."""

from collections.abc import Callable

from crossbuck.site.lever_frame import pins
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.lever_frame.yard import Route
from crossbuck.site.model import Site
from crossbuck.vital.logic import Inputs, Now
from crossbuck.vital.messages import RouteLock
from crossbuck.vital.reasons import Reason
from crossbuck_lever_frame import plan
from crossbuck_lever_frame.vital import levers, logic, points, reeds, route_locks


class SignalBox(logic.SignalBox):
    def __init__(self, site: Site, station: str, stored: bytes | None = None) -> None:
        super().__init__(plan.make_plan(site, station), stored)
        self.frame = site.lever_frame


class Levers(levers.Levers):
    def __init__(self, frame: LeverFrame, held: Callable[[int], Reason | None]) -> None:
        plans = map(plan.lever_plan, frame.levers)
        super().__init__(plan.frame_timing(frame), frame.locking, plans, held)


class Reeds(reeds.Reeds):
    def __init__(self, frame: LeverFrame, lever: int) -> None:
        super().__init__(plan.frame_timing(frame), plan.lever_plan(lever).reeds)


class Motor(points.Motor):
    def __init__(self, frame: LeverFrame, name: str) -> None:
        super().__init__(plan.frame_timing(frame), plan.motor_plan(name))
        self.name = name


class Points(points.Points):
    def __init__(self, frame: LeverFrame, lever: int) -> None:
        super().__init__(plan.frame_timing(frame), plan.points_plan(frame, lever))
        self.motors = [Motor(frame, name) for name in frame.motors(lever)]


class Lock(route_locks.Lock):
    def __init__(self, route: Route, status: RouteLock) -> None:
        super().__init__(route, status)  # type: ignore[arg-type]  # it has all that a lock reads

    def follow(self, now: Now, inputs: Inputs, is_pulled: bool, release_s: float) -> None:  # type: ignore[override]
        levels = {name: inputs.levels.get(pins.circuit(name)) for name in self.route.circuits}
        super().follow(now, levels, is_pulled, release_s)
