"""The passive markers that tell a train stop where it is."""

from typing import NamedTuple

from crossbuck.site.model import Site
from crossbuck.site.train_stop.keys import TAGS_APART_M

TAGS_FOR_AN_APPROACH = 100


class Tag(NamedTuple):
    signal: str
    before_m: float
    """How far before that signal it lies."""
    partner: int
    """The number of its marker's other tag."""


def tags(site: Site) -> dict[int, Tag]:
    """By number: the hundreds name the approach, and the rest count outwards from its home."""
    found = {}
    markers_m = sorted(site.train_stop.markers_m) if site.train_stop else []
    for name, signal in site.signals.items():
        first = (2 * signal.track - (signal.side == "west")) * TAGS_FOR_AN_APPROACH + 1
        for index, before_m in enumerate(markers_m if signal.type == "home" else ()):
            inner, outer = first + 2 * index, first + 2 * index + 1
            found[inner] = Tag(name, before_m, outer)
            found[outer] = Tag(name, before_m + TAGS_APART_M, inner)
    return found
