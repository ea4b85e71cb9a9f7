"""Analyse two sites. Exits 1 unless docs/safety.md owns up to every unsafe row."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from crossbuck.site import wiring
from crossbuck.site.load import load_site
from crossbuck_simulator.fmea.analysis import Analysis, analyse
from crossbuck_simulator.targets import PIN_FAULTS

ROOT = Path(__file__).parents[1]
PROVED = str(ROOT / "examples" / "proved.yaml")


def unlisted(analysis: Analysis, safety_page: str) -> Iterator[str]:
    text = " ".join(safety_page.lower().split())
    for row in analysis.unsafe:
        if row.unexplained:
            yield f"{row.target} {row.fault} has no listed cause: {row.danger}"
        for cause in row.causes:
            if cause.lower() not in text:
                yield f"{row.target} {row.fault}: docs/safety.md does not list {cause!r}"


def unproved(analysis: Analysis) -> Iterator[str]:
    """What a site with axle counters and read-back must not have."""
    outputs = {pin.name for pin in wiring.pins(analysis.site) if pin.direction == "out"}
    for row in analysis.unsafe:
        must_be_safe = row.fault in PIN_FAULTS or (row.target, row.fault) == (
            "coordinator",
            "rogue",
        )
        comes_on_by_itself = row.fault == "pin-high" and row.target in outputs
        if must_be_safe and not comes_on_by_itself:
            yield f"{row.target} {row.fault} is unsafe: {row.danger}"
    for row in analysis.hidden:
        if row.is_proof:
            yield f"{row.target} {row.fault} is a hidden failure of a proof"


def main() -> int:
    safety_page = (ROOT / "docs" / "safety.md").read_text(encoding="utf-8")
    status = 0
    for name in (PROVED, "half-barrier"):
        analysis = analyse(load_site(name), name, jobs=os.cpu_count() or 1)
        findings = [
            *unlisted(analysis, safety_page),
            *(unproved(analysis) if name == PROVED else ()),
        ]
        print(f"{analysis.site.name}: {analysis.summary}", *findings, sep="\n  ", flush=True)
        status |= bool(findings)
    return status


if __name__ == "__main__":
    sys.exit(main())
