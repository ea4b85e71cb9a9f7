"""The real classifier, on the simulated world's pictures."""

import asyncio

import pytest

from crossbuck.site.camera.keys import corners
from crossbuck.site.load import load_site
from crossbuck_camera.vision.classifier import Classifier
from crossbuck_camera.vision.pictures import decode, jpeg
from crossbuck_simulator.pictures import ground, picture_feed
from crossbuck_simulator.pictures.picture_feed import PictureFeed, drop_folder
from crossbuck_simulator.pictures.scene import DAY_S, Pose, Scene
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.world import World
from tests.camera.bench import ZONE
from tests.record.bench import until


def test_the_bundled_site_has_the_painted_zone():
    assert tuple(map(corners, load_site("lora-camera").camera.lines)) == ground.LINES


@pytest.mark.parametrize("name", ["lora-camera", "double-track"])
def test_cars_and_trains_occupy_the_zone_and_arms_lights_and_daylight_do_not(name):
    site = load_site(name)
    scene, classifier, edge_m = (
        Scene(site),
        Classifier(ZONE, picture_feed.empties(site)),
        site.road_width_m / 2,
    )

    def verdicts(poses):
        pictures = (decode(jpeg(scene.paint(pose), quality=picture_feed.QUALITY)) for pose in poses)
        return {classifier.judge(picture).verdict for picture in pictures}

    clear = [
        Pose(DAY_S * n / 12 + n / 2, n / 12, site.barrier.exit and n / 12, "red") for n in range(13)
    ]
    occupied = [Pose(is_stalled=True), *(Pose(50 * n, passing=(n, n / 3)) for n in range(4))]
    for track in site.tracks:
        clear += [Pose(entry=1, trains=((track, at_m, at_m + 99),)) for at_m in (-106, edge_m + 3)]
        occupied += [Pose(entry=1, trains=((track, -m, 100 - m),)) for m in (102, 60, 53, -2)]
    assert (verdicts(clear), verdicts(occupied)) == ({"clear"}, {"occupied"})


@pytest.mark.parametrize("kind", ["stuck-on", "stuck-off"])
def test_a_stuck_camera_repeats_its_last_picture_exactly(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(picture_feed, "PERIOD_S", 0.005)
    world, file = World(load_site("lora-camera"), 0), drop_folder(tmp_path) / "view.jpg"

    async def next_two():
        pictures = []
        for _ in range(3):
            before = file.stat().st_mtime_ns
            await until(lambda: file.stat().st_mtime_ns != before)  # noqa: B023 (awaited at once)
            pictures.append(file.read_bytes())
        return set(pictures[1:])

    async def drop_pictures():
        running = asyncio.create_task(PictureFeed(world, tmp_path, speed=1).run())
        await until(file.exists)
        assert len(await next_two()) == 2
        world.strike(Fault(at_s=0, kind=kind, target="camera"), begins=True)
        frozen = await next_two()
        world.stalled = 1
        assert len(frozen | await next_two()) == 1
        running.cancel()

    asyncio.run(drop_pictures())
