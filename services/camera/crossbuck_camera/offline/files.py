"""Judging stills and videos for `crossbuck camera`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crossbuck.files.problems import BadInput, Problem
from crossbuck_camera.offline.setup import Setup
from crossbuck_camera.sources.video import read_video
from crossbuck_camera.vision.annotate import annotated
from crossbuck_camera.vision.classifier import Classifier
from crossbuck_camera.vision.pictures import SUFFIXES, Picture, is_still, jpeg, read_picture
from crossbuck_camera.vital.sight import Sight

BROKEN = Sight(verdict="unknown", cause="broken-picture")
COPY_SUFFIX = ".annotated.jpg"


@dataclass(frozen=True)
class Judged:
    file: Path
    label: str | None
    sight: Sight
    evidence: float | None = None
    place: tuple[int, float] | None = None
    """A video's frame number from 0, and its time in seconds."""
    problem: str | None = None


def files_in(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        try:
            path.stat()
        except OSError as error:
            raise BadInput([Problem(error.strerror or "cannot be read", str(path))]) from None
        if not path.is_dir():
            yield path
            continue
        found = [file for file in path.rglob("*") if is_still(file) and not file.is_dir()]
        if not (stills := [file for file in found if not file.name.endswith(COPY_SUFFIX)]):
            raise BadInput([Problem("holds no pictures", str(path))])
        yield from sorted(stills)


class Examiner:
    def __init__(self, setup: Setup, copies: Path | None) -> None:
        self._setup, self._copies = setup, copies
        self._classifier = self._classifier_with(setup.empties)
        self._names: set[str] = set()

    def examine(self, file: Path, label: str | None) -> Iterator[Judged]:
        judge = self._still if file.suffix.lower() in SUFFIXES else self._video
        try:
            for judged, picture in judge(file, label):
                self._copy(judged, picture)
                yield judged
        except BadInput as error:
            yield Judged(file, label, BROKEN, problem=error.problems[0].message)
        except OSError as error:
            message = f"cannot be written to: {error.strerror}"
            raise BadInput([Problem(message, str(self._copies))]) from None

    def _still(self, file: Path, label: str | None) -> Iterator[tuple[Judged, Picture]]:
        picture = read_picture(file)
        # Against itself any picture is clear, which would prove nothing.
        others = [empty for empty in self._setup.empties if not _same(empty, picture)]
        classifier = (
            self._classifier
            if len(others) == len(self._setup.empties)
            else self._classifier_with(others)
        )
        yield Judged(file, label, classifier.judge(picture), classifier.evidence), picture

    def _video(self, file: Path, label: str | None) -> Iterator[tuple[Judged, Picture]]:
        classifier = self._classifier_with(self._setup.empties)
        for number, (at_s, picture) in enumerate(read_video(file)):
            sight = classifier.watch(at_s, picture)
            yield Judged(file, label, sight, classifier.evidence, (number, at_s)), picture

    def _classifier_with(self, empties: list[Picture]) -> Classifier:
        return Classifier(self._setup.zone, empties, self._setup.model, self._setup.frozen_s)

    def _copy(self, judged: Judged, picture: Picture) -> None:
        if not self._copies:
            return
        name = judged.file.stem + (f"-{judged.place[0]:06}" if judged.place else "")
        if name.casefold() in self._names:
            name += f"-{len(self._names)}"
        self._names.add(name.casefold())
        self._copies.mkdir(parents=True, exist_ok=True)
        copy = annotated(picture, self._setup.zone, judged.sight)
        (self._copies / f"{name}{COPY_SUFFIX}").write_bytes(jpeg(copy, quality=90))


def _same(one: Picture, other: Picture) -> bool:
    return np.array_equal(one[::32], other[::32]) and np.array_equal(one, other)
