"""A detector's plan in words, for the engineer who checks it."""

from collections.abc import Iterator

from crossbuck_detector.vital.logic import DetectorPlan

MEANINGS = {
    "spacing_m": "between its heads",
    "debounce_s": "a shorter change is noise",
    "gap_s": "a shorter gap is inside one train",
    "has_one_chance": "a train has one marker at each end, so any half count is doubted",
    "outwards": "the way that leads from the road",
    "heading": "every train is taken to run this way",
    "sole_guard": "no signal would stop a train that it missed",
    "threshold_mm_s": "every head must shake harder than this",
    "confirm_s": "for this long, to be a train",
}


def controls(plan: DetectorPlan) -> Iterator[tuple[str, list[str]]]:
    for sensor in plan.sensors:
        readable = f"{' and '.join(sensor.pins)} can be read, and never failed since the last reset"
        yield f"{sensor.name} is trusted", [readable]
