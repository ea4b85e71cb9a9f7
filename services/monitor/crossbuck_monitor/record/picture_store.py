"""The record's pictures, as files. Every call waits for the disk, and may raise OSError.

A picture ages by the monotonic clock, so a step of the date neither deletes it early nor keeps it
late. The date is trusted only for the time that the monitor was stopped.
"""

import re
from pathlib import Path
from typing import Literal

from pydantic import NonNegativeFloat, ValidationError

from crossbuck.runtime import store
from crossbuck.vital.messages import Frozen
from crossbuck.vital.wire import Ignored
from crossbuck_camera import picture_message
from crossbuck_camera.picture_message import ID_PATTERN, Shown

MOST_PICTURES = 500
LARGEST_BYTES = 64 * 2**20
DAY_S = 86_400
CAPTION = {"version", "boot", "clock_ms", "size", "sight", "setup"}


class Ages(Frozen):
    version: Literal[1] = 1
    at: float
    """The date at which the pictures had these ages."""
    ages_s: dict[str, NonNegativeFloat]


class PictureStore:
    def __init__(self, state_folder: Path, keep_days: float) -> None:
        self._folder = state_folder / "pictures"
        self._ages_file = self._folder / "ages.json"
        self._keep_s = keep_days * DAY_S
        self._taken_s: dict[str, float] = {}

    def keep(self, now_s: float, date: float, shown: Shown) -> None:
        self.tend(now_s, date)
        caption = shown.caption.model_dump_json(include=CAPTION)
        store.save(self._folder / f"{shown.id}.json", caption.encode())
        store.save(self._folder / f"{shown.id}.jpg", shown.jpeg)
        self._taken_s[shown.id] = now_s
        self.tend(now_s, date)

    def find(self, now_s: float, name: str) -> Shown | None:
        if name not in self._taken_s or now_s - self._taken_s[name] >= self._keep_s:
            return None
        try:
            parts = [(self._folder / f"{name}.{kind}").read_bytes() for kind in ("json", "jpg")]
            return picture_message.decode(parts[0].strip() + b"\n" + parts[1])
        except (FileNotFoundError, Ignored):
            return None

    def tend(self, now_s: float, date: float) -> None:
        """Delete what is too old or too much, and write down the ages of the rest."""
        files = [path for path in self._folder.glob("*") if re.fullmatch(ID_PATTERN, path.stem)]
        if not files:
            return
        pictures = {path.stem: path.stat() for path in files if path.suffix == ".jpg"}
        if strangers := pictures.keys() - self._taken_s.keys():
            ages = self._stored_ages(date)
            for name in strangers:
                age_s = ages.get(name, max(0, date - pictures[name].st_mtime))
                self._taken_s[name] = now_s - age_s
        kept: dict[str, float] = {}
        used_bytes = 0
        for name in sorted(pictures, key=self._taken_s.__getitem__, reverse=True)[:MOST_PICTURES]:
            used_bytes += pictures[name].st_size
            if used_bytes <= LARGEST_BYTES and now_s - self._taken_s[name] < self._keep_s:
                kept[name] = self._taken_s[name]
        self._taken_s = kept
        for path in files:
            if path.stem not in kept:
                path.unlink(missing_ok=True)
        now = Ages(at=date, ages_s={name: round(now_s - at_s, 3) for name, at_s in kept.items()})
        store.save(self._ages_file, now.model_dump_json().encode())

    def _stored_ages(self, date: float) -> dict[str, float]:
        try:
            stored = Ages.model_validate_json(self._ages_file.read_bytes())
        except (FileNotFoundError, ValidationError):
            return {}
        return {name: age_s + max(0, date - stored.at) for name, age_s in stored.ages_s.items()}
