"""The operator's key and the radio's. No part of either is ever shown."""

import shlex
import stat
from collections.abc import Iterator
from pathlib import Path

from crossbuck.files.problems import BadInput
from crossbuck.runtime import store
from crossbuck.vital.names import CAMERA, COORDINATOR
from crossbuck_commissioning.doctor.checks import Check, Subject
from crossbuck_commissioning.doctor.computer import Computer

FEWEST_CHARACTERS = 6
"""Different ones. Fewer than one random key in 10^12 falls short of this."""
OPERATOR, RADIO = Subject("keys", "operator key"), Subject("keys", "radio key")
NEW_OPERATOR_KEY = "delete it and restart the coordinator, which makes one; then hand that out"
NEW_RADIO_KEY = "make one with `crossbuck radio key`, and copy it to every node"


def checks(computer: Computer) -> Iterator[Check]:
    if {COORDINATOR, CAMERA} & set(computer.names):
        yield _operator_key(computer)
    if set(computer.site.nodes) & set(computer.names):
        yield _radio_key(computer.folder)


def _operator_key(computer: Computer) -> Check:
    path = store.key_file(computer.folder)
    if path.exists():
        return _judge(OPERATOR, path, NEW_OPERATOR_KEY)
    if COORDINATOR not in computer.names:
        return OPERATOR.failed(f"{path} is missing", "copy the coordinator's there, for the camera")
    if store.state_file(computer.folder, COORDINATOR).exists():
        return OPERATOR.failed(f"{path} is missing", "restart the coordinator, which makes one")
    if computer.is_running(COORDINATOR):
        return OPERATOR.not_checked("the coordinator keeps its state elsewhere: give --state")
    return OPERATOR.not_checked("the coordinator makes it at its first start")


def _radio_key(folder: Path) -> Check:
    try:
        store.radio_key(folder)
    except BadInput as error:
        return RADIO.failed(str(error).removesuffix(f": {NEW_RADIO_KEY}"), NEW_RADIO_KEY)
    return _judge(RADIO, store.radio_key_file(folder), f"delete it, {NEW_RADIO_KEY}")


def _judge(subject: Subject, path: Path, renew: str) -> Check:
    try:
        key = store.read_key(path)
    except BadInput as error:
        return subject.failed(str(error), f"run doctor as the file's owner, or {renew}")
    repeats = key in (key + key)[1:-1]
    if len(key) < store.KEY_DIGITS or len(set(key)) < FEWEST_CHARACTERS or repeats:
        return subject.failed(f"{path} is short or has a pattern, so it can be guessed", renew)
    if path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
        return subject.failed(f"{path} is open to others", f"chmod 600 {shlex.quote(str(path))}")
    return subject.passed(f"{path} is long enough, and only its owner can read it")
