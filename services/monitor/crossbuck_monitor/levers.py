"""A lever frame and its track, as the page draws them."""

from functools import lru_cache
from typing import Any

from crossbuck.site.lever_frame import yard
from crossbuck.site.lever_frame.keys import LeverFrame, Post
from crossbuck.site.model import Site
from crossbuck.vital.locking_sheet import Lever, Sheet
from crossbuck.vital.messages import LeverFrameState
from crossbuck.vital.names import LEVER_FRAME
from crossbuck.vital.reasons import Reason, Why
from crossbuck_lever_frame.vital.engine import Locking, Position
from crossbuck_monitor import explain
from crossbuck_monitor.pull_orders import pull_order
from crossbuck_monitor.watch import Moment

Json = dict[str, Any]


@lru_cache(maxsize=4)
def _locking(sheet: Sheet) -> Locking:
    return Locking(sheet)


def plan(site: Site) -> Json | None:
    frame = site.lever_frame
    if not frame:
        return None
    signals = _signals(site, frame)
    distants = {signal["lever"] for signal in signals if signal["type"] == "distant"}
    return {
        "levers": [_lever(lever, lever.number in distants) for lever in frame.levers.values()],
        "rows": rows(site, frame),
        "sidings": [{"name": name, **s.model_dump()} for name, s in frame.sidings.items()],
        "points": [
            {
                "lever": lever,
                **points.model_dump(),
                "blades": [motor.rpartition("-")[2] for motor in frame.motors(lever)],
            }
            for lever, points in frame.points.items()
        ],
        "signals": signals,
        "stop_boards": [post.model_dump() for post in frame.stop_boards],
        "circuits": [{"name": name, **c.model_dump()} for name, c in frame.circuits.items()],
        "routes": [_route(frame, route) for route in yard.routes(site)],
        "distants": _distants(site, frame),
    }


def _lever(lever: Lever, is_distant: bool) -> Json:
    return {
        "number": lever.number,
        "name": lever.name,
        "kind": "distant" if is_distant else lever.kind,
        "released_by": [str(term) for term in lever.released_by],
    }


def _signals(site: Site, frame: LeverFrame) -> list[Json]:
    """Only the crossing's own have a `name`."""
    found = [
        {"lever": lever, "name": None, "type": "stop", **post.model_dump()}
        for lever, post in frame.signals.items()
    ]
    for name, signal in site.signals.items():
        at_m = -yard.onward(signal.side) * signal.distance_m
        post = Post(line=str(signal.track), at_m=at_m, trains_from=signal.side)
        found.append(
            {"lever": signal.lever, "name": name, "type": signal.type, **post.model_dump()}
        )
    return found


def _route(frame: LeverFrame, route: yard.Route) -> Json:
    reverse = [lever for lever, lie in route.points.items() if lie == "reversed"]
    return {
        "name": route.name,
        "lever": route.lever,
        # A leg that leaves the site has no end.
        "legs": [[leg.line, leg.from_m, max(-1e6, min(leg.to_m, 1e6))] for leg in route.legs],
        "pull": pull_order(
            _locking(frame.locking), route.lever, reverse, route.points.keys() - reverse
        ),
    }


def _distants(site: Site, frame: LeverFrame) -> list[Json]:
    homes = {(s.track, s.side): s.lever for s in site.signals.values() if s.type == "home"}
    return [
        {"lever": s.lever, "pull": pull_order(_locking(frame.locking), s.lever, [home])}
        for s in site.signals.values()
        if s.type == "distant" and s.lever and (home := homes.get((s.track, s.side)))
    ]


def rows(site: Site, frame: LeverFrame) -> dict[str, int]:
    """Each line's row, from 0 at the top. A siding lies just outside the line that it joins."""
    found = {str(number): row for row, number in enumerate(sorted(site.tracks))}
    joins = [(p.west.line, p.east.line) for p in frame.points.values()]
    joins += [(b, a) for a, b in joins]

    def is_free(row: int, name: str) -> bool:
        siding, there = frame.sidings[name], [line for line in found if found[line] == row]
        return all(
            other and (other.to_m < siding.from_m or siding.to_m < other.from_m)
            for other in map(frame.sidings.get, there)
        )

    while waiting := [name for name in frame.sidings if name not in found]:
        joined = ((name, found[to]) for name, to in joins if name in waiting and to in found)
        name, row = next(joined, (waiting[0], 0))
        step = -1 if row < len(site.tracks) / 2 else 1
        row += step
        while not is_free(row, name):
            row += step
        found[name] = row
    top = min(found.values())
    return {line: row - top for line, row in found.items()}


def snapshot(moment: Moment) -> Json | None:
    frame, state = moment.site.lever_frame, moment.state_of(LEVER_FRAME, LeverFrameState)
    if not frame or not state:
        return None
    locking = _locking(frame.locking)
    at = {n: state.levers[n].position if n in state.levers else "moving" for n in frame.levers}
    stop_signals = yard.stop_signals(moment.site)
    return {
        "levers": {n: _lever_now(locking, state, at, n) for n in at if n in state.levers},
        "route_clear": any(state.levers[n].green for n in stop_signals if n in state.levers),
        "buzzer": bool(state.alarms),
        "alarms": [explain.wording(alarm)._asdict() for alarm in state.alarms],
        **state.model_dump(mode="json", include={"cleared", "routes", "points", "occupied"}),
    }


def _lever_now(
    locking: Locking, state: LeverFrameState, at: dict[int, Position], number: int
) -> Json:
    lever = state.levers[number]
    locked, locked_by = None, None
    if lever.locked:
        locked = f"Lever {locking.sheet.label(number)} is held. {lever.locked.text}"
        if lever.locked.why == Why.LEVER_LOCKS:
            locked_by = next((n for n in at if str(n) == lever.locked.subject), None)
            # The frame's own word comes first. The sheet only adds the entry that is the cause.
            refusal = locking.refusal(at, number)
            if refusal and refusal.by == locked_by:
                locked = refusal.text
    return {
        "position": lever.position,
        "green": lever.green,
        "locked": locked,
        "locked_by": locked_by,
        "waiting": _waiting(locking.sheet.label(number), lever.waiting) if lever.waiting else None,
    }


def _waiting(label: str, reason: Reason) -> str:
    if reason.why == Why.LEVER_USED:
        return f"Signal {label} cannot clear again until its lever is put back."
    return f"Signal {label} is pulled, but not clear. {reason.text}"
