"""What people have given the camera from the page, as it is kept in the state folder."""

import re
from pathlib import Path
from typing import Literal, NamedTuple

import cv2
from pydantic import Field, ValidationError

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import store
from crossbuck.site.camera.keys import MOST_CORNERS, Point
from crossbuck.vital.messages import Frozen
from crossbuck_camera.picture_message import ID_PATTERN, MOST_EMPTIES, Empty
from crossbuck_camera.vision.pictures import Picture, read_picture
from crossbuck_camera.vision.zone import Zone


class DrawnZone(Frozen):
    version: Literal[1] = 1
    corners: tuple[Point, ...] = Field(max_length=MOST_CORNERS)
    size: tuple[int, int]
    """Of the picture that it was drawn on. In any other it would cover different ground."""


class Captured(NamedTuple):
    picture: Picture
    zone: Zone
    """What a person confirmed to be empty. Anything may be standing outside it."""

    def serves(self, zone: Zone) -> bool:
        height, width = self.picture.shape[:2]
        return self.zone.covers(zone, width, height)


class SetupStore:
    def __init__(self, state_folder: Path) -> None:
        self.zone_file = state_folder / "camera" / "zone.json"
        self._empties = state_folder / "camera" / "empty"

    def zone(self) -> DrawnZone | None:
        """Raises ValueError if there is one that cannot be read."""
        try:
            return DrawnZone.model_validate_json(self.zone_file.read_bytes())
        except FileNotFoundError:
            return None
        except OSError as error:
            raise ValueError(error.strerror) from None
        except ValidationError:
            raise ValueError("it is damaged, or from a newer release") from None

    def keep_zone(self, zone: DrawnZone | None) -> None:
        if zone:
            store.save(self.zone_file, zone.model_dump_json().encode())
        else:
            self.zone_file.unlink(missing_ok=True)

    def empties(self) -> list[Empty]:
        """Oldest first."""
        files = [path for path in self._empties.glob("*.png") if path.is_file()]
        found = [
            Empty(id=path.stem, at=round(path.stat().st_mtime))
            for path in files
            if re.fullmatch(ID_PATTERN, path.stem)
        ]
        return sorted(found, key=lambda empty: (empty.at, empty.id))[-MOST_EMPTIES:]

    def empty(self, name: str) -> Captured:
        """Raises BadInput if the picture or its zone cannot be read."""
        file = self._file(name, "json")
        try:
            zone = Zone(DrawnZone.model_validate_json(file.read_bytes()).corners)
        except (OSError, ValueError):
            raise BadInput([Problem("is missing or damaged", str(file))]) from None
        return Captured(read_picture(self._file(name, "png")), zone)

    def keep_empty(self, name: str, captured: Captured) -> None:
        height, width = captured.picture.shape[:2]
        zone = DrawnZone(corners=captured.zone.points, size=(width, height))
        store.save(self._file(name, "json"), zone.model_dump_json().encode())
        store.save(self._file(name, "png"), cv2.imencode(".png", captured.picture)[1].tobytes())

    def delete_empty(self, name: str) -> None:
        self._file(name, "png").unlink()
        self._file(name, "json").unlink(missing_ok=True)

    def _file(self, name: str, suffix: str) -> Path:
        return self._empties / f"{name}.{suffix}"
