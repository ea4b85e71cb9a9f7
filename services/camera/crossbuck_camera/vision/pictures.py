"""Reading and writing stills."""

import os
import re
import struct
from pathlib import Path
from typing import Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from crossbuck.files.problems import BadInput, Problem

Picture: TypeAlias = NDArray[np.uint8]
"""Rows, columns, and blue, green and red."""
Array: TypeAlias = NDArray[Any]

SUFFIXES = frozenset({".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".bmp", ".tif", ".tiff", ".webp"})
MOST_BYTES = 128 << 20
MOST_PIXELS = 50_000_000
MOST_IN_A_FOLDER = 200
JPEG_MARKER = re.compile(rb"\xff([^\x00\xff\x01\xd0-\xd8])")
JPEG_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
JPEG_END = 0xD9

cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
# The pictures are small, and a pool of spinning threads would take cores from other stations.
cv2.setNumThreads(1)


def is_still(path: Path) -> bool:
    """Hidden files are not: macOS leaves `._name.jpg` beside each picture on a memory card."""
    return path.suffix.lower() in SUFFIXES and not path.name.startswith(".")


def stills_in(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if is_still(path) and not path.is_dir())
    except OSError as error:
        raise BadInput([Problem(error.strerror or "cannot be read", str(folder))]) from None


def read_picture(path: str | os.PathLike[str]) -> Picture:
    file = Path(path)
    try:
        if file.stat().st_size > MOST_BYTES:
            raise ValueError(f"is larger than {MOST_BYTES >> 20} MB")
        if not file.is_file():
            raise ValueError("is not a file")
        return decode(file.read_bytes())
    except OSError as error:
        raise BadInput([Problem(error.strerror or "cannot be read", str(path))]) from None
    except ValueError as error:
        raise BadInput([Problem(str(error), str(path))]) from None


def read_folder(path: str | os.PathLike[str]) -> list[Picture]:
    """Every still in a folder, in order of name."""
    files = stills_in(Path(path))
    if len(files) > MOST_IN_A_FOLDER:
        message = f"holds {len(files)} pictures, and at most {MOST_IN_A_FOLDER} can be used"
        raise BadInput([Problem(message, str(path))])
    return [read_picture(file) for file in files]


def decode(data: bytes) -> Picture:
    """Upright, in colour and of 8 bits, whatever the file was. Raises ValueError."""
    try:
        _refuse_huge(_declared_pixels(data))
        picture = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR)
    except (cv2.error, struct.error):
        picture = None
    if picture is None:
        raise ValueError("is not a whole JPEG, PNG, BMP, TIFF or WebP picture")
    _refuse_huge(picture.shape[0] * picture.shape[1])
    return np.asarray(picture, np.uint8)


def jpeg(picture: Picture, widest_px: int | None = None, quality: int = 80) -> bytes:
    height, width = picture.shape[:2]
    if widest_px is not None and width > widest_px:
        picture = resized(picture, widest_px, max(1, round(height * widest_px / width)))
    return cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, quality])[1].tobytes()


def resized(picture: Array, width: int, height: int) -> Array:
    """Averages by halving, which is several times faster than averaging by any other factor."""
    while picture.shape[1] >= 2 * width and picture.shape[0] >= 2 * height:
        picture = cv2.resize(picture, (picture.shape[1] // 2, picture.shape[0] // 2))
    return cv2.resize(picture, (width, height))


def _refuse_huge(pixels: int) -> None:
    if pixels > MOST_PIXELS:
        raise ValueError(f"has more than {MOST_PIXELS // 10**6} million pixels")


def _declared_pixels(data: bytes) -> int:
    """From the header, since a small file can unpack to gigabytes."""
    if data.startswith(b"\x89PNG"):
        width, height = struct.unpack_from(">II", data, 16)
        return int(width * height)
    if not data.startswith(b"\xff\xd8"):
        return 0
    at = pixels = 0
    while marker := JPEG_MARKER.search(data, at):
        if marker[1][0] == JPEG_END:
            return pixels
        if marker[1][0] in JPEG_FRAMES:
            height, width = struct.unpack_from(">HH", data, marker.end() + 3)
            pixels = max(pixels, width * height)
        at = marker.end() + struct.unpack_from(">H", data, marker.end())[0]
    # A decoder would fill in the rest with grey.
    raise ValueError("is a JPEG picture that has been cut short")
