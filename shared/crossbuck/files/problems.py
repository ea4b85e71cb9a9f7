"""What is wrong with a user's input, in a form that a command can print."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

Key = tuple[str | int, ...]
"""The way to a value in a nested file, such as ("signals", "west", "distance_m")."""
Faults = Iterator[tuple[Key, str]]


@dataclass(frozen=True)
class Problem:
    message: str
    file: str | None = None
    line: int | None = None
    key: Key = ()

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        key = ".".join(str(part) for part in self.key)
        return ": ".join(part for part in (place, key, self.message) if part)


class BadInput(Exception):
    """Everything that is wrong with an input, so that a user can mend it in one go."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(str(problem) for problem in self.problems))
