"""`crossbuck calibrate`: a geophone threshold from a recording with known trains."""

import argparse
from functools import partial
from pathlib import Path

from crossbuck.files.times import iso
from crossbuck_cli import geophone_options
from crossbuck_cli.outcome import Outcome
from crossbuck_detector.calibration_run import calibrate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    geophone_options.add_arguments(parser)
    parser.add_argument(
        "--trains", metavar="CSV", type=Path, required=True, help="each train's start and end"
    )


def run(args: argparse.Namespace) -> Outcome:
    sensor = partial(geophone_options.sensor, args)
    found = calibrate(args.recording, args.trains, sensor, args.column, args.dates)
    threshold, weakest = found.threshold_mm_s, found.weakest_train_mm_s
    unmarked = [{"start": iso(span.start_s), "end": iso(span.end_s)} for span in found.unmarked]
    lines = [
        f"threshold_mm_s: {threshold:g}",
        f"In {' and '.join(found.columns)}, the weakest train reaches {weakest:g} mm/s,"
        f" {weakest / threshold:.1f} times the threshold."
        f" The background is {found.background_mm_s:g} mm/s.",
        f"Marked trains found: {found.trains_found} of {found.trains_marked}."
        f" Other detections: {len(unmarked)}.",
        *(f"  {span['start']} to {span['end']}" for span in unmarked),
        *found.cautions,
    ]
    return Outcome("\n".join(lines), vars(found) | {"unmarked": unmarked})
