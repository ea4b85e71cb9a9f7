"""`crossbuck deploy`: what each host of a real site needs."""

import argparse
from functools import partial
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.site.fields import checked_name
from crossbuck.site.load import companions, find_site, findings_in, load_site
from crossbuck.site.model import Site
from crossbuck_cli import options
from crossbuck_cli.outcome import Outcome, finding_data
from crossbuck_deployment import checks, compose, folder, systemd
from crossbuck_deployment.centre import Centre
from crossbuck_deployment.crossing import Choices, Crossing
from crossbuck_deployment.program import Files, Host, slug
from crossbuck_deployment.vault import Vault

FORMATS = {"compose": (compose.files, compose.steps), "systemd": (systemd.files, systemd.steps)}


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
    site_file = find_site(args.site)
    site_files = {**companions(site_file), "site.yaml": site_file.read_bytes()}
    try:
        written = _deploy(site, site_files, args)
    except OSError as error:
        place = str(error.filename or args.folder)
        raise BadInput([Problem(f"cannot write here: {error.strerror}", place)]) from None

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


def _deploy(site: Site, site_files: Files, args: argparse.Namespace) -> dict[Path, Host]:
    root: Path = args.folder
    sites = root / "secrets" / "sites"
    vault, centre_vault = Vault(sites / slug(site.name)), Vault(root / "secrets" / "centre")
    elsewhere = {station: host for placing in args.host for station, host in placing.items()}
    crossing = Crossing(site, site_files, vault, Choices(args.listen, args.metrics, elsewhere))
    folder.claim(root)
    centre = Centre(centre_vault, sites)
    if args.centre_ca:
        centre.trust(args.centre_ca)

    hosts = crossing.hosts(centre.admit(site, vault))
    files = {f"{h.name}/{name}": data for h in hosts for name, data in _files(h, args).items()}
    folder.replace(root / "hosts", files, vault.folder / "written")
    written = {root / "hosts" / host.name: host for host in hosts}

    host = centre.host()
    folder.replace(
        root / "centre", _files(host, args) if host else {}, centre_vault.folder / "written"
    )
    return written | {root / "centre": host} if host else written


def _files(host: Host, args: argparse.Namespace) -> Files:
    render, steps = FORMATS[args.format]
    files = render(host) | host.files
    for program in host.programs:
        files |= {f"{program.folder}/{name}": data for name, data in program.files.items()}
    notes = list(host.notes)
    if any(name.startswith("logins/") and ".io" in name for name in files):
        notes.append("Give each station's I/O modules the account in `logins/STATION.io.json`.")
    readme = "\n\n".join([f"# {host.name}", steps(host), *notes])
    return files | {"README.md": f"{readme}\n".encode()}
