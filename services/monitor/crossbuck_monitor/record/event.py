"""One line of the record."""

from typing import NamedTuple

from pydantic import Field

from crossbuck.vital.messages import Frozen

LONGEST_WORD = 80
LONGEST_TEXT = 300
LARGEST_NUMBER = 2**63 - 1
LAST_DATE = 253_402_000_000
"""Late in the year 9999, after which a date cannot be written."""


class Event(Frozen):
    seq: int = Field(ge=1, le=LARGEST_NUMBER)
    """From 1, with no gaps, and never reused within one record. Order by this."""
    at: float = Field(ge=0, le=LAST_DATE)
    """Unix seconds on the monitor's wall clock, which may step."""
    station: str = Field(max_length=LONGEST_WORD)
    what: str = Field(max_length=LONGEST_WORD)
    subject: str = Field("", max_length=LONGEST_TEXT)
    """Which one: a signal's name, an order, or an alarm's words."""
    state: str = Field(max_length=LONGEST_WORD)
    detail: str = Field("", max_length=LONGEST_TEXT)
    passage: int | None = Field(None, ge=1, le=LARGEST_NUMBER)
    into_s: float | None = None
    """How far into its passage it came, on a clock that never steps."""


class Draft(NamedTuple):
    """An event that waits for the database to number it and its passage."""

    at: float
    station: str
    what: str
    subject: str
    state: str
    detail: str = ""
    began_s: float | None = None
    """When its passage began. Each new value gets the next passage number."""
    into_s: float | None = None


def one_line(text: str, longest: int) -> str:
    """Text that fits its column, and cannot steer a terminal."""
    text = "".join(letter if letter.isprintable() else " " for letter in text[: longest + 1])
    return text if len(text) <= longest else text[: longest - 1] + "…"
