"""A lever frame's plan, from a site."""

from crossbuck.site import plans
from crossbuck.site.lever_frame import pins, yard
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.model import Site
from crossbuck.vital.names import LIES
from crossbuck_lever_frame.vital.logic import SignalBox
from crossbuck_lever_frame.vital.plan import (
    CircuitPlan,
    CrossingSignalPlan,
    FramePlan,
    FrameTiming,
    LeverPlan,
    MotorPlan,
    PointsPlan,
    RelayPlan,
    RoutePlan,
)


def make_logic(site: Site, station: str, stored: bytes | None = None) -> SignalBox:
    return SignalBox(make_plan(site, station), stored)


def make_plan(site: Site, station: str) -> FramePlan:
    assert site.lever_frame
    frame, overlays = site.lever_frame, yard.overlays(site.lever_frame)
    return FramePlan(
        name=station,
        standing_s=site.timing.standing_s,
        buzzer=pins.BUZZER,
        route_lamp=pins.ROUTE_CLEAR,
        timing=frame_timing(frame),
        locking=frame.locking,
        routes=tuple(map(route_plan, yard.routes(site))),
        levers=tuple(map(lever_plan, frame.levers)),
        points=tuple(points_plan(frame, lever) for lever in frame.points),
        circuits=tuple(CircuitPlan(n, pins.circuit(n), n in overlays) for n in frame.circuits),
        relays=tuple(RelayPlan(lever, pins.signal(lever)) for lever in frame.signals),
        crossing_signals=tuple(
            CrossingSignalPlan(signal.lever, name, signal.station, signal.type == "distant")
            for name, signal in site.signals.items()
            if signal.lever
        ),
        read_backs=plans.read_backs(site, station),
    )


def frame_timing(frame: LeverFrame) -> FrameTiming:
    return FrameTiming(
        frame.debounce_s, frame.bounce_s, frame.pulse_s, frame.rest_s, frame.route_release_s
    )


def lever_plan(lever: int) -> LeverPlan:
    reeds = tuple(pins.reed(lever, end) for end in LIES)
    return LeverPlan(lever, reeds, pins.lock_coil(lever), pins.lamp(lever))


def points_plan(frame: LeverFrame, lever: int) -> PointsPlan:
    motors = tuple(map(motor_plan, frame.motors(lever)))
    return PointsPlan(lever, tuple(yard.circuits_over(frame, lever)), motors)


def motor_plan(name: str) -> MotorPlan:
    coils = tuple(pins.throw(name, lie) for lie in LIES)
    return MotorPlan(name, coils, tuple(pins.detection(name, lie) for lie in LIES))


def route_plan(route: yard.Route) -> RoutePlan:
    circuits = route.behind, route.circuits, route.guarded, route.telltales
    points = tuple(route.points.items())
    return RoutePlan(route.name, route.lever, points, *circuits, route.approach)
