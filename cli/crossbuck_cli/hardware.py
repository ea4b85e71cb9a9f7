"""The options that say which computer's pins, ports and folders a command uses."""

import argparse

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import logins, store
from crossbuck.runtime.host import Host
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck_cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", metavar="PATH", help="a serial port in place of the node's own")
    simulated = parser.add_argument_group("simulated pins, as `demo` and `field` use them")
    simulated.add_argument("--field", type=options.address, metavar="[HOST:]PORT")
    simulated.add_argument("--speed", type=options.between(float, 0.1, 50), metavar="X")


def site_of(args: argparse.Namespace) -> Site:
    site = load_site(args.site)
    logins.check()
    if args.field:
        return site.simulated(args.speed or 1)
    if args.speed:
        raise BadInput("--speed exists only with simulated pins")
    if site.pins.driver == "sim":
        raise BadInput([Problem("its pins are simulated: use `crossbuck demo`", args.site)])
    return site


def host_of(site: Site, args: argparse.Namespace) -> Host:
    """From whichever of the options a command has."""
    given = vars(args)
    return Host(
        site,
        site_file=given.get("site", site.name),
        folder=given.get("state") or store.usual_folder(site),
        broker=given.get("broker"),
        port=given.get("port"),
        page=given.get("listen", "8080"),
        line_clear=given.get("line_clear", False),
        field=given.get("field"),
        speed=given.get("speed") or 1,
    )
