"""The state folder, and what is stored in it. Nothing is written."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from pydantic import BaseModel, ValidationError

from crossbuck.runtime import store
from crossbuck.site.model import MONITOR
from crossbuck.vital.names import BARRIER
from crossbuck_barrier.vital.memory import Memory as BarrierMemory
from crossbuck_commissioning.doctor.checks import Check, Subject
from crossbuck_commissioning.doctor.computer import Computer
from crossbuck_coordinator.vital import memory
from crossbuck_lever_frame.vital import route_locks
from crossbuck_monitor.record import files, reader
from crossbuck_train_stop.vital import memory as cab

LEAST_FREE_MB = 100
LARGEST_STATE_BYTES = 1 << 20
MEMORIES: dict[str, tuple[type[BaseModel], str]] = {
    "coordinator": (memory.Memory, "start it; then see each track empty, reset it and sweep it"),
    "barrier": (BarrierMemory, "start it, and any stuck switch is found again"),
    "lever-frame": (route_locks.Memory, "start it, and wait for its routes to be released"),
    "train-stop": (cab.Memory, "start it, and its count of late stops begins again"),
}


def checks(computer: Computer) -> Iterator[Check]:
    folder = computer.folder.absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    yield (writable := _writable(folder, nearest))
    if writable.result == "passed":
        yield _space(nearest)
    else:
        yield Subject("disk", "free space").not_checked("the folder must be mended first")
    for name in computer.names:
        kept, path = (
            MEMORIES.get(computer.site.stations.get(name, "")),
            store.state_file(folder, name),
        )
        if kept and (name != BARRIER or os.path.lexists(path)):  # a sound barrier stores nothing
            yield _stored(Subject("disk", name), path, *kept)
    if MONITOR in computer.names:
        yield _record(files.record_file(folder))


def _writable(folder: Path, nearest: Path) -> Check:
    subject = Subject("disk", "state folder")
    if not nearest.is_dir():
        return subject.failed(f"{nearest} is not a folder", "give another --state")
    if not os.access(nearest, os.W_OK | os.X_OK):
        mend = "give it to the stations' user, see that its disk is not read-only, or give --state"
        return subject.failed(f"{nearest} cannot be written", mend)
    return subject.passed(f"{folder} can be {'written' if nearest == folder else 'made'}")


def _space(folder: Path) -> Check:
    subject, free_mb = Subject("disk", "free space"), shutil.disk_usage(folder).free // 10**6
    if free_mb < LEAST_FREE_MB:
        return subject.failed(f"{free_mb} MB", f"free at least {LEAST_FREE_MB} MB on that disk")
    return subject.passed(f"{free_mb:,} MB")


def _stored(subject: Subject, path: Path, shape: type[BaseModel], mend: str) -> Check:
    try:
        with path.open("rb") as file:
            shape.model_validate_json(file.read(LARGEST_STATE_BYTES))
    except (FileNotFoundError, NotADirectoryError):
        return subject.not_applicable("nothing is stored yet")
    except OSError as error:
        return subject.failed(f"{path}: {error.strerror}", "give it to the stations' user")
    except ValidationError:
        return subject.failed(f"{path} is damaged, or from a newer release", mend)
    return subject.passed(f"{path.name} can be read")


def _record(path: Path) -> Check:
    subject = Subject("disk", "event record")
    if not os.path.lexists(path):
        return subject.not_applicable("nothing is stored yet")
    # With no log beside it nobody is writing, and SQLite would make one just to read.
    mode = "ro" if Path(f"{path}-wal").exists() else "ro&immutable=1"
    try:
        with closing(reader.connect(path, mode)) as sql:
            record = reader.Reader(sql)
            record.identify()
            record.latest(1)
            return subject.passed(f"{path.name} can be read, up to event {record.last_seq()}")
    except sqlite3.Error as error:
        return subject.failed(f"{path}: {error}", "start the monitor, which puts it aside")
