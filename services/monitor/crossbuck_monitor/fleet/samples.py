"""Which of a site's samples the centre passes on. One bad line would spoil a whole scrape."""

import re
import sys
from collections.abc import Iterable
from functools import lru_cache

from crossbuck.runtime.metrics import FAMILIES, Sample

MOST_LABELS = 5
LONGEST_LABEL = 64
SITES_OWN = FAMILIES.keys() - {"site_up", "site_heard_timestamp_seconds"}
PROMETHEUS_OWN = {"job", "instance"}


def vetted(site: str, samples: Iterable[tuple[str, dict[str, str], float]]) -> list[Sample]:
    """Each known series once, under the name of the site that sent it."""
    found = {}
    for name, labels, value in samples:
        # What is too long must not even be a key of the cache.
        is_short = all(len(text) <= LONGEST_LABEL for pair in labels.items() for text in pair)
        if name in SITES_OWN and len(labels) <= MOST_LABELS and is_short:
            pairs = _pairs(tuple(pair for pair in labels.items() if pair[0] != "site"))
            if pairs is not None:
                found[name, pairs] = Sample(sys.intern(name), dict(pairs, site=site), value)
    return list(found.values())


Pairs = tuple[tuple[str, str], ...]


@lru_cache(maxsize=4096)  # sites are much alike, so they share both the work and the strings
def _pairs(pairs: Pairs) -> Pairs | None:
    if all(_is_label(*pair) for pair in pairs):
        return tuple(sorted(pair for pair in pairs if pair[1]))  # an empty label is no label
    return None


def _is_label(key: str, text: str) -> bool:
    well_named = re.fullmatch("[a-z][a-z0-9_]{0,31}", key) and key not in PROMETHEUS_OWN
    return bool(well_named) and text.isprintable()
