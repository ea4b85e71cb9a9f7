"""A locking sheet as plain data. What its entries mean is left to those who evaluate it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

MOST_LEVERS = 200

End = Literal["normal", "reversed"]
Column = Literal["released_by", "locks", "locks_both_ways"]
COLUMNS: tuple[Column, ...] = ("released_by", "locks", "locks_both_ways")


@dataclass(frozen=True)
class Condition:
    lever: int
    end: End

    def __str__(self) -> str:
        return f"w{self.lever}{self.end[0].upper()}"


@dataclass(frozen=True)
class Term:
    """One entry of a cell, such as `6` or `6w5R`. It applies while all its conditions hold."""

    lever: int
    when: tuple[Condition, ...] = ()

    def __str__(self) -> str:
        return f"{self.lever}{''.join(map(str, self.when))}"


@dataclass(frozen=True)
class Lever:
    number: int
    name: str = ""
    kind: str = ""
    """In lower case, such as "signal", "points" or "spare"."""
    released_by: tuple[Term, ...] = ()
    locks: tuple[Term, ...] = ()
    locks_both_ways: tuple[Term, ...] = ()
    line: int = field(default=0, compare=False)

    def __str__(self) -> str:
        return f"{self.number} ({self.name})" if self.name else str(self.number)

    @property
    def terms(self) -> list[tuple[Column, Term]]:
        return [(column, term) for column in COLUMNS for term in getattr(self, column)]


@dataclass(frozen=True)
class Sheet:
    rows: tuple[Lever, ...]
    file: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", tuple(sorted(self.rows, key=lambda row: row.number)))

    @cached_property
    def levers(self) -> Mapping[int, Lever]:
        """By number, in order."""
        return {row.number: row for row in self.rows}

    def label(self, number: int) -> str:
        """A lever as a person knows it, such as `2 (Down home)`."""
        return str(self.levers.get(number, f"{number} (not on the sheet)"))
