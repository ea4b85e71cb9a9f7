"""Putting the coordinator together."""

import contextlib
import logging

from crossbuck.runtime import store
from crossbuck.runtime.host import Host
from crossbuck.runtime.runner import Runner
from crossbuck_coordinator.plan import line_clear, make_logic
from crossbuck_coordinator.vital import memory

log = logging.getLogger(__name__)


def assemble(host: Host, name: str) -> Runner:
    with host.keeping_state():
        key = store.own_key(host.folder)
    return host.runner(name, make_logic, _recall(host, name), key)


def _recall(host: Host, name: str) -> bytes | None:
    stored, file = host.stored(name), store.state_file(host.folder, name)
    if stored is None:
        if not host.line_clear:
            log.warning("nothing is stored in %s, so each track needs a reset", file)
        return line_clear(host.site) if host.line_clear else None
    if host.line_clear:
        log.warning("--line-clear is ignored, because %s exists", file)
    if memory.decode(stored) is None:
        log.warning("%s is damaged or from a newer release, so the worst is assumed", file)
        # A copy, since with no file at all the next start would be taken for the first.
        with contextlib.suppress(OSError):
            store.save(file.with_suffix(".unreadable"), stored)
    return stored
