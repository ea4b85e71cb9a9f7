"""Pictures as a camera drops them into a folder, or into its dated subfolders."""

import logging
import os
import time
from contextlib import suppress
from pathlib import Path

from crossbuck.files.problems import BadInput
from crossbuck_camera.sources.lazy_frames import LazyFrame, LazyFrames, SourceFailed
from crossbuck_camera.vision.pictures import SUFFIXES, read_picture

log = logging.getLogger(__name__)

LOOK_EVERY_S = 0.05
MOST_FILES = 20_000
MOST_TRIES = 3

Stamp = tuple[int, int]
"""When a file was written, and its size. Renaming it changes neither."""


class Folder:
    """It outlives a failure, so that a folder which comes back cannot turn time back."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._served: Stamp = (0, 0)
        self._is_skipping = False

    def frames(self) -> LazyFrames:
        """What is there at the start is of unknown age, and is never served."""
        looked_s, known = time.monotonic(), set(_listing(self._path).values())
        # A stray file with a date in the future must not silence the camera.
        date_ns = time.time_ns()  # noqa: TID251 (files carry only the date)
        past = [stamp for stamp in known if stamp[0] <= date_ns]
        self._served = max([self._served, *past])
        while True:
            # A long listing is given a long rest, so that looking takes a fifth of a core at most.
            time.sleep(LOOK_EVERY_S + min(1, 4 * (time.monotonic() - looked_s)))
            before_s, looked_s, listing = looked_s, time.monotonic(), _listing(self._path)
            new = [(stamp, name) for name, stamp in listing.items() if stamp not in known]
            known = set(listing.values())
            yield self._first_whole(sorted(new, reverse=True)[:MOST_TRIES], before_s)

    def _first_whole(self, files: list[tuple[Stamp, str]], at_s: float) -> LazyFrame | None:
        """One that is still being written will change again, and be tried again."""
        for stamp, name in files:
            if stamp[0] < self._served[0] or stamp == self._served:
                if not self._is_skipping:
                    log.warning("%s is no newer than the last picture, and is skipped", name)
                self._is_skipping = True
                return None
            with suppress(BadInput):
                picture = read_picture(name)
                self._served, self._is_skipping = stamp, False
                return at_s, picture.view
        return None


def _listing(folder: Path) -> dict[str, Stamp]:
    if not folder.is_dir():
        raise SourceFailed("the folder has gone")
    listing = {}
    for parent, _, names in os.walk(folder):
        for name in names:
            if name[name.rfind(".") :].lower() in SUFFIXES and not name.startswith("."):
                with suppress(OSError):
                    stat = os.lstat(path := f"{parent}/{name}")
                    listing[path] = stat.st_mtime_ns, stat.st_size
        if len(listing) > MOST_FILES:
            raise SourceFailed(f"the folder holds more than {MOST_FILES} pictures")
    return listing
