"""A lever frame's plan in words, for the engineer who checks it."""

from collections.abc import Iterator

from crossbuck_lever_frame.vital.plan import FramePlan

MEANINGS = {
    "debounce_s": "a reed that is open for this long has begun a stroke",
    "bounce_s": "one that is closed for this long has ended it",
    "pulse_s": "a point motor's coil is on for this long",
    "rest_s": "and then rests for this long",
    "route_release_s": "a route at stop is freed once its guarded circuits are clear for this long",
    "behind": "the circuits that a train stands on as it passes the signal",
    "guarded": "a train frees the route by passing these",
    "telltales": "they show a train passing",
    "is_overlay": "it lies within a longer one",
    "is_distant": "it promises every signal that releases it",
}


def controls(plan: FramePlan) -> Iterator[tuple[str, list[str]]]:
    for lever in plan.locking.rows:
        if entries := [f"{column.replace('_', ' ')} {term}" for column, term in lever.terms]:
            yield f"Lever {lever} is pulled", [f"the locking allows: {', '.join(entries)}"]
    for route in plan.routes:
        yield (
            f"Route {route.name} clears",
            [
                f"lever {route.lever} has been pulled afresh",
                *(f"points {lever} are detected {lie}" for lever, lie in route.points),
                f"these are clear, and in no other locked route: {', '.join(route.circuits)}",
            ],
        )
    for points in plan.points:
        clear = f"these are clear: {', '.join(dict.fromkeys(points.circuits))}"
        yield f"Points {points.lever} move", ["no locked route or clear signal holds them", clear]
