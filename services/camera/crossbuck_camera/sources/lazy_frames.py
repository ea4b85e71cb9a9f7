"""What a reader gives its feed."""

from collections.abc import Callable, Iterator

from crossbuck_camera.vision.pictures import Picture

LazyFrame = tuple[float, Callable[[], Picture]]
"""When a picture was taken, and how to get it. Most are dropped before anyone asks."""
LazyFrames = Iterator[LazyFrame | None]
"""A reader gives None to show that it is alive with nothing to serve."""


class SourceFailed(Exception):
    """In the reader's own words, which are safe to show."""
