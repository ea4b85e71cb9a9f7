"""What the checks of one kind of equipment can say."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from crossbuck.files.problems import Faults, Key, Problem
from crossbuck.site.model import Site


@dataclass(frozen=True)
class Finding:
    """A setting that lets a train go unseen.

    Crossings may already run on such a file, and refusing it would put them out of service. So it
    still loads, and each command that puts it to work says what is wrong.
    """

    key: Key
    cause: str
    remedy: str
    file: str | None = None
    line: int | None = None

    @property
    def problem(self) -> Problem:
        return Problem(f"{self.cause}. To mend: {self.remedy}.", self.file, self.line, self.key)

    def __str__(self) -> str:
        return f"UNSAFE: {self.problem}"


class Checks(NamedTuple):
    faults: Callable[[Site], Faults]
    """A site with any of these is refused."""
    findings: Callable[[Site], Iterable[Finding]] = lambda _: ()
    notes: Callable[[Site], Iterable[str]] = lambda _: ()
    """What it asks of the hardware, or cannot do however it is set."""
