"""The zone, references and model that `crossbuck camera` is given, or takes from a site."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import store
from crossbuck.site.camera.keys import Camera, corners
from crossbuck.site.load import load_site
from crossbuck_camera.setup_store import SetupStore
from crossbuck_camera.vision.model import Model
from crossbuck_camera.vision.pictures import Picture, read_folder, read_picture
from crossbuck_camera.vision.zone import Zone


@dataclass(frozen=True)
class Setup:
    zone: Zone
    empties: list[Picture]
    model: Model | None
    frozen_s: float


def make_setup(
    *,
    site_file: str | None = None,
    state: Path | None = None,
    corners_text: str | None = None,
    lines: Sequence[str] | None = None,
    empty: Path | None = None,
    model_file: str | None = None,
    confidence: float | None = None,
    copies: Path | None = None,
) -> Setup:
    """Whatever is not given comes from the site's camera. `copies` is where output will go."""
    camera, setup_store = Camera(source="files", frozen_s=2), None
    if site_file:
        site = load_site(site_file)
        if not site.camera:
            raise BadInput([Problem("has no `camera` section", site_file)])
        camera, setup_store = site.camera, SetupStore(state or store.usual_folder(site))
    zone = _given(corners_text, lines) or _drawn(setup_store) or _given(camera.zone, camera.lines)
    if not zone:
        raise BadInput('give the danger zone, as --zone "x,y x,y x,y ..." or --lines')
    folder = empty or (Path(camera.empty) if camera.empty else None)
    if folder and copies and copies.resolve() == folder.resolve():
        raise BadInput("--annotate would write among the pictures of the empty crossing")
    if empty:
        empties = _empties(empty)
    else:
        empties = read_folder(folder) if folder else []
        captured = (
            [setup_store.empty(each.id) for each in setup_store.empties()] if setup_store else []
        )
        empties += [each.picture for each in captured if each.serves(zone)]
    file = model_file or camera.model
    model = Model(file, confidence or camera.confidence, camera.threads) if file else None
    return Setup(zone, empties, model, camera.frozen_s)


def _given(zone: str | None, lines: Sequence[str] | None) -> Zone | None:
    try:
        if not lines:
            return None if zone is None else Zone(corners(zone))
        ends = corners(" ".join(lines))
        return Zone.between(ends[:2], ends[2:])
    except ValueError as error:
        raise BadInput([Problem(str(error), key=("lines" if lines else "zone",))]) from None


def _drawn(setup_store: SetupStore | None) -> Zone | None:
    if not setup_store:
        return None
    try:
        drawn = setup_store.zone()
        return Zone(drawn.corners) if drawn else None
    except ValueError as error:
        raise BadInput([Problem(str(error), str(setup_store.zone_file))]) from None


def _empties(path: Path) -> list[Picture]:
    if not (empties := [read_picture(path)] if path.is_file() else read_folder(path)):
        raise BadInput([Problem("holds no pictures", str(path))])
    return empties
