"""A signalling station's plan in words, for the engineer who checks it."""

from collections.abc import Iterator

from crossbuck_train_warning.vital.logic import TrainWarningPlan

MEANINGS = {
    "is_distant": "it shows caution until its home may proceed",
    "is_proved": "its relays are read back",
}


def controls(plan: TrainWarningPlan) -> Iterator[tuple[str, list[str]]]:
    for signal in plan.signals:
        yield (
            f"{signal.name} clears",
            [
                f"the coordinator is heard to allow {signal.approach}",
                "the barrier is heard to report protection",
                *[f"the frame is heard to clear lever {signal.lever}"] * (signal.lever is not None),
            ],
        )
