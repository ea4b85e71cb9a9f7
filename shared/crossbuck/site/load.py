"""Finding and reading a site."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from crossbuck.files import yaml_file
from crossbuck.files.problems import BadInput, Faults, Problem
from crossbuck.site import checks
from crossbuck.site.camera.keys import Camera
from crossbuck.site.finding import Finding
from crossbuck.site.lever_frame.keys import LeverFrame
from crossbuck.site.model import Site

BUNDLED = {path.stem: path for path in sorted((Path(__file__).parent / "bundled").glob("*.yaml"))}
SHEET_KEY = ("lever_frame", "sheet")


def find_site(name_or_path: str, folder: Path = Path()) -> Path:
    """A bundled site's file, or else the file of that name in a folder."""
    path = BUNDLED.get(name_or_path.lower(), folder / name_or_path)
    if not path.exists():
        message = f"no such file, and the bundled sites are {', '.join(BUNDLED)}"
        raise BadInput([Problem(message, name_or_path)])
    return path


def load_site(
    name_or_path: str, folder: Path = Path(), also: Callable[[Site], Faults] = lambda _: iter(())
) -> Site:
    """Read a site, and refuse one that could not be run safely, or that `also` finds unfit."""
    path = find_site(name_or_path, folder)
    whole: list[Site] = []

    def check(site: Site) -> list[Problem]:
        try:
            frame = site.lever_frame and _with_sheet(site.lever_frame, path.parent)
        except BadInput as error:
            return error.problems
        camera = site.camera and _from_folder(site.camera, path.parent)
        whole.append(site := site.model_copy(update={"lever_frame": frame, "camera": camera}))
        return [*checks.problems(site), *(Problem(text, key=key) for key, text in also(site))]

    yaml_file.load(path, Site, check)
    return whole[0]


def findings_in(name_or_path: str, site: Site, folder: Path = Path()) -> list[Finding]:
    """What is unsafe in a site that was loaded from there, each with its file and line."""
    if not (found := checks.findings(site)):
        return []
    path = find_site(name_or_path, folder)
    line_of = yaml_file.line_of(path, Site)
    return [replace(finding, file=str(path), line=line_of(finding.key)) for finding in found]


def companions(path: Path) -> dict[str, bytes]:
    """What a copy of a good site file needs beside it, by name."""
    frame = yaml_file.load(path, Site).lever_frame
    if not frame or "\n" in frame.sheet:
        return {}
    return {frame.sheet: (path.parent / frame.sheet).read_bytes()}


def _with_sheet(frame: LeverFrame, folder: Path) -> LeverFrame:
    from crossbuck.site.lever_frame import (
        sheet_faults,  # only a site with a lever frame needs them
        sheet_reading,
    )

    is_inline = "\n" in frame.sheet
    if not is_inline and Path(frame.sheet).name != frame.sheet:
        raise BadInput([Problem("keep it beside the site file, and give its name", key=SHEET_KEY)])

    def placed(problem: Problem) -> Problem:
        if is_inline:
            row = f"row {problem.line}: " if problem.line else ""
            return Problem(row + problem.message, key=SHEET_KEY)
        return Problem(problem.message, str(folder / frame.sheet), problem.line)

    try:
        if is_inline:
            sheet = sheet_reading.parse_sheet(frame.sheet, "sheet")
        else:
            sheet = sheet_reading.read_sheet(folder / frame.sheet)
    except BadInput as error:
        raise BadInput(map(placed, error.problems)) from None
    if problems := sheet_faults.problems(sheet):
        raise BadInput(map(placed, problems))
    return frame.with_locking(sheet, sheet_reading.sheet_text(sheet))


def _from_folder(camera: Camera, folder: Path) -> Camera:
    """Its paths start at the site file's folder."""
    paths = {"empty": camera.empty, "model": camera.model}
    if "://" not in camera.source and not camera.source.isdecimal():
        paths["source"] = camera.source
    return camera.model_copy(update={key: str(folder / p) for key, p in paths.items() if p})
