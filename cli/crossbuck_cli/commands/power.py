"""`crossbuck power`: a site's energy budget, or a charger's capture."""

import argparse
from dataclasses import asdict
from pathlib import Path

from crossbuck.files.columns import table
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck.site.power.keys import PI_W, Supply
from crossbuck_cli.outcome import Outcome
from crossbuck_power.budget import Budget, budget
from crossbuck_power.capture import read_capture
from crossbuck_power.chemistry import depth_of_discharge
from crossbuck_power.sizing import shortfalls, supplies_of

FIGURES = {
    "volts": ("Battery", "{:.2f} V"),
    "charge": ("Charge", "{:.1%}"),
    "load_w": ("Load", "{:.1f} W"),
    "solar_w": ("Solar", "{:.1f} W"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("site", metavar="SITE", nargs="?", help="a bundled site, or a site file")
    what.add_argument(
        "--capture", type=Path, metavar="FILE", help="raw bytes from a VE.Direct port"
    )


def run(args: argparse.Namespace) -> Outcome:
    return _capture(args.capture) if args.capture else _budgets(load_site(args.site))


def _budgets(site: Site) -> Outcome:
    supplies = supplies_of(site)
    stations, rows = [], []
    notes: list[str] = []
    for name, supply in supplies.items():
        found = budget(supply)
        with_pi = budget(supply, supply.add_pi_w) if supply.add_pi_w else None
        stations.append(
            {"name": name, "feeds": supply.stations, **asdict(found)}
            | {"dark_days": supply.dark_days, "with_pi": with_pi and asdict(with_pi)}
            | {"depth_of_discharge": depth_of_discharge(supply.battery)}
        )
        rows.append(_row(name, supply, found))
        if with_pi:
            rows.append(_row("  with a Pi", supply, with_pi))
        notes += shortfalls(name, supply, found)
    notes += dict.fromkeys(map(_basis, supplies.values()))
    if not site.power:
        notes.append(
            f"{site.name} has no power section, so this is for a {PI_W:g} W Pi at each place and "
            "nothing else. Add one that lists the lamps, arms and sensors too."
        )
    heading = ("Supply", "A day", "Least battery", "Recommended battery", "Recommended panel")
    return Outcome(
        "\n".join([table(heading, rows), "", *notes]), {"stations": stations, "notes": notes}
    )


def _row(name: str, supply: Supply, found: Budget) -> tuple[str, ...]:
    return (
        name,
        f"{found.wh_per_day:.1f} Wh",
        f"{found.battery_mah_minimum:,} mAh",
        f"{found.battery_ah_recommended} Ah at {supply.battery.volts} V",
        f"{found.panel_w_recommended} W",
    )


def _basis(supply: Supply) -> str:
    return (
        f"The least battery is empty after one day. The recommended one lasts {supply.dark_days:g} "
        f"days without sun on {depth_of_discharge(supply.battery):.0%} of its charge, and the "
        f"panel refills it in {supply.refill_days:g} days of {supply.sun_hours:g} hours' sun."
    )


def _capture(path: Path) -> Outcome:
    capture = read_capture(path)
    figures = {
        name: {"least": round(s.least, 3), "mean": round(s.mean, 3), "most": round(s.most, 3)}
        for name, s in capture.figures.items()
    }
    rows = [
        (title, *map(form.format, figures[name].values()))
        for name, (title, form) in FIGURES.items()
        if name in figures
    ]
    lines = [table(("Figure", "Least", "Mean", "Most"), rows), ""] if rows else []
    lines.append(f"Valid blocks: {capture.blocks}. Broken: {capture.broken_blocks}.")
    return Outcome("\n".join(lines), asdict(capture) | {"figures": figures})
