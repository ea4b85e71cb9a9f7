"""What the stations have stored when a new world begins, with no train in it."""

from crossbuck.site.model import Site
from crossbuck.vital.names import COORDINATOR, LEVER_FRAME
from crossbuck_coordinator.plan import line_clear
from crossbuck_lever_frame.vital import route_locks


def at_the_start(site: Site) -> dict[str, bytes]:
    frame = {LEVER_FRAME: route_locks.encode([])} if site.lever_frame else {}
    return {COORDINATOR: line_clear(site), **frame}
