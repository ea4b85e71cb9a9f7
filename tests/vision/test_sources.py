import os
import threading
import time
from itertools import count, repeat

import pytest

from crossbuck_camera.sources import Feed, video
from crossbuck_camera.sources.feed import without_secrets
from crossbuck_camera.sources.folder import Folder
from crossbuck_camera.sources.lag import Lag
from crossbuck_camera.sources.lazy_frames import SourceFailed
from crossbuck_camera.vision.pictures import jpeg
from tests.support.waiting import wait_until
from tests.vision import streams
from tests.vision.streams import camera, grey


def level(frame):
    return round(frame.picture.mean() / 10) * 10


def wait_for_level(feed, wanted):
    deadline_s = time.monotonic() + 20
    while not ((frame := feed.take(0.1)) and level(frame) == wanted):
        assert time.monotonic() < deadline_s, feed.trouble
    return frame


def test_a_folder_serves_each_new_whole_picture_once(tmp_path):
    (tmp_path / "old.jpg").write_bytes(jpeg(grey(10)))
    (tmp_path / "today").mkdir()
    with Feed(str(tmp_path)) as feed:
        assert feed.take(0.3) is None
        (tmp_path / "today" / "new.JPG").write_bytes(jpeg(grey(50))[:-9])
        assert feed.take(0.2) is None
        (tmp_path / "today" / "new.JPG").write_bytes(jpeg(grey(50)))
        assert wait_for_level(feed, 50).at_s <= time.monotonic()
        assert feed.take(0.2) is None


def drop(file, written_s):
    file.write_bytes(jpeg(grey(50)))
    os.utime(file, (written_s, written_s))


def test_a_folder_skips_what_is_no_newer_than_it_has_served(tmp_path):
    folder, now_s = Folder(tmp_path), tmp_path.stat().st_mtime
    drop(tmp_path / "there.jpg", now_s - 100)
    drop(tmp_path / "misdated.jpg", now_s + 3600)
    frames = folder.frames()
    assert next(frames) is None
    drop(tmp_path / "older.jpg", now_s - 200)
    assert next(frames) is None
    drop(tmp_path / "live.jpg", now_s - 10)
    assert next(frames)
    drop(tmp_path / "late.jpg", now_s - 11)
    assert next(frames) is None
    for name in ("live.jpg", "misdated.jpg"):
        (tmp_path / name).rename(tmp_path / f"renamed-{name}")
        assert next(frames) is None

    for file in tmp_path.iterdir():
        file.unlink()
    reopened = folder.frames()
    assert next(reopened) is None
    drop(tmp_path / "late.jpg", now_s - 11)
    assert next(reopened) is None
    drop(tmp_path / "next.jpg", now_s - 9)
    assert next(reopened)


def test_a_video_that_breaks_off_is_not_played_again(tmp_path, monkeypatch):
    plays = []

    def frames(*_):
        plays.append(1)
        yield time.monotonic(), lambda: grey(50)
        raise SourceFailed("it is damaged")

    monkeypatch.setattr(video, "frames", frames)
    monkeypatch.setattr("crossbuck_camera.sources.feed.RETRY_S", 0.01)
    (tmp_path / "a.mp4").touch()
    with Feed(str(tmp_path / "a.mp4")) as feed:
        wait_until(lambda: "not played again" in (feed.trouble or ""), "it gives up")
    assert plays == [1]


def test_a_recording_behind_an_address_is_refused(tmp_path):
    streams.write_video(str(tmp_path / "a.mp4"), [grey(50)] * 10)
    with pytest.raises(SourceFailed, match="is a recording"):
        next(video.frames(f"file://{tmp_path}/a.mp4", 1))


def test_a_video_plays_in_real_time_and_then_falls_silent(tmp_path):
    streams.write_video(str(tmp_path / "a.mp4"), [grey(50)] * 10 + [grey(200)])
    with Feed(str(tmp_path / "a.mp4")) as feed:
        start_s = time.monotonic()
        assert start_s + 0.35 < wait_for_level(feed, 200).at_s <= time.monotonic()
        assert feed.take(0.2) is None


