"""`crossbuck doctor` at a camera, whose source is a folder that pictures are dropped into."""

import asyncio
import itertools

import pytest

from crossbuck.site import topics
from crossbuck.site.load import load_site
from crossbuck_camera import extra, picture_message
from crossbuck_camera.vital.sight import Sight
from crossbuck_commissioning.doctor import camera
from tests.commissioning.crossing import (
    command,
    nowhere,
    publishing,
    running,
    saved,
    site_data,
    speaking,
)
from tests.pins.bench import in_a_loop

cv2 = pytest.importorskip("cv2")
from tests.vision import scenes  # noqa: E402


@pytest.fixture
def site_file(tmp_path, briefly):
    for folder in ("tray", "empty"):
        (tmp_path / folder).mkdir()
    cv2.imwrite(str(tmp_path / "empty" / "day.png"), scenes.drawn())

    def write(**changes):
        usual = {"source": "tray", "zone": scenes.ZONE_TEXT, "empty": "empty", "frozen_s": 0.3}
        data = site_data("rural")
        data["line"]["speed_kmh"] = 55  # a train runs on while the camera times out
        return saved(tmp_path, data, camera=usual | {"timeout_s": 1} | changes)

    return write


async def examined(path, folder, broker=None):
    words = "--station", "camera", "--state", folder / "state", "--broker", broker or nowhere()
    checks = (await command("doctor", path, *words)).data["checks"]
    return {c["name"]: f"{c['result']}: {c['detail']}" for c in checks if c["area"] == "camera"}


async def dropping_pictures(folder, picture):
    for seed in itertools.count():
        cv2.imwrite(str(folder / "tray" / ".next.bmp"), picture(seed))
        (folder / "tray" / ".next.bmp").replace(folder / "tray" / "view.bmp")
        await asyncio.sleep(0.1)


@pytest.mark.parametrize(
    ("picture", "verdict"),
    [
        (lambda n: scenes.noisy(scenes.drawn(), seed=n), "passed: the zone is clear"),
        (
            lambda n: scenes.noisy(scenes.with_car(scenes.drawn()), seed=n),
            "failed: the zone is occ",
        ),
        (lambda _: scenes.drawn(), "failed: the zone is unknown: frozen"),
    ],
)
@in_a_loop
async def test_the_present_verdict_is_given(site_file, tmp_path, picture, verdict):
    async with running(dropping_pictures(tmp_path, picture)):
        found = await examined(site_file(), tmp_path)
    assert found["verdict"].startswith(verdict) and "640 by 360" in found["source"]
    assert found["model"].startswith("not-applicable") and not (tmp_path / "state").exists()


@in_a_loop
async def test_what_is_missing_is_named_and_the_rest_is_not_passed(
    site_file, tmp_path, monkeypatch
):
    monkeypatch.setattr(camera, "PATIENCE_S", 0.2)
    found = await examined(site_file(zone=None, empty=None), tmp_path)
    assert [n for n in found if found[n].startswith("failed")] == ["source", "zone", "empties"]
    assert found["verdict"].startswith("not-checked")
    (tmp_path / "net.onnx").write_text("no model")
    assert (await examined(site_file(model="net.onnx"), tmp_path))["model"].startswith("failed")
    monkeypatch.setattr(extra, "is_installed", lambda: False)
    results = [text.partition(":")[0] for text in (await examined(site_file(), tmp_path)).values()]
    assert results == ["failed", *["not-checked"] * 5]


@in_a_loop
async def test_a_running_camera_is_taken_at_its_word(site_file, tmp_path, broker):
    site = load_site(path := site_file())
    sight = Sight(verdict="unknown", cause="covered")
    caption = picture_message.Caption(boot=1, clock_ms=1, size=(800, 600), sight=sight)
    shown = {
        topics.camera_picture(site): picture_message.encode(picture_message.Shown(caption, b""))
    }
    async with speaking(broker.url, site), publishing(broker.url, lambda: shown):
        found = await examined(path, tmp_path, broker.url)
    assert "800 by 600" in found["source"] and found["verdict"].endswith("covered")
