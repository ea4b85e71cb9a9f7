"""`crossbuck fmea`: every single fault of a site, and what comes of it."""

import argparse
import os
import shlex
import sys
from pathlib import Path

from crossbuck.files.columns import table
from crossbuck.site.agreement import fingerprint
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_cli import options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_simulator.fmea import files, modes
from crossbuck_simulator.fmea.analysis import Analysis, analyse
from crossbuck_simulator.fmea.rows import Row

RESULTS = Path("fmea-results")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="only the targets with this in their names"
    )
    parser.add_argument(
        "--jobs", type=options.between(int, 1, 1024), metavar="N", help="processes (one a core)"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FOLDER",
        help=f"where the page, the CSV and the scenarios are written ({RESULTS}/NAME)",
    )


def run(args: argparse.Namespace) -> Outcome:
    site = load_site(args.site)
    name = args.site if args.site.lower() in BUNDLED else str(Path(args.site).resolve())
    folder = args.out or RESULTS / site.name
    wanted = modes.named(site, args.only)
    files.prepare(folder)
    print(f"Trying {len(wanted)} faults of {site.name}...", file=sys.stderr, flush=True)
    analysis = analyse(site, name, wanted, args.jobs or os.cpu_count() or 1, Progress().show)
    files.save(analysis, folder)
    data = {
        "site": site.name,
        "fingerprint": fingerprint(site),
        "trials": analysis.trials,
        "unsafe": len(analysis.unsafe),
        "hidden": len(analysis.hidden),
        "page": str(folder / files.PAGE),
        "csv": str(folder / files.TABLE),
        "rows": [files.as_data(row) for row in analysis.rows],
    }
    return Outcome(_text(analysis, folder), data, SAFETY_FINDING if analysis.unsafe else ALL_WELL)


class Progress:
    def __init__(self) -> None:
        self._shown = -1

    def show(self, done: int, total: int) -> None:
        is_live = sys.stderr.isatty()
        step = done if is_live else 10 * done // total
        if step > self._shown:
            self._shown = step
            end = "\r" if is_live and done < total else "\n"
            print(f"{done} of {total} trials", end=end, file=sys.stderr, flush=True)


def _text(analysis: Analysis, folder: Path) -> str:
    unsafe, hidden = analysis.unsafe, analysis.hidden
    parts = []
    if hidden:
        kinds: dict[str, list[str]] = {}
        for row in hidden:
            kinds.setdefault(row.target, []).append(row.fault)
        listed = [(target, ", ".join(faults)) for target, faults in kinds.items()]
        parts.append(table(("Hidden", "Faults that raise no alarm"), listed))
    parts += map(_unsafe_text, unsafe)
    written = f"Every row is in {folder / files.PAGE} and {folder / files.TABLE}."
    parts.append(f"{analysis.summary}\n{written}")
    return "\n\n".join(parts)


def _unsafe_text(row: Row) -> str:
    fault = f"{row.fault} with {row.other}" if row.other else row.fault
    return (
        f"UNSAFE {row.target} {fault}: {row.danger}\n"
        f"  Alarm:  {row.alarm or 'None.'}\n"
        f"  Remedy: {row.remedy}\n"
        f"  Replay: crossbuck simulate {shlex.quote(str(row.scenario))}"
    )
