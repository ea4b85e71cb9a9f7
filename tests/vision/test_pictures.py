import struct
from contextlib import suppress

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.files.problems import BadInput
from crossbuck_camera.vision.pictures import decode, jpeg, read_folder, read_picture
from tests.vision.scenes import drawn

SMALL = cv2.resize(drawn(), (64, 36))


def png(picture):
    return cv2.imencode(".png", picture)[1].tobytes()


def test_pictures_read_alike_however_they_were_saved(tmp_path):
    (tmp_path / "Übergang 踏切.PNG").write_bytes(png(SMALL))
    (tmp_path / "alpha.png").write_bytes(png(cv2.cvtColor(SMALL, cv2.COLOR_BGR2BGRA)))
    (tmp_path / "deep.Png").write_bytes(png(SMALL.astype(np.uint16) * 257))
    (tmp_path / "._alpha.png").write_bytes(b"left by a Mac")
    (tmp_path / "notes.txt").write_text("not a picture")
    assert [np.array_equal(picture, SMALL) for picture in read_folder(tmp_path)] == [True] * 3


def test_a_grey_picture_gets_three_channels():
    assert np.array_equal(decode(png(SMALL[..., 1])), SMALL[..., [1, 1, 1]])


def test_a_phone_picture_is_turned_upright():
    exif = b"Exif\0\0MM\0*" + struct.pack(">IHHHIHHI", 8, 1, 0x112, 3, 1, 6, 0, 0)
    data = b"\xff\xd8\xff\xe1" + struct.pack(">H", len(exif) + 2) + exif + jpeg(SMALL)[2:]
    assert decode(data).shape == (64, 36, 3)


def test_a_jpeg_is_narrowed_but_never_widened():
    assert decode(jpeg(SMALL, 32)).shape == (18, 32, 3)
    assert decode(jpeg(SMALL, 640)).shape == SMALL.shape


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (b"", "not a whole"),
        (b"<html>", "not a whole"),
        (jpeg(SMALL)[:-40], "cut short"),
        (png(SMALL)[:-60], "not a whole"),
        (png(SMALL)[:16] + struct.pack(">II", 30_000, 30_000) + png(SMALL)[24:], "million pixels"),
    ],
    ids=["empty", "text", "half a jpeg", "half a png", "huge"],
)
def test_a_broken_file_is_named_with_the_reason(tmp_path, data, why):
    (tmp_path / "a.jpg").write_bytes(data)
    with pytest.raises(BadInput, match=rf"a\.jpg: .*{why}"):
        read_picture(tmp_path / "a.jpg")


@given(st.integers(0, 700), st.binary(min_size=1, max_size=4))
def test_damage_gives_a_picture_or_a_refusal(at, junk):
    data = jpeg(SMALL)
    with suppress(ValueError):
        assert decode(data[:at] + junk + data[at + len(junk) :]).shape[2] == 3
