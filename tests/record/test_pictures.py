import asyncio
import os

import pytest

from crossbuck.site.load import load_site
from crossbuck.vital.messages import Answer
from crossbuck.vital.reasons import Reason, Why
from crossbuck_camera import setup_requests
from crossbuck_camera.picture_message import Caption, Shown
from crossbuck_camera.vital.sight import Sight
from crossbuck_monitor.record import picture_store, pictures
from crossbuck_monitor.record.picture_store import DAY_S, PictureStore
from crossbuck_monitor.record.record import Record
from crossbuck_monitor.record.recorder import Recorder
from tests.record.bench import KEY, Crossing, flush, read, until

DATE = 1_800_000_000
YEAR_S = 365 * DAY_S


def picture(name, verdict="occupied", **more):
    caption = Caption(boot=1, clock_ms=0, size=(64, 36), sight=Sight(verdict=verdict), **more)
    return Shown(caption, b"\xff\xd8" + str(name).encode())


def files(folder):
    return sorted(path.stem for path in folder.glob("pictures/*.jpg"))


class Watched(Crossing):
    def __init__(self, folder):
        super().__init__(folder, "lora-camera")

    def see(self, *words, **more):
        self.recorder.see(self.now_s, 0, shown := picture(*words, **more))
        self.wait(0.2)
        return shown.id


@pytest.fixture
def crossing(tmp_path):
    return Watched(tmp_path)


def test_an_obstruction_gets_one_picture_and_passing_traffic_gets_none(crossing):
    crossing.see("a passing car")
    crossing.say("barrier", zone="obstacle")
    crossing.say("barrier", zone="clear", phase="down")
    crossing.see("a train")
    stalled = crossing.see("a stalled car")
    crossing.say("barrier", zone="obstacle")
    crossing.see("the same car")
    crossing.silent.add("barrier")
    crossing.wait(20)
    crossing.silent.clear()
    crossing.see("the same car still")
    crossing.say("barrier", zone="clear", phase="open")
    lorry = crossing.see("a lorry on the open crossing")
    crossing.say("barrier", zone="obstacle", alarms=(Reason(Why.OBSTACLE),))
    assert crossing.events("picture") == [(stalled, "kept"), (lorry, "kept")]


def test_news_that_comes_late_by_radio_still_gets_the_obstruction_itself(crossing):
    car = crossing.see("a car")
    crossing.wait(5)
    crossing.see("it has gone", "clear")
    crossing.say("barrier", zone="obstacle", phase="down")
    assert crossing.events("picture") == [(car, "kept")]


def test_an_old_picture_is_never_kept_for_a_new_obstruction(crossing):
    crossing.see("a car, a while ago")
    crossing.wait(20)
    crossing.say("barrier", zone="obstacle", phase="down")
    crossing.say("barrier", zone="clear")
    assert crossing.events("picture") == [("", "missed")]


def test_a_site_can_keep_no_pictures(crossing):
    site = load_site("lora-camera")
    camera = site.camera.model_copy(update={"keep_days": 0})
    crossing.watch.site = site.model_copy(update={"camera": camera})
    crossing.recorder = Recorder(crossing.watch, crossing.record, crossing.now_s)
    crossing.see("a car")
    crossing.say("barrier", zone="obstacle", phase="down")
    assert crossing.events("picture") == []


def test_requests_to_the_camera_are_recorded_with_their_answers_and_no_key(crossing, tmp_path):
    zone = setup_requests.CameraOrder(action="draw", zone=((0, 0), (9, 0), (9, 9)), size=(64, 36))
    crossing.see(0, answers=[Answer(id="from before", refusal=None)])
    for name in ("a", "b"):
        request = setup_requests.encode(name, zone, picture(0).caption, KEY)
        crossing.recorder.hear_camera_request(crossing.now_s, request, retained=False)
    crossing.see(1, answers=[Answer(id="a", refusal="No.")])
    crossing.wait(6)
    words = "draw the camera's zone 0,0 9,0 9,9"
    states = ["asked", "asked", "refused", "unanswered"]
    assert crossing.events("order") == [(words, state) for state in states]
    assert setup_requests.decode(request).signature not in str(read(tmp_path))


def test_a_step_of_the_date_neither_deletes_a_picture_early_nor_keeps_it_late(tmp_path):
    kept, shown = PictureStore(tmp_path, keep_days=7), picture(1)
    kept.keep(0, DATE, shown)
    kept.tend(6 * DAY_S, DATE + YEAR_S)
    assert kept.find(6 * DAY_S, shown.id) == shown
    assert kept.find(7 * DAY_S, shown.id) is None
    kept.tend(7 * DAY_S, DATE - YEAR_S)
    assert [path.name for path in tmp_path.glob("pictures/*")] == ["ages.json"]


@pytest.mark.parametrize(("stopped_days", "left_days"), [(0, 4), (3, 1), (-9000, 4)])
def test_its_age_outlives_a_restart_even_with_no_date(tmp_path, stopped_days, left_days):
    before = PictureStore(tmp_path, keep_days=7)
    before.keep(0, DATE, picture(1))
    before.tend(3 * DAY_S, DATE)
    after, date = PictureStore(tmp_path, keep_days=7), DATE + stopped_days * DAY_S
    for now_s, count in [(0, 1), (left_days * DAY_S - 1, 1), (left_days * DAY_S, 0)]:
        after.tend(now_s, date)
        assert len(files(tmp_path)) == count


def test_with_its_ages_lost_it_goes_by_the_files_dates_and_leaves_other_files(tmp_path):
    before = PictureStore(tmp_path, keep_days=7)
    for days in (6, 8):
        before.keep(0, DATE, picture(days))
        os.utime(tmp_path / "pictures" / f"{picture(days).id}.jpg", (0, DATE - days * DAY_S))
    (tmp_path / "pictures" / "ages.json").write_text("{")
    (tmp_path / "pictures" / "mine.jpg").touch()
    PictureStore(tmp_path, keep_days=7).tend(0, DATE)
    assert files(tmp_path) == sorted([picture(6).id, "mine"])


@pytest.mark.parametrize(("limit", "value"), [("MOST_PICTURES", 2), ("LARGEST_BYTES", 8)])
def test_the_oldest_pictures_make_room(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(picture_store, limit, value)
    kept = PictureStore(tmp_path, keep_days=7)
    for number in range(4):
        kept.keep(number, DATE, picture(number))
    assert files(tmp_path) == sorted(picture(number).id for number in (2, 3))


def test_a_failing_disk_raises_an_alarm_and_the_picture_waits_for_it(tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "RETRY_S", 0.01)
    (in_the_way := tmp_path / "pictures").touch()
    record, shown = Record(tmp_path), picture(1)

    async def keep():
        running = asyncio.create_task(record.pictures.run())
        assert record.pictures.add(shown)
        await until(lambda: "pictures cannot be written" in (record.trouble or ""))
        assert await record.pictures.find(shown.id) == shown
        in_the_way.unlink()
        await until(lambda: not record.trouble)
        assert await record.pictures.find(shown.id) == shown
        assert await record.pictures.find("../record") is None
        running.cancel()
        await asyncio.wait([running])

    asyncio.run(keep())
    flush(record)
    assert files(tmp_path) == [shown.id]
