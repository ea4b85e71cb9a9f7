"""What a command has to say."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from crossbuck.files.problems import Problem

if TYPE_CHECKING:
    from crossbuck.site.finding import Finding

ALL_WELL = 0
SAFETY_FINDING = 1
BAD_INPUT = 2


@dataclass(frozen=True)
class Outcome:
    text: str
    """For people."""
    data: Mapping[str, object]
    """For `--json`."""
    status: int = ALL_WELL


def as_data(problem: Problem) -> dict[str, object]:
    key = ".".join(str(part) for part in problem.key)
    return {"file": problem.file, "line": problem.line, "key": key, "message": problem.message}


def finding_data(finding: "Finding") -> dict[str, object]:
    return as_data(finding.problem) | {"cause": finding.cause, "remedy": finding.remedy}
