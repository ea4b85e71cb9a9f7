"""A cab's plan in words, for the engineer who checks it."""

from collections.abc import Iterator

from crossbuck_train_stop.vital.plan import CabPlan

MEANINGS = {
    "nearest_m": "it stops no nearer to a signal than this",
    "farthest_m": "and no further from it",
    "aim_m": "where it aims to stop",
    "listens_until_m": "it heeds a signal that it has passed until this near the road",
    "line_speed_m_s": "no train is faster",
    "slow_m_s": "past a signal that clears late, or shows caution",
    "planned_m_s2": "the braking that it plans on",
    "weakest_m_s2": "the braking that it counts on",
    "step_s": "from one power step to the next",
    "trip_s": "for the brake to take hold",
    "odometer_m": "from one edge of the odometer to the next",
    "tags_apart_m": "between the two tags of a marker",
    "markers_m": "before each home",
    "has_lever": "it goes back to stop behind each train",
    "before_m": "before its signal",
    "partner": "the other tag of its marker",
}


def controls(plan: CabPlan) -> Iterator[tuple[str, list[str]]]:
    yield (
        f"{plan.wires.brake_off} is on",
        [
            "the driver has pressed restart, with the train at rest",
            "the odometer, the tags and the brake are in order",
            f"the home ahead is heard not to be at stop, or it could stop {plan.aim_m:g} m short",
            "(no home is ahead until a marker is read, or once the driver restarts beyond one)",
            "(after its own restart it creeps, until it reads a marker)",
        ],
    )
