"""`crossbuck calibrate`: a geophone threshold from a recording with known trains."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.text import refusal, refuse_any
from crossbuck.files.times import iso
from crossbuck_cli import geophone_options
from crossbuck_cli.outcome import Outcome
from crossbuck_detector import calibration
from crossbuck_detector.playback import Sample, Span, find_trains, usual_interval_s
from crossbuck_detector.recording import Recording, read_recording, read_trains

ENOUGH_TRAINS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    geophone_options.add_arguments(parser)
    parser.add_argument(
        "--trains", metavar="CSV", type=Path, required=True, help="each train's start and end"
    )


def run(args: argparse.Namespace) -> Outcome:
    recording, marked = _read_both(args)
    samples, heads = recording.samples, len(recording.columns)
    trains = _recorded(args.trains, marked, samples)
    interval_s = usual_interval_s(samples)
    trial = geophone_options.sensor(args, heads, calibration.FAINTEST_MM_S)
    levels = {
        line: calibration.train_level_mm_s(calibration.during(samples, span), trial, interval_s)
        for line, span in trains.items()
    }
    background = calibration.background_mm_s(samples, list(trains.values()))
    _refuse_faint_trains(args.trains, levels, background)

    weakest = min(levels.values())
    threshold = calibration.threshold_mm_s(weakest, background)
    detected = find_trains(samples, geophone_options.sensor(args, heads, threshold), interval_s)
    found = sum(any(map(train.overlaps, detected)) for train in trains.values())
    unmarked = [span for span in detected if not any(map(span.overlaps, marked.values()))]
    cautions = _cautions(marked, trains, weakest / threshold)
    lines = [
        f"threshold_mm_s: {threshold:g}",
        f"In {' and '.join(recording.columns)}, the weakest train reaches {weakest:g} mm/s,"
        f" {weakest / threshold:.1f} times the threshold. The background is {background:g} mm/s.",
        f"Marked trains found: {found} of {len(trains)}. Other detections: {len(unmarked)}.",
        *(f"  {iso(span.start_s)} to {iso(span.end_s)}" for span in unmarked),
        *cautions,
    ]
    data = {
        "threshold_mm_s": threshold,
        "weakest_train_mm_s": weakest,
        "background_mm_s": background,
        "trains_marked": len(trains),
        "trains_found": found,
        "unmarked": [{"start": iso(span.start_s), "end": iso(span.end_s)} for span in unmarked],
        "cautions": cautions,
        "columns": recording.columns,
    }
    return Outcome("\n".join(lines), data)


def _read_both(args: argparse.Namespace) -> tuple[Recording, dict[int, Span]]:
    """Errors in one file do not hide those in the other."""
    problems = []
    try:
        recording = read_recording(args.recording, args.column, args.dates)
    except BadInput as error:
        problems += error.problems
    try:
        marked = read_trains(args.trains, args.dates)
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
