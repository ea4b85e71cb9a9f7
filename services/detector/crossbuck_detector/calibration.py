"""Choosing a geophone threshold.

A missed train leaves the road open, while a false one only shuts it. So the threshold stands at
half the level of the weakest known train. Only on ground so noisy that this would lie nearer the
background than the train does it rise, to midway between them on a logarithmic scale.
"""

import math
import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from decimal import ROUND_DOWN, Context

from crossbuck.site.sensors.geophones import Geophones
from crossbuck_detector.playback import Sample, Span, find_trains

MARGIN = 2
"""A train this many times weaker than any yet seen is still found."""
LEAST_CONTRAST = 2
"""A train under this many times the background cannot be told from it."""
UNMARKED_CONTRAST = 4
"""With no known trains, a threshold stays this many times above the background."""
FAINTEST_MM_S = 1e-9
"""A threshold is above zero, even for a recording of silence."""


def during(samples: Sequence[Sample], span: Span) -> Sequence[Sample]:
    first = bisect_left(samples, span.start_s, key=lambda sample: sample.at_s)
    return samples[first : bisect_right(samples, span.end_s, key=lambda sample: sample.at_s)]


def train_level_mm_s(samples: Sequence[Sample], sensor: Geophones, interval_s: float) -> float:
    """The lowest threshold at which the detector misses the train in these samples.

    Asking the detector itself means that a brief spike, or one on a single head, does not count.
    """

    def missed(level_mm_s: float) -> bool:
        trial = sensor.model_copy(update={"threshold_mm_s": level_mm_s})
        return not find_trains(samples, trial, interval_s)

    levels = sorted({0.0, *(min(sample.mm_s) for sample in samples)})
    return levels[bisect_left(levels, True, key=missed)]


def background_mm_s(samples: Sequence[Sample], trains: Sequence[Span] = ()) -> float:
    """The median level between trains, which a few unmarked trains hardly move."""
    marked = {sample.at_s for train in trains for sample in during(samples, train)}
    return statistics.median([min(s.mm_s) for s in samples if s.at_s not in marked] or [0])


def threshold_mm_s(weakest_mm_s: float, background: float) -> float:
    return _rounded_down(max(weakest_mm_s / MARGIN, math.sqrt(weakest_mm_s * background)))


def estimated_threshold_mm_s(samples: Sequence[Sample]) -> float:
    """For a first look at a recording: midway from its background to its loudest hundredth."""
    levels = sorted(min(sample.mm_s) for sample in samples)
    background, loud = background_mm_s(samples), levels[len(levels) * 99 // 100]
    midway = math.sqrt(background * loud)
    return _rounded_down(max(midway, UNMARKED_CONTRAST * background, FAINTEST_MM_S))


def _rounded_down(value: float) -> float:
    """To three figures, which is what someone will copy into a site file."""
    return float(Context(prec=3, rounding=ROUND_DOWN).create_decimal(repr(value)))
