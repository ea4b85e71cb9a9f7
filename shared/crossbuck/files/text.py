"""A text file, however an editor or a spreadsheet saved it."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from crossbuck.files.encodings import VIETNAMESE, encodings
from crossbuck.files.problems import BadInput, Problem

MEGABYTE = 1_000_000
MOST_PROBLEMS = 100
LONGEST_QUOTE = 40

OFFICE_OR_ARCHIVE = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
# What copying from a page or joining two files leaves behind. None of it shows in an editor.
INVISIBLE = {"\r\n": "\n", "\r": "\n", "\xa0": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""}
FENCED = re.compile(r"(\s*)```\w*(\n.*\n)```\s*", re.DOTALL)
DOS_END_OF_FILE = "\x1a"
FORMULA_STARTS = ("=", "+", "-", "@")


def read_text(path: Path, most_bytes: int) -> str:
    """A file's text, with every line ending in a bare newline."""
    return tidied(path, _decode(path, _read_bytes(path, most_bytes)))


def tidied(path: Path | str, text: str) -> str:
    text = text.removesuffix(DOS_END_OF_FILE)
    for found, meant in INVISIBLE.items():
        text = text.replace(found, meant)
    if fenced := FENCED.fullmatch(text):
        text = fenced[1] + fenced[2]
    if control := CONTROL.search(text):
        message = f"this is not plain text: it holds the control character U+{ord(control[0]):04X}"
        raise refusal(path, message, text.count("\n", 0, control.start()) + 1)
    if not text or text.isspace():
        raise refusal(path, "the file is empty")
    return text


def refusal(path: Path | str, message: str, line: int | None = None) -> BadInput:
    return BadInput([Problem(message, str(path), line)])


def refuse_any(problems: Iterable[Problem]) -> None:
    """Raise one file's problems, if it has any, in the order of its lines."""
    found = sorted(dict.fromkeys(problems), key=lambda problem: problem.line or 0)
    if len(found) > MOST_PROBLEMS:
        more = Problem(f"only the first {MOST_PROBLEMS} problems are listed", found[0].file)
        found[MOST_PROBLEMS:] = [more]
    if found:
        raise BadInput(found)


def quoted(value: object) -> str:
    """A user's own words, short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")


def as_cell(text: str) -> str:
    """Words that a spreadsheet will not take for a formula."""
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text


def folded(name: str) -> str:
    """A name without what people vary: letter case, and what stands between its words."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", name).strip().casefold())


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that a slip of the keyboard most likely came from."""
    matches = difflib.get_close_matches(folded(word[:LONGEST_QUOTE]), list(known), 1, 0.7)
    return matches[0] if matches else None


def _read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise refusal(path, "no such file") from None
    except IsADirectoryError:
        raise refusal(path, "this is a folder, not a file") from None
    except OSError as error:
        raise refusal(path, f"it cannot be read: {error.strerror}") from None
    if len(data) > most_bytes:
        raise refusal(path, f"the file is over the limit of {most_bytes / MEGABYTE:g} MB")
    return data


def _decode(path: Path, data: bytes) -> str:
    if data.startswith(OFFICE_OR_ARCHIVE):
        raise refusal(path, "this is a workbook, document or archive: save it as CSV or plain text")
    for encoding in encodings(data):
        try:
            text = data.decode(encoding)
            # That code page keeps each tone apart from its vowel.
            return unicodedata.normalize("NFC", text) if encoding == VIETNAMESE else text
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
    raise refusal(path, "this is not text in a known encoding: save it as UTF-8", line)
