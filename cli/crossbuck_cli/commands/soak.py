"""`crossbuck soak`: random trains and faults in virtual time."""

import argparse
import math
import os
import sys
from functools import partial
from pathlib import Path
from typing import get_args

from crossbuck.files.columns import table
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_cli import options
from crossbuck_cli.outcome import ALL_WELL, SAFETY_FINDING, Outcome
from crossbuck_simulator import targets
from crossbuck_simulator.report import Rule, as_data
from crossbuck_simulator.soak import Tally, soak
from crossbuck_simulator.soak_failures import save_failures
from crossbuck_simulator.world import Phase


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_site(parser)
    parser.add_argument(
        "--passages",
        type=options.between(int, 1, 10_000_000),
        default=100,
        metavar="N",
        help="how many trains must cross (100)",
    )
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="it decides all (1)")
    parser.add_argument(
        "--jobs", type=options.between(int, 1, 1024), metavar="N", help="processes (one a core)"
    )
    parser.add_argument(
        "--failures",
        type=Path,
        default=Path("soak-failures"),
        metavar="FOLDER",
        help="where each failure is written as a small scenario (soak-failures)",
    )


def run(args: argparse.Namespace) -> Outcome:
    site = load_site(args.site)
    name = args.site if args.site.lower() in BUNDLED else str(Path(args.site).resolve())
    jobs = args.jobs or os.cpu_count() or 1
    tally = soak(site, name, args.passages, args.seed, jobs, Progress(args.passages).show)
    counts = tally.counts

    warn = partial(print, file=sys.stderr)
    files = save_failures(site, tally.failures, args.seed, args.failures, warn)
    violations = [
        as_data(f.violation) | {"run": f.run, "scenario": files.get(f.run)} for f in tally.failures
    ]
    struck = {
        kind: {phase: tally.struck[kind, phase] for phase in get_args(Phase)}
        for kind in targets.KINDS
    }
    rules = {
        rule: {"in_force": _share(tally.in_force[rule], tally), "tested": _share(times, tally)}
        for rule in get_args(Rule)
        if (times := tally.tested[rule])
    }
    data = {
        **counts,
        "violations": violations,
        "not_survivable": dict(tally.excused),
        "unstopped_share": round(counts["unstopped"] / max(1, counts["passages"]), 4),
        "least_warning_s": _rounded(tally.least_warning_s),
        "faults": struck,
        "rules": rules,
    }
    rows = [(kind, *by_phase.values()) for kind, by_phase in struck.items()]
    lines = [table(("Faults struck", *get_args(Phase)), rows), ""]
    shares = [(rule, *(f"{share:.0%}" for share in each.values())) for rule, each in rules.items()]
    lines += [table(("Share of runs", "in force", "put to the test"), shares), "", *_summary(tally)]
    lines += [f"run {v['run']}: {v['rule']}: {v['detail']}" for v in violations]
    lines += [f"Replay it: crossbuck simulate {file}" for file in files.values() if file]
    failed = violations or counts["passages"] < args.passages
    return Outcome("\n".join(lines), data, SAFETY_FINDING if failed else ALL_WELL)


def _share(runs: int, tally: Tally) -> float:
    return round(runs / tally.counts["runs"], 4)


def _rounded(seconds: float) -> float | None:
    return round(seconds, 2) if math.isfinite(seconds) else None


def _summary(tally: Tally) -> list[str]:
    n = tally.counts
    return [
        f"{n['passages']} of {n['trains']} trains crossed in {n['runs']} runs and "
        f"{n['simulated_s'] / 3600:.1f} simulated hours. {n['trains_left_waiting']} were left "
        "waiting for a person, and the rest turned back or stood behind those.",
        f"Not stopped by a signal: {n['unstopped']} of {n['passages']}, and "
        f"{n['untroubled_unstopped']} of {n['untroubled_passages']} in runs with no fault, "
        "obstacle or order.",
        f"Obstacles hit: {n['obstacles_hit']}.",
        *(f"Not survivable, {cause}: {times}." for cause, times in sorted(tally.excused.items())),
        f"Violations: {len(tally.failures)}.",
    ]


class Progress:
    def __init__(self, passages: int) -> None:
        self._passages = passages
        self._tenths = 0

    def show(self, tally: Tally) -> None:
        done = tally.counts["passages"]
        line = f"{done} of {self._passages} passages, {len(tally.failures)} violations"
        if sys.stderr.isatty():
            print(f"\r{line}", end="\n" * (done == self._passages), file=sys.stderr, flush=True)
        elif (tenths := 10 * done // self._passages) > self._tenths:
            self._tenths = tenths
            print(line, file=sys.stderr, flush=True)
