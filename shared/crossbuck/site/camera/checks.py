"""Everything that makes a site's camera unsafe or unworkable."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from crossbuck.files.problems import Faults
from crossbuck.site import links
from crossbuck.site.finding import Checks
from crossbuck.site.model import Site
from crossbuck.vital.names import BARRIER, CAMERA

VIDEO_SUFFIXES = {".avi", ".h264", ".m4v", ".mjpeg", ".mkv", ".mov", ".mp4", ".ts", ".webm"}


def workings(site: Site) -> Faults:
    if not site.camera:
        return
    if site.camera.zone and site.camera.lines:
        yield ("camera", "lines"), "give either zone or lines"
    if links.node_of(site, CAMERA) != links.node_of(site, BARRIER):
        yield ("radio", "nodes"), "list the camera at the same node as the barrier"


def notes(site: Site) -> Iterator[str]:
    """What is fine on a bench, and wrong at a crossing."""
    if not site.camera or "://" in site.camera.source:
        return
    source = Path(site.camera.source)
    # The suffix is for a site that is checked on another computer than the camera's.
    is_recording = source.suffix.lower() in VIDEO_SUFFIXES
    with suppress(OSError, ValueError):
        is_recording |= source.is_file()
    if is_recording:
        yield (
            "The camera's source is a recording, which is played as if live at every start. "
            "Never use one at a real crossing."
        )


CHECKS = Checks(workings, notes=notes)
