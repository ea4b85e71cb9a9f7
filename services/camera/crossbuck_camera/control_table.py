"""The camera's plan in words, for the engineer who checks it."""

from collections.abc import Iterator

from crossbuck_camera.vital.logic import SETTLE_S, CameraPlan

MEANINGS = {
    "timeout_s": "a verdict counts for this long after its picture was taken",
    "reports_per_s": "the verdict changes no more often than this",
}


def controls(plan: CameraPlan) -> Iterator[tuple[str, list[str]]]:
    yield (
        "It says clear",
        [
            f"every picture has been clear for {SETTLE_S} s, or a train has just left",
            f"the latest was taken within {plan.timeout_s:g} s",
            f"(it can take {1 / plan.reports_per_s:g} s to say otherwise)",
        ],
    )
