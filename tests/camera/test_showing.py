"""From the camera's choice of pictures to the monitor's latest one."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.vital.wire import Ignored
from crossbuck_camera import picture_message, setup_requests
from crossbuck_camera.picture_message import Caption, Shown
from crossbuck_camera.preview import Judged, Preview
from crossbuck_camera.vital.sight import Sight
from crossbuck_monitor.camera.latest_picture import LatestPicture

CLEAR, OCCUPIED = Sight(verdict="clear"), Sight(verdict="occupied")
PICTURE = (
    b'{"version":1,"boot":7,"clock_ms":9000,"age_ms":40,"size":[640,360],'
    b'"sight":{"verdict":"clear"},"setup":{"zone":[[0,0],[9,0],[9,9]]}}\n\xff\xd8\n\xff\xd9'
)
REQUEST = b'{"version":1,"id":"a","camera_order":{"action":"revert"},"boot":7,"clock_ms":9000}'


def played(frames):
    """What is shown of twenty frames a second, each a grey level and a sight."""
    preview, shown = Preview(timeout_s=1), []
    for number, frame in enumerate(frames):
        now_s = number / 20
        if frame:
            preview.add(Judged(now_s, np.full((36, 64, 3), frame[0], np.uint8), frame[1]))
        if preview.is_due(now_s, has_news=False):
            shown.append((now_s, preview.show(now_s)[0]))
    return shown


def test_a_still_scene_is_shown_once_a_second_and_a_busy_one_four_times_at_most():
    assert len(played([(100 + n % 3, CLEAR) for n in range(200)])) == 10
    busy = played([(n * 40 % 250, CLEAR) for n in range(200)])
    assert len(busy) > 30
    assert min(b[0] - a[0] for a, b in pairwise(busy)) >= 0.25


def test_the_first_picture_of_an_obstruction_is_shown_however_brief_it_is():
    shown = played([(100, CLEAR), (101, OCCUPIED), (102, OCCUPIED), *[(100, CLEAR)] * 10])
    assert [(at_s, judged.picture[0, 0, 0]) for at_s, judged in shown] == [
        (0, 100),
        (0.25, 101),
        (0.5, 100),
    ]


def test_a_source_that_stops_leaves_no_picture_on_show():
    shown = played([(100, CLEAR), *[None] * 60])
    assert [judged for at_s, judged in shown if at_s > 1] == [None, None]


def test_even_a_tall_picture_of_noise_fits_its_message():
    preview = Preview(timeout_s=1)
    noise = np.random.default_rng(0).integers(0, 256, (2000, 800, 3), np.uint8)
    preview.add(Judged(0, noise, CLEAR))
    assert 0 < len(preview.show(0)[1]) <= picture_message.LARGEST_JPEG_BYTES


def test_version_1_is_read():
    caption, jpeg = shown = picture_message.decode(PICTURE)
    assert (caption.size, caption.sight, jpeg) == ((640, 360), CLEAR, b"\xff\xd8\n\xff\xd9")
    assert picture_message.decode(picture_message.encode(shown)) == shown
    assert setup_requests.decode(REQUEST).camera_order.action == "revert"


@pytest.mark.parametrize(
    ("module", "payload", "cause"),
    [
        (picture_message, PICTURE + bytes(picture_message.LARGEST_BYTES), "oversized"),
        (picture_message, PICTURE.replace(b'"version":1', b'"version":2'), "malformed"),
        (picture_message, PICTURE.replace(b"\xff\xd8", b"<svg>"), "malformed"),
        (picture_message, PICTURE.replace(b"[640,360]", b"null"), "malformed"),
        (setup_requests, REQUEST + b" " * 4096, "oversized"),
        (setup_requests, REQUEST.replace(b"revert", b"draw"), "malformed"),
        (setup_requests, REQUEST.replace(b'revert"', b'delete","picture":"../x"'), "malformed"),
    ],
    ids=range(7),
)
def test_a_bad_message_is_ignored(module, payload, cause):
    with pytest.raises(Ignored, match=cause):
        module.decode(payload)


@given(st.integers(0, len(PICTURE)), st.integers(0, 8), st.binary(max_size=8))
def test_a_damaged_picture_is_ignored_or_survives_a_round_trip(at, cut, junk):
    try:
        shown = picture_message.decode(PICTURE[:at] + junk + PICTURE[at + cut :])
    except Ignored:
        return
    assert picture_message.decode(picture_message.encode(shown)) == shown


def message(clock_s, age_s=0):
    times = {"clock_ms": clock_s * 1000, "age_ms": age_s * 1000}
    return picture_message.encode(Shown(Caption(boot=7, sight=CLEAR, **times), b""))


def test_the_monitor_takes_no_old_picture_for_a_live_one():
    latest = LatestPicture()
    with pytest.raises(Ignored, match="retained"):
        latest.hear(0, message(50), retained=True)
    latest.hear(0, message(50), retained=False)
    assert latest.live(2.9) and not latest.live(3)
    with pytest.raises(Ignored, match="repeated"):
        latest.hear(9, message(50), retained=False)
    latest.hear(9, message(51), retained=False)
    assert not latest.live(9), "it sat in a queue"
    latest.hear(10, message(60, age_s=4), retained=False)
    assert not latest.live(10), "it was slow to be judged"
    latest.hear(11, message(61), retained=False)
    assert latest.live(11)
