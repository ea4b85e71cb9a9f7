"""A capture of a serial line, saved as raw bytes or in any usual way of writing hex."""

import re
from pathlib import Path

from crossbuck.files.problems import Problem
from crossbuck.files.text import CONTROL, INVISIBLE, MEGABYTE, quoted, refusal, refuse_any

MOST_BYTES = 2 * MEGABYTE
WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
COMMENT = re.compile(r"(#|//|^\s*;).*")
BETWEEN_BYTES = re.compile(r"""(?:[\s,;:\-\[\](){}"']|\\x|0x)+""", re.IGNORECASE)
HEX = re.compile(r"[0-9a-f]|(?:[0-9a-f]{2})+", re.IGNORECASE)
# `xxd` and `hexdump -C` put an offset before the bytes, and the same bytes as text after them.
DUMP_START = re.compile(r"0{8}(: |  )")
DUMP_MARGINS = re.compile(r"^[0-9a-f]{8}(?:: (.*?)  .*|  (.*?)\|.*|)$", re.IGNORECASE)


def read_capture(path: Path) -> bytes:
    data = _read(path)
    text = _as_text(data)
    capture = data if text is None else _from_hex(path, text)
    if not capture:
        raise refusal(path, "the capture is empty")
    return capture


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise refusal(path, "no such file") from None
    except IsADirectoryError:
        raise refusal(path, "this is a folder, not a file") from None
    except OSError as error:
        raise refusal(path, f"it cannot be read: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise refusal(path, f"the file is over the limit of {MOST_BYTES / MEGABYTE:g} MB")
    return data


def _as_text(data: bytes) -> str | None:
    """None for raw bytes. Every frame's length begins with a control character."""
    narrow = data.decode("utf-8", "replace").removesuffix("\x1a")
    if not CONTROL.search(narrow):
        return narrow
    for encoding in WIDE_ENCODINGS:
        # Almost any bytes are UTF-16 for something, but hex is mostly ASCII.
        text = data.decode(encoding, "replace")
        if not CONTROL.search(text) and len(text.encode("ascii", "ignore")) > 0.6 * len(text):
            return text
    return None


def _from_hex(path: Path, text: str) -> bytes:
    for found, meant in INVISIBLE.items():
        text = text.replace(found, meant)
    is_dump = DUMP_START.match(text)
    capture = bytearray()
    problems = []
    for number, line in enumerate(text.split("\n"), 1):
        line = DUMP_MARGINS.sub(r"\1\2", line) if is_dump else COMMENT.sub("", line)
        for word in filter(None, BETWEEN_BYTES.split(line)):
            if not HEX.fullmatch(word):
                message = f"{quoted(word)} is not whole bytes in hex, such as 7E 00 07"
                problems.append(Problem(message, str(path), number))
                break
            capture += bytes.fromhex(word.zfill(2))
    refuse_any(problems)
    return bytes(capture)