@pytest.mark.parametrize(
    ("scheme", "talk"), [("http", streams.motion_jpeg), ("rtsp", streams.rtsp)]
)
@pytest.mark.slow
def test_a_stream_gives_its_newest_picture(scheme, talk):
    showing, sent = [50], threading.Semaphore(0)

    def pictures():
        while True:
            yield grey(now := showing[0])
            if now == 200:
                sent.release()

    with (
        camera(lambda reader, writer, _: talk(reader, writer, pictures())) as port,
        Feed(f"{scheme}://127.0.0.1:{port}/live") as feed,
    ):
        wait_for_level(feed, 50)
        showing[0] = 200
        assert all(sent.acquire(timeout=10) for _ in range(15))
        assert level(feed.take(5)) == 200


def test_a_snapshot_address_is_asked_again_and_again():
    def talk(reader, writer, attempt):
        streams.answer(reader, writer, "image/jpeg")
        writer.write(jpeg(grey(200 if attempt else 50)))

    with camera(talk) as port, Feed(f"http://127.0.0.1:{port}/snapshot.jpg") as feed:
        assert wait_for_level(feed, 200).picture.shape == (48, 64, 3)


@pytest.mark.slow
def test_a_stream_that_falls_silent_is_opened_again():
    def talk(reader, writer, attempt):
        streams.motion_jpeg(reader, writer, repeat(grey(200)) if attempt else [grey(50)] * 30)
        reader.read()

    with camera(talk) as port, Feed(f"http://127.0.0.1:{port}/", patience_s=1) as feed:
        assert wait_for_level(feed, 200).at_s > time.monotonic() - 1


@pytest.mark.slow
def test_a_lagging_stream_is_not_served_as_live():
    attempts = []

    def talk(reader, writer, attempt):
        attempts.append(time.monotonic())
        streams.transport_stream(reader, writer, (grey(n % 250) for n in count(20, 2)), speed=0.4)

    with camera(talk) as port, Feed(f"http://127.0.0.1:{port}/") as feed:
        served, deadline_s = [], time.monotonic() + 30
        while len(attempts) < 2:
            assert time.monotonic() < deadline_s
            served += [time.monotonic()] if feed.take(0.1) else []
        assert served and attempts[1] - served[-1] > 2


def test_a_read_that_hangs_for_ever_is_left_behind(monkeypatch):
    never, attempts = threading.Event(), count()

    def frames(_):
        if not next(attempts):
            never.wait()
        yield time.monotonic(), lambda: grey(200)

    monkeypatch.setattr(Feed, "_open", frames)
    monkeypatch.setattr("crossbuck_camera.sources.feed.RETRY_S", 0.05)
    with Feed("/dev/video0", patience_s=0.05) as feed:
        assert level(feed.take(10)) == 200
    never.set()


@pytest.mark.parametrize("scheme", ["http", "rtsp"])
def test_a_refused_password_is_reported_but_never_shown(scheme, caplog, capfd):
    def talk(reader, writer, _):
        streams.request(reader)
        writer.write(f"{scheme.upper()}/1.0 401 Unauthorized\r\nCSeq: 1\r\n\r\n".encode())

    with camera(talk) as port, Feed(f"{scheme}://me:hunter2@127.0.0.1:{port}/?k=hunter2") as feed:
        deadline_s = time.monotonic() + 10
        while not feed.trouble:
            assert feed.take(0.02) is None and time.monotonic() < deadline_s
    assert "401" in caplog.text
    assert "hunter2" not in caplog.text + "".join(capfd.readouterr())


@pytest.mark.parametrize(
    "source",
    ["rtsp://me:a/sec@ret@cam/1", "http://cam/a?pwd=a@secret", "rtsp://cam/password=secret"],
)
def test_a_password_is_hidden_wherever_it_stands(source):
    assert "sec" not in without_secrets(source) and "ret" not in without_secrets(source)


def test_lag_grows_with_a_slow_stream_but_not_with_a_drifting_clock():
    slow, drifting = Lag(), Lag()
    assert [slow.behind_s(n, 0.9 * n) for n in range(21)][-1] == pytest.approx(2, abs=0.01)
    assert max(drifting.behind_s(n, 0.9999 * n) for n in range(0, 86_400, 60)) < 0.01
