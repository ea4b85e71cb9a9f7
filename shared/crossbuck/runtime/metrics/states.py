"""What a camera, a lever frame or a cab says of its work. Unheard, each figure is NaN."""

import math
from collections.abc import Iterator, Sequence
from typing import get_args

from crossbuck.runtime.metrics.families import Sample
from crossbuck.site.model import Site
from crossbuck.vital.messages import (
    Blindness,
    CabMode,
    CabState,
    CameraState,
    LeverFrameState,
    LeverPosition,
    RouteLock,
    State,
    Verdict,
)

KMH_PER_M_S = 3.6


def of_state(
    site: Site, station: str, state: State | None, last: State | None = None
) -> Iterator[Sample]:
    """`last` is the last that was heard, however old, so that a count outlasts a silence."""
    labels = {"site": site.name}
    match site.stations.get(station):
        case "camera":
            yield from _camera(labels, state if isinstance(state, CameraState) else None)
        case "lever-frame":
            yield from _frame(labels, state if isinstance(state, LeverFrameState) else None)
        case "train-stop":
            labels |= {"cab": station}
            yield from _cab(labels, state if isinstance(state, CabState) else None)
            known = state or last
            late_stops = _bounded(known.late_stops) if isinstance(known, CabState) else math.nan
            yield Sample("cab_late_stops_total", labels, late_stops)


def _camera(labels: dict[str, str], camera: CameraState | None) -> Iterator[Sample]:
    verdict, cause = ([camera.verdict], [camera.cause]) if camera else (None, None)
    yield from _tally("camera_verdict", labels, "verdict", Verdict, verdict)
    yield from _tally("camera_blind", labels, "cause", Blindness, cause)


def _frame(labels: dict[str, str], frame: LeverFrameState | None) -> Iterator[Sample]:
    """Counts, and no series for each lever, of which there may be 200."""
    positions = [lever.position for lever in frame.levers.values()] if frame else None
    locks = list(frame.routes.values()) if frame else None
    yield from _tally("levers", labels, "position", LeverPosition, positions)
    yield from _tally("routes_locked", labels, "lock", RouteLock, locks)
    values = {
        "lever_signals_clear": len(frame.cleared) if frame else None,
        "points_undetected": list(frame.points.values()).count(None) if frame else None,
        "circuits_occupied": len(frame.occupied) if frame else None,
    }
    yield from (Sample(name, labels, _bounded(value)) for name, value in values.items())


def _cab(labels: dict[str, str], cab: CabState | None) -> Iterator[Sample]:
    yield Sample("cab_in_range", labels, cab is not None)
    yield from _tally("cab_mode", labels, "mode", CabMode, [cab.mode] if cab else None)
    speed_m_s = _bounded(cab.speed_kmh if cab else None) / KMH_PER_M_S
    yield Sample("cab_speed_meters_per_second", labels, round(speed_m_s, 2))
    values = {
        "cab_to_signal_meters": cab.to_signal_m if cab else None,
        "cab_power_step": cab.power_step if cab else None,
        "cab_braking": cab.braking if cab else None,
    }
    yield from (Sample(name, labels, _bounded(value)) for name, value in values.items())


def _tally(
    name: str, labels: dict[str, str], key: str, choices: object, found: Sequence[object] | None
) -> Iterator[Sample]:
    """How often each of a Literal's choices is found."""
    for choice in get_args(choices):
        count = math.nan if found is None else found.count(choice)
        yield Sample(name, labels | {key: choice}, count)


def _bounded(number: int | None) -> float:
    """A message can hold a number that no float can."""
    return number if number is not None and abs(number) < 2**53 else math.nan
