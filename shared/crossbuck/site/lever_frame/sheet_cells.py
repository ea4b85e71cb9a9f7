"""The cells of a locking sheet, and what spreadsheets do to them."""

import re
import unicodedata
from collections.abc import Collection

from crossbuck.files.text import quoted
from crossbuck.vital.locking_sheet import Condition, Term

HIGHEST_NUMBER = 9999
MOST_CONDITIONS = 8
NOTHING = {"", "-", "\N{EN DASH}", "\N{EM DASH}", "none", "nil"}

WHOLE = re.compile(r"(\d{1,9})(?:[.,]0*)?")
DECIMAL = re.compile(r"(\d{1,4})\.(\d{1,4})")
CONDITION = re.compile(r"(\d{1,9}) ?(r(?:eversed?)?|n(?:ormal)?)(?![a-vx-z])")
TERM = re.compile(
    rf"\(?(?P<lever>\d{{1,9}})(?!\d)"
    rf"(?P<when> ?w(?:hen)? ?{CONDITION.pattern}(?: ?(?:w(?:hen)?|&|and) ?{CONDITION.pattern})*)?"
    r"\)?(?:[ ,;]+|$)"
)
DATE = re.compile(
    r"\d+[-/.] ?\d+[-/.] ?\d+\.?( .*|t.*)?|\d+[-/]\d+"
    r"|(\d+[-/. ]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/., \d]*"
    r"|\d\d?[-/.] ?[^\d\s]{3,}[-/. \d]*|\d+:\d\d.*"
)
AS_TEXT = "format the column as text, and type the levers again with spaces between them"


def lever_number(cell: str) -> int:
    """Raises `ValueError`, in words for the user."""
    whole = WHOLE.fullmatch(_plain(cell))
    if not whole or not 1 <= int(whole[1]) <= HIGHEST_NUMBER:
        raise ValueError(f"{quoted(cell)} is not a lever's number, from 1 to {HIGHEST_NUMBER}")
    return int(whole[1])


def terms(cell: str, levers: Collection[int]) -> tuple[Term, ...]:
    """Raises `ValueError`, in words for the user."""
    text = _plain(cell)
    if text in NOTHING:
        return ()
    if whole := WHOLE.fullmatch(text):
        text = whole[1]
    elif decimal := DECIMAL.fullmatch(text):
        text = f"{decimal[1]} {_after_the_point(cell, decimal[2], levers)}"
    found, at = [], 0
    while at < len(text):
        entry = TERM.match(text, at)
        if not entry:
            raise ValueError(_unreadable(cell, text, text[at:]))
        when = dict.fromkeys(
            Condition(_named(cell, number), "reversed" if end[0] == "r" else "normal")
            for number, end in CONDITION.findall(entry["when"] or "")
        )
        if len(when) > MOST_CONDITIONS:
            raise ValueError(
                f"{quoted(entry[0])} is over the limit of {MOST_CONDITIONS} conditions"
            )
        found.append(Term(_named(cell, entry["lever"]), tuple(when)))
        at = entry.end()
    return tuple(dict.fromkeys(found))


def _plain(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split())


def _named(cell: str, digits: str) -> int:
    if int(digits) > HIGHEST_NUMBER:
        cause = "a spreadsheet may have made a date or one number of it"
        raise ValueError(f"{quoted(cell)} is too high for a lever, so {cause}: {AS_TEXT}")
    return int(digits)


def _after_the_point(cell: str, digits: str, levers: Collection[int]) -> int:
    """A spreadsheet that takes `2,3` for a number saves both it and `2,30` as 2.3."""
    stem = int(digits.rstrip("0") or 0)
    readings = [stem * scale for scale in (1, 10, 100, 1000) if stem * scale in levers]
    if len(readings) > 1:
        either = " or ".join(map(str, readings))
        raise ValueError(
            f"{quoted(cell)} has become a decimal, and could end in {either}: {AS_TEXT}"
        )
    return readings[0] if readings else int(digits)


def _unreadable(cell: str, text: str, rest: str) -> str:
    if DATE.fullmatch(text):
        return f"{quoted(cell)} looks like a date that a spreadsheet made of it: {AS_TEXT}"
    place = f" at {quoted(rest)}" if rest != text else ""
    return f"{quoted(cell)} cannot be read{place}: write levers such as 2 3, or 6w5R, or 6w5N"
