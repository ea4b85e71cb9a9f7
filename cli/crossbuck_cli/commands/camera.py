"""`crossbuck camera`: the station's own classifier, run over files."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from crossbuck.files.problems import BadInput
from crossbuck_camera import extra
from crossbuck_cli import options
from crossbuck_cli.outcome import Outcome

if TYPE_CHECKING:
    from crossbuck_camera.offline.setup import Setup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pictures", metavar="PICTURES", nargs="*", type=Path, help="stills, folders or videos")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--zone", metavar='"X,Y X,Y ..."', help="the danger zone's corners, in pixels")
    where("--lines", metavar='"X,Y X,Y"', nargs="+", help="two lines with the zone between them")
    add("--empty", metavar="DIR", type=Path, help="pictures of the empty crossing")
    add("--model", metavar="FILE", help="an ONNX detector in the YOLO11 or YOLOX layout")
    add(
        "--confidence",
        type=options.between(float, 0.01, 0.99),
        help="from which a box counts (0.5)",
    )
    add("--site", metavar="SITE", help="take whatever is not given from this site's camera")
    options.add_state(parser)
    add("--annotate", metavar="DIR", type=Path, help="write copies with the zone and boxes drawn")
    for label in ("occupied", "clear"):
        add(
            f"--{label}",
            metavar="DIR",
            type=Path,
            nargs="+",
            action="extend",
            default=[],
            help=f"score the camera on pictures that are known to be {label}",
        )


def run(args: argparse.Namespace) -> Outcome:
    if not extra.is_installed():
        raise BadInput(f"the camera needs more packages: {extra.INSTALL}")
    if not (args.pictures or args.occupied or args.clear):
        raise BadInput("give pictures to judge, or --occupied and --clear to score")
    # These need the extra.
    from crossbuck_camera.offline.files import Examiner, files_in
    from crossbuck_cli.camera_report import outcome

    labelled = [(None, args.pictures), ("occupied", args.occupied), ("clear", args.clear)]
    files = [(file, label) for label, paths in labelled for file in files_in(paths)]
    examiner = Examiner(setup_from(args), args.annotate)
    return outcome([frame for file, label in files for frame in examiner.examine(file, label)])


def setup_from(args: argparse.Namespace) -> "Setup":
    from crossbuck_camera.offline.setup import make_setup

    return make_setup(
        site_file=args.site,
        state=args.state,
        corners_text=args.zone,
        lines=args.lines,
        empty=args.empty,
        model_file=args.model,
        confidence=args.confidence,
        copies=args.annotate,
    )
