"""Lines of text for a terminal. Nothing that a message holds can steer it."""

import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

Tone = Literal["plain", "title", "good", "caution", "bad", "faint"]
COLOURS: dict[Tone, str] = {
    "title": "1",
    "good": "32",
    "caution": "33",
    "bad": "1;31",
    "faint": "2",
}
LONGEST_TEXT = 600
LABEL_COLUMNS = 10
NARROW_COLUMNS = 44


class Row(NamedTuple):
    text: str
    tone: Tone = "plain"


def harmless(text: str) -> str:
    """Without escapes, line ends or changes of direction, and not too long."""
    kept = (
        "?" if unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") else c
        for c in text[:LONGEST_TEXT]
    )
    return "".join(kept) + "..." * (len(text) > LONGEST_TEXT)


def columns(text: str) -> int:
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me"))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in spacing)


def wrapped(text: str, width: int) -> Iterator[str]:
    """Broken at spaces where it can be. textwrap counts characters, not columns."""
    line, used = "", 0
    for character in text:
        if line and used + columns(character) > width:
            if character == " ":
                yield line.rstrip()
                line, used = "", 0
                continue
            head, _, tail = line.rpartition(" ")
            yield head.rstrip() or line
            line = tail if head.strip() else ""
            used = columns(line)
        line, used = line + character, used + columns(character)
    yield line.rstrip()


def room(width: int) -> int:
    """What is left for a panel's rows."""
    return width if width < NARROW_COLUMNS else width - LABEL_COLUMNS


def laid_out(panels: dict[str, list[Row]], width: int) -> Iterator[Row]:
    """Each label stands beside its rows, or above them in a narrow terminal."""
    for label, rows in panels.items():
        margin = width - room(width) if label else 0
        if rows and label and not margin:
            yield Row(label[:width], "title")
        for row in rows:
            for line in wrapped(harmless(row.text), width - margin):
                yield Row((label[:margin].ljust(margin) + line).rstrip(), row.tone)
                label = ""


def painted(row: Row) -> str:
    return f"\x1b[{COLOURS[row.tone]}m{row.text}\x1b[0m" if row.tone in COLOURS else row.text
