"""`crossbuck check`: a site's errors, findings, margins and wiring, or its control tables."""

import argparse

from crossbuck.site.load import findings_in, load_site
from crossbuck_cli import options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome, finding_data
from crossbuck_commissioning import control_tables, site_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "--plans", action="store_true", help="print each station's control table, to check and sign"
    )


def run(args: argparse.Namespace) -> Outcome:
    site = load_site(args.site)
    findings = findings_in(args.site, site)
    data = {"problems": [], **site_report.data(site), "findings": [*map(finding_data, findings)]}
    text = site_report.text(site)
    if getattr(args, "plans", False):
        text, data["plans"] = control_tables.text(site), control_tables.plans(site)
    verdict = "is not safe as it stands" if findings else "has no problems"
    text = "\n\n".join([text, *map(str, findings), f"{site.name} {verdict}."])
    return Outcome(text, data, SAFETY_FINDING if findings else ALL_WELL)
