"""What a site keeps on disk: each station's state, and its keys."""

import os
import re
import secrets
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.site.model import Site

KEY_DIGITS = 32


def usual_folder(site: Site) -> Path:
    state_home = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(state_home) / "crossbuck" / site.name


def state_file(folder: Path, station: str) -> Path:
    return folder / f"{station}.json"


def key_file(folder: Path) -> Path:
    return folder / "operator.key"


def radio_key_file(folder: Path) -> Path:
    return folder / "radio.key"


def save(path: Path, content: bytes) -> None:
    """Write so that a power cut leaves the old content or the new, and only the owner reads it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".draft")
    with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def empty(path: Path) -> bool:
    """Empty a file where it lies, which a full disk allows, and say whether that worked."""
    try:
        with path.open("r+b") as file:
            file.truncate()
            os.fsync(file.fileno())
    except OSError:
        return False
    return True


def read_key(path: Path) -> str:
    try:
        key = path.read_text(encoding="utf-8-sig", errors="replace").strip()
    except OSError as error:
        raise BadInput([Problem(f"cannot read the key: {error.strerror}", str(path))]) from None
    if not key:
        raise BadInput([Problem("the key file is empty", str(path))])
    return key


def make_key(path: Path) -> bool:
    """Make a key unless there is one, and say whether it is new."""
    if path.exists():
        return False
    save(path, f"{secrets.token_hex(KEY_DIGITS // 2)}\n".encode())
    return True


def own_key(folder: Path) -> str:
    """The coordinator's key, which is made on first use."""
    make_key(key_file(folder))
    return read_key(key_file(folder))


def radio_key(folder: Path) -> str:
    """Anyone can record frames and guess at this key in peace, so a weak one is refused."""
    path = radio_key_file(folder)
    key = read_key(path).lower() if path.exists() else ""
    if not re.fullmatch(f"[0-9a-f]{{{KEY_DIGITS},}}", key):
        wrong = f"a radio key is {KEY_DIGITS} hex digits" if key else "there is no radio key"
        advice = "make one with `crossbuck radio key`, and copy it to every node"
        raise BadInput([Problem(f"{wrong}: {advice}", str(path))])
    return key
