"""The options that `calibrate` and `detect` share."""

import argparse
from pathlib import Path
from typing import get_args

from pydantic import ValidationError

from crossbuck.files.complaints import complaint
from crossbuck.files.problems import BadInput, Problem
from crossbuck.files.times import DateOrder
from crossbuck.site.sensors.geophones import Geophones

OPTIONS = {"threshold_mm_s": "--threshold", "confirm_s": "--confirm", "gap_s": "--gap"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", metavar="CSV", type=Path, help="times and levels in mm/s")
    for name in ("confirm_s", "gap_s"):
        field = Geophones.model_fields[name]
        parser.add_argument(
            OPTIONS[name],
            metavar="SECONDS",
            type=float,
            default=field.default,
            help=f"{field.description} (default: %(default)s)",
        )
    parser.add_argument(
        "--column",
        metavar="NAME",
        action="append",
        default=[],
        help="a sensor column to read; give it twice for a pair",
    )
    parser.add_argument(
        "--dates", choices=get_args(DateOrder), help="how to read a date such as 01/02/2024"
    )


def sensor(args: argparse.Namespace, heads: int, threshold_mm_s: float) -> Geophones:
    """The sensor that a site file would describe with these settings."""
    try:
        return Geophones(
            type="geophones",
            at_m=0,
            heads=heads,
            threshold_mm_s=threshold_mm_s,
            confirm_s=args.confirm,
            gap_s=args.gap,
        )
    except ValidationError as error:
        problems = [Problem(complaint(e), key=(OPTIONS[str(e["loc"][0])],)) for e in error.errors()]
        raise BadInput(problems) from None
