"""A whole calibration: from a recording and its marked trains to a threshold, tried on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.text import refusal, refuse_any
from crossbuck.files.times import DateOrder, iso
from crossbuck.site.sensors.geophones import Geophones
from crossbuck_detector import calibration
from crossbuck_detector.playback import Sample, Span, find_trains, usual_interval_s
from crossbuck_detector.recording import Recording, read_recording, read_trains

ENOUGH_TRAINS = 10


@dataclass(frozen=True)
class Calibrated:
    threshold_mm_s: float
    weakest_train_mm_s: float
    background_mm_s: float
    trains_marked: int
    trains_found: int
    unmarked: list[Span]
    """What the threshold finds where no train was marked."""
    cautions: list[str]
    columns: Sequence[str]


def calibrate(
    recording_file: Path,
    trains_file: Path,
    make_sensor: Callable[[int, float], Geophones],
    columns: Sequence[str] = (),
    dates: DateOrder | None = None,
) -> Calibrated:
    """`make_sensor` takes a number of heads and a threshold."""
    recording, marked = _read_both(recording_file, trains_file, columns, dates)
    samples, heads = recording.samples, len(recording.columns)
    trains = _recorded(trains_file, marked, samples)
    interval_s = usual_interval_s(samples)
    trial = make_sensor(heads, calibration.FAINTEST_MM_S)
    levels = {
        line: calibration.train_level_mm_s(calibration.during(samples, span), trial, interval_s)
        for line, span in trains.items()
    }
    background = calibration.background_mm_s(samples, list(trains.values()))
    _refuse_faint_trains(trains_file, levels, background)

    weakest = min(levels.values())
    threshold = calibration.threshold_mm_s(weakest, background)
    detected = find_trains(samples, make_sensor(heads, threshold), interval_s)
    return Calibrated(
        threshold_mm_s=threshold,
        weakest_train_mm_s=weakest,
        background_mm_s=background,
        trains_marked=len(trains),
        trains_found=sum(any(map(train.overlaps, detected)) for train in trains.values()),
        unmarked=[span for span in detected if not any(map(span.overlaps, marked.values()))],
        cautions=_cautions(marked, trains, weakest / threshold),
        columns=recording.columns,
    )


def _read_both(
    recording_file: Path, trains_file: Path, columns: Sequence[str], dates: DateOrder | None
) -> tuple[Recording, dict[int, Span]]:
    """Errors in one file do not hide those in the other."""
    problems = []
    try:
        recording = read_recording(recording_file, columns, dates)
    except BadInput as error:
        problems += error.problems
    try:
        marked = read_trains(trains_file, dates)
    except BadInput as error:
        problems += error.problems
    if problems:
        raise BadInput(problems)
    return recording, marked


def _recorded(path: Path, marked: dict[int, Span], samples: Sequence[Sample]) -> dict[int, Span]:
    trains = {line: span for line, span in marked.items() if calibration.during(samples, span)}
    if not trains:
        extent = f"{iso(samples[0].at_s)} to {iso(samples[-1].at_s)}"
        raise refusal(path, f"no train falls in the recording, which runs from {extent}")
    return trains


def _refuse_faint_trains(path: Path, levels: dict[int, float], background: float) -> None:
    least = max(calibration.LEAST_CONTRAST * background, calibration.FAINTEST_MM_S)
    refuse_any(
        Problem(
            f"this train reaches {level:g} mm/s, too near the background of {background:g} mm/s:"
            " check its times and their zone, or move the geophones nearer the track",
            str(path),
            line,
        )
        for line, level in levels.items()
        if level < least
    )


def _cautions(marked: dict[int, Span], trains: dict[int, Span], margin: float) -> list[str]:
    cautions = [
        f"The train on line {line} is left out: nothing was recorded while it passed."
        for line in marked
        if line not in trains
    ]
    if margin < calibration.MARGIN:
        cautions.append("The background leaves little room for a weaker train.")
    if len(trains) < ENOUGH_TRAINS:
        cautions.append(f"Record {ENOUGH_TRAINS} trains or more, with the lightest and slowest.")
    return cautions
