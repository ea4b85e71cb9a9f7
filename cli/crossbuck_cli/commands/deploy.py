"""`crossbuck deploy`: what each host of a real site needs."""

import argparse
from functools import partial
from pathlib import Path

from crossbuck.site.fields import checked_name
from crossbuck.site.load import find_site, findings_in, load_site
from crossbuck_cli import options
from crossbuck_cli.outcome import Outcome, finding_data
from crossbuck_deployment import checks
from crossbuck_deployment.crossing import Choices
from crossbuck_deployment.deploy import FORMATS, deploy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="use the same one for every site of one centre"
    )
    parser.add_argument(
        "--format", choices=FORMATS, default="compose", type=str.lower, help="(compose)"
    )
    parser.add_argument(
        "--host",
        action="append",
        default=[],
        type=_placing,
        metavar="NAME=STATION,...",
        help="run these on another computer than their broker's",
    )
    for option, port, purpose in (
        ("--listen", "8080", "the page's address"),
        ("--metrics", "9201", "where the first station serves metrics; the rest follow"),
    ):
        parser.add_argument(
            option,
            type=options.address,
            default=port,
            metavar="[HOST:]PORT",
            help=f"{purpose} ({port})",
        )
    parser.add_argument(
        "--centre-ca", type=Path, metavar="FILE", help="the CA of a central broker that you have"
    )


def _placing(text: str) -> dict[str, str]:
    host, _, stations = text.partition("=")
    try:
        return {
            checked_name(station.strip()): checked_name(host) for station in stations.split(",")
        }
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"write it like hut=detector,barrier: {error}") from None


def run(args: argparse.Namespace) -> Outcome:
    site = load_site(args.site, also=partial(checks.faults, in_containers=args.format == "compose"))
    elsewhere = {station: host for placing in args.host for station, host in placing.items()}
    choices = Choices(args.listen, args.metrics, elsewhere)
    written = deploy(site, find_site(args.site), args.folder, args.format, choices, args.centre_ca)

    runs = {
        str(path): [program.name for program in host.programs] for path, host in written.items()
    }
    lines = [f"{path}: {', '.join(names)}" for path, names in runs.items()]
    lines.append("Copy each folder to its computer, and follow its README.md.")
    lines.append(f"Keep {args.folder / 'secrets'} here, and keep it safe.")
    if not site.centre:
        lines.append("To report to a centre, add `centre: mqtts://HOST` to the site file.")
    hosts = [{"folder": path, "services": names} for path, names in runs.items()]
    findings = findings_in(args.site, site)
    data = {"site": site.name, "hosts": hosts, "findings": list(map(finding_data, findings))}
    return Outcome("\n".join([*lines, *map(str, findings)]), data)
