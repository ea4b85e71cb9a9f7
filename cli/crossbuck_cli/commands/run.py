"""`crossbuck run`: real stations."""

import argparse
import logging

from crossbuck.runtime import roles, services, serving
from crossbuck.site.load import findings_in
from crossbuck.vital.names import CAMERA
from crossbuck_cli import hardware, options
from crossbuck_cli.outcome import Outcome

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "--station",
        action="append",
        metavar="NAME",
        help="a station, a radio node, a supply, a role, or `monitor`; "
        "the default is every station and supply",
    )
    options.add_broker(parser)
    options.add_state(parser)
    parser.add_argument(
        "--line-clear",
        action="store_true",
        help="at a first start only: you have seen that every track is empty",
    )
    parser.add_argument(
        "--listen", default="8080", metavar="[HOST:]PORT", help="the page's address (8080)"
    )
    parser.add_argument("--metrics", metavar="[HOST:]PORT", help="serve /metrics there")
    hardware.add_arguments(parser)


def run(args: argparse.Namespace) -> Outcome:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    host = hardware.host_of(hardware.site_of(args), args)
    for finding in findings_in(args.site, host.site):
        log.warning("%s", finding)
    names = roles.chosen(host.site, args.station)
    stand_ins: dict[str, services.Assemble] = {}
    if args.field and CAMERA in names:
        from crossbuck_simulator import painted_camera  # a real station never loads the simulator

        stand_ins[CAMERA] = painted_camera.assemble
    assembled = services.assemble(host, names, stand_ins)
    log.info("running %s of %s", ", ".join(names), host.site.name)
    serving.until_stopped(services.run_all(assembled, args.metrics))
    return Outcome("", {"stations": names})
