"""The newest picture from a source, whatever becomes of the thread that reads it."""

import logging
import re
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from crossbuck_camera.sources.folder import Folder
from crossbuck_camera.sources.lazy_frames import LazyFrame, LazyFrames, SourceFailed
from crossbuck_camera.vision.pictures import Picture

log = logging.getLogger(__name__)

RETRY_S = 1
MOST_HUNG_READERS = 8


@dataclass(frozen=True)
class Frame:
    at_s: float
    """`time.monotonic()` when it was captured."""
    picture: Picture


def without_secrets(source: str) -> str:
    """Cameras take a password before the host, in the query and even in the path."""
    scheme, found, rest = source.partition("://")
    if not found:
        return source
    host = re.split(r"[/?#]", rest.rpartition("@")[2])[0]
    # An @ after the host leaves it in doubt which part is the host.
    return f"{scheme}://{'...' if re.search(r'[/?#].*@', rest) else host}"


class Feed:
    def __init__(self, source: str, patience_s: float = 5) -> None:
        self.name = without_secrets(source)
        self.trouble: str | None = None
        """Why there are no pictures, if that is known. It never holds a password."""
        self._source = source
        self._folder = Folder(Path(source))
        self._has_played = False
        self._patience_s = patience_s
        self._newest: LazyFrame | None = None
        self._arrived = threading.Condition()
        self._closed = threading.Event()
        self._reader: threading.Thread | None = None
        self._heard_s = 0.0
        self._supervisor = threading.Thread(target=self._supervise, daemon=True)

    def __enter__(self) -> Self:
        self._supervisor.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        with self._arrived:
            self._arrived.notify_all()
        self._supervisor.join()
        reader, self._reader = self._reader, None
        if reader:
            reader.join(RETRY_S)

    def take(self, timeout_s: float) -> Frame | None:
        """A frame that has not been given before, or None if none comes in time."""
        with self._arrived:
            self._arrived.wait_for(lambda: self._newest or self._closed.is_set(), timeout_s)
            frame, self._newest = self._newest, None
        try:
            return Frame(frame[0], frame[1]()) if frame else None
        except Exception as error:
            self._report(_reason(error))
            return None

    def _supervise(self) -> None:
        """A read cannot be interrupted, so a hung reader is left behind and another started."""
        readers: list[threading.Thread] = []
        while not self._closed.is_set():
            readers = [reader for reader in readers if reader.is_alive()]
            hung = time.monotonic() - self._heard_s > 2 * self._patience_s + RETRY_S
            if (hung or not readers) and len(readers) < MOST_HUNG_READERS:
                if readers:
                    self._report("a read has hung")
                self._heard_s = time.monotonic()
                self._reader = threading.Thread(target=self._read, daemon=True)
                readers.append(self._reader)
                self._reader.start()
            self._closed.wait(self._patience_s / 10)

    def _read(self) -> None:
        while self._wanted():
            try:
                for frame in self._open():
                    if not self._wanted():
                        return
                    self._heard_s = time.monotonic()
                    if frame:
                        self._serve(frame)
            except Exception as error:  # Whatever a driver throws, the answer is to try again.
                self._report(_reason(error))
            self._closed.wait(RETRY_S)
            if self._wanted():
                self._heard_s = time.monotonic()

    def _wanted(self) -> bool:
        return self._reader is threading.current_thread() and not self._closed.is_set()

    def _open(self) -> LazyFrames:
        if "://" not in self._source and Path(self._source).is_dir():
            return self._folder.frames()
        if "://" not in self._source and Path(self._source).is_file():
            if self._has_played:
                raise SourceFailed("the video broke off, and is not played again")
            self._has_played = True
            log.warning("%s is a recording, and shows nothing of the crossing now", self.name)
        from crossbuck_camera.sources import video  # FFmpeg is large, and a folder needs none.

        return video.frames(self._source, self._patience_s)

    def _serve(self, frame: LazyFrame) -> None:
        with self._arrived:
            self._newest = frame
            self._arrived.notify_all()
        if self.trouble:
            self.trouble = None
            log.info("%s gives pictures again", self.name)

    def _report(self, trouble: str) -> None:
        if trouble != self.trouble:
            log.warning("%s: %s", self.name, trouble)
        self.trouble = trouble


def _reason(error: Exception) -> str:
    """FFmpeg's full message quotes the URL, password and all."""
    if isinstance(error, SourceFailed):
        return str(error)
    return getattr(error, "strerror", None) or type(error).__name__
