"""The trains that the detector would have counted, had it been given a recording."""

import statistics
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from crossbuck.site.sensors.geophones import Geophones
from crossbuck_detector.plan import geophone_plan

LONGEST_HOLD_INTERVALS = 3
"""A longer wait for the next sample is a break in the recording."""


class Sample(NamedTuple):
    at_s: float
    mm_s: tuple[float, ...]
    """One value for each geophone."""


class Span(NamedTuple):
    start_s: float
    end_s: float

    def overlaps(self, other: "Span") -> bool:
        return self.start_s <= other.end_s and other.start_s <= self.end_s


def usual_interval_s(samples: Sequence[Sample]) -> float:
    return statistics.median([b.at_s - a.at_s for a, b in pairwise(samples)] or [0])


def find_trains(samples: Sequence[Sample], sensor: Geophones, interval_s: float) -> list[Span]:
    """Each train, from the start of its first burst to the end of its last."""
    counter = geophone_plan("recording", sensor, heading="east").counter()
    ends_s = {}
    for at_s, values in _quiet_in_breaks(samples, interval_s):
        for head, value in enumerate(values):
            counter.read(at_s, head, value)
        if counter.train_ended_s > counter.train_began_s:
            ends_s[counter.train_began_s] = counter.train_ended_s
    return [Span(*span) for span in ends_s.items()]


def _quiet_in_breaks(samples: Sequence[Sample], interval_s: float) -> Iterator[Sample]:
    """A sample holds until the next. Before a break, or at the end, it holds for one interval."""
    longest_hold_s = LONGEST_HOLD_INTERVALS * interval_s
    for following, sample in enumerate(samples, 1):
        yield sample
        if following == len(samples) or samples[following].at_s - sample.at_s > longest_hold_s:
            yield Sample(sample.at_s + interval_s, (0.0,) * len(sample.mm_s))
