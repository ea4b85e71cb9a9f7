"""`crossbuck levers`: a locking sheet's reachable states, and its faults."""

import argparse
from pathlib import Path

from crossbuck.files.columns import table
from crossbuck.files.problems import Problem
from crossbuck.site.lever_frame import sheet_faults
from crossbuck.site.lever_frame.sheet_reading import read_sheet
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome, as_data
from crossbuck_lever_frame.analysis.explore import MOST_STATES, Exploration, explore

MOST_PRINTED = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sheet", metavar="SHEET", type=Path, help="a locking sheet, as CSV")


def run(args: argparse.Namespace) -> Outcome:
    sheet = read_sheet(args.sheet)
    found = explore(sheet)
    problems = sorted([*sheet_faults.problems(sheet), *found.problems], key=lambda p: p.line or 0)
    levers = [(row.number, row.kind, row.name) for row in sheet.rows]
    states = [(_cell(state.reversed), _cell(state.free)) for state in found.states[:MOST_PRINTED]]
    paragraphs = [
        table(("Lever", "Kind", "Name"), levers),
        table(("Reversed", "Free to move"), states),
        "\n".join([_summary(found), *_verdict(found, problems)]),
    ]
    data = {
        "levers": [{"number": n, "name": name, "kind": kind} for n, kind, name in levers],
        "states": [state._asdict() for state in found.states],
        "state_count": found.count,
        "complete": found.complete,
        "unchecked": found.unchecked,
        "problems": [as_data(problem) for problem in problems],
    }
    return Outcome("\n\n".join(paragraphs), data, SAFETY_FINDING if problems else ALL_WELL)


def _summary(found: Exploration) -> str:
    count = "1 reachable state" if found.count == 1 else f"{found.count or 0:,} reachable states"
    if found.complete:
        cut = f" The first {MOST_PRINTED} are above, and --json lists them all."
        return f"{count}.{cut if len(found.states) > MOST_PRINTED else ''}"
    cut = f"so only the first {len(found.states)} are listed"
    if found.count:
        return f"{count}. That is over the limit of {MOST_STATES:,}, {cut}."
    return (
        f"The search stopped at its limit ({MOST_STATES:,} states, or fewer in a large frame), "
        f"{cut}.\nThe states were not counted, and the levers were checked one at a time."
    )


def _verdict(found: Exploration, problems: list[Problem]) -> list[str]:
    lines = [*(f"Not checked: {doubt}." for doubt in found.unchecked), *map(str, problems)]
    if len(lines) > MOST_PRINTED:
        lines[MOST_PRINTED:] = [f"There are {len(problems):,} faults, and --json lists them all."]
    return lines or ["No faults: every lever can be pulled, and every state has a way back."]


def _cell(levers: list[int]) -> str:
    return " ".join(map(str, levers)) or "none"
