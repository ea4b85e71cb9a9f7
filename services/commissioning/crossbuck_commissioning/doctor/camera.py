"""The camera: by its own word if it is running, and else by taking a picture."""

from collections.abc import Iterator

from crossbuck.files.problems import BadInput
from crossbuck.site.camera.keys import Camera
from crossbuck.vital.messages import Blindness
from crossbuck.vital.names import CAMERA
from crossbuck_camera import extra
from crossbuck_camera.picture_message import Setup
from crossbuck_camera.station import make_watcher
from crossbuck_camera.vital.logic import NO_PICTURE
from crossbuck_camera.vital.sight import Sight
from crossbuck_commissioning.doctor.checks import Check, Subject
from crossbuck_commissioning.doctor.computer import Computer

PATIENCE_S = 3
PACKAGES, SOURCE, MODEL, ZONE, EMPTIES, VERDICT = SUBJECTS = [
    Subject("camera", name)
    for name in ("packages", "source", "model", "zone", "empties", "verdict")
]
DRAW = "draw it on the page, or set camera.zone"
CAPTURE = "capture the empty crossing on the page, or set camera.empty"
LOOK = "look at its power, its cable, and camera.source with its password"
MENDS: dict[Blindness | None, str] = {
    "no-picture": LOOK,
    "broken-picture": "look at its cable and its video format",
    "no-zone": DRAW,
    "no-reference": CAPTURE,
    "dark": "light the crossing",
    "covered": "clean the lens",
    "blinded": "shade the lens",
    "moved": "aim it as it was, or draw the zone again and then capture the empty crossing",
    "frozen": "restart the camera",
    "model-failed": "try the model with `crossbuck camera`",
    None: "clear the zone, or if it is clear, capture the empty crossing in this light",
}


def checks(computer: Computer) -> list[Check]:
    if not (camera := computer.site.camera):
        return []
    if CAMERA not in computer.names:
        return [Subject("camera", CAMERA).not_checked(f"run doctor there, with --station {CAMERA}")]
    is_running = computer.is_running(CAMERA)
    found = list(_by_its_word(computer, camera) if is_running else _by_looking(computer, camera))
    why = "it is running, and does not say" if is_running else "what is above must be mended first"
    rest = [s for s in SUBJECTS if s.name not in {check.name for check in found}]
    return found + [subject.not_checked(why) for subject in rest]


def _by_its_word(computer: Computer, camera: Camera) -> Iterator[Check]:
    """A USB camera takes one reader, and a second model would slow the first."""
    if caption := computer.listeners[CAMERA].caption:
        yield PACKAGES.passed("the running station has them")
        yield _source(caption.size, "it gives no picture")
        yield _model(camera)
        yield from _set_up(caption.setup, caption.troubles)
        yield _verdict(caption.sight)


def _by_looking(computer: Computer, camera: Camera) -> Iterator[Check]:
    if not extra.is_installed():
        yield PACKAGES.failed("the camera's packages are not installed", extra.INSTALL)
        return
    yield PACKAGES.passed("installed")
    from crossbuck_camera.sources import Feed
    from crossbuck_camera.zone_watcher import size_of  # these need the extra

    with Feed(camera.source, PATIENCE_S) as feed:
        try:
            watcher = make_watcher(camera, computer.site_file, computer.folder)
        except BadInput as error:
            watcher = None
            owners = {camera.model: MODEL, computer.site_file: ZONE}
            subject = owners.get(error.problems[0].file or "", EMPTIES)
            yield subject.failed(str(error), "mend that file, or its name in the site file")
        frame = feed.take(PATIENCE_S)
        trouble = f"{feed.name}: {feed.trouble or f'no new picture in {PATIENCE_S} s'}"
        yield _source(size_of(frame.picture) if frame else None, trouble)
        if not watcher:
            return
        sight = frame and watcher.watch(frame.at_s, frame.picture)
        # It says clear only once it has watched for long enough to rule out a frozen picture.
        ends_s = frame.at_s + camera.frozen_s if frame else 0
        while frame and frame.at_s <= ends_s:
            frame = feed.take(camera.timeout_s)
            sight = watcher.watch(frame.at_s, frame.picture) if frame else NO_PICTURE
    yield _model(camera)
    yield from _set_up(watcher.setup, tuple(watcher.troubles))
    if sight:
        yield _verdict(sight)


def _source(size: tuple[int, int] | None, trouble: str) -> Check:
    if size:
        return SOURCE.passed("it gives pictures of {} by {}".format(*size))
    return SOURCE.failed(trouble, LOOK)


def _model(camera: Camera) -> Check:
    return MODEL.passed("it loads") if camera.model else MODEL.not_applicable("the site has none")


def _set_up(setup: Setup, troubles: tuple[str, ...]) -> Iterator[Check]:
    if setup.zone:
        yield ZONE.passed("drawn on the page" if setup.is_drawn else "from the site file")
    else:
        yield ZONE.failed("there is no zone", DRAW)
    if count := len(setup.empties) + setup.site_empties:
        yield EMPTIES.passed(f"pictures of the empty crossing: {count}")
    else:
        yield EMPTIES.failed("there is no picture of the empty crossing", CAPTURE)
    for trouble in troubles:
        yield Subject("camera", "set-up").failed(trouble, "mend it in the page's camera panel")


def _verdict(sight: Sight) -> Check:
    if sight.verdict == "clear":
        return VERDICT.passed("the zone is clear")
    cause = f": {sight.cause.replace('-', ' ')}" if sight.cause else ""
    return VERDICT.failed(f"the zone is {sight.verdict}{cause}", MENDS[sight.cause])
