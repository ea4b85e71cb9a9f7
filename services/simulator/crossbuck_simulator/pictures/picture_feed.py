"""Drops pictures of the world into a folder, as a camera would, for the real service to judge."""

import asyncio
import logging
from pathlib import Path

from crossbuck.site.model import Site
from crossbuck_camera.vision.pictures import Picture, decode, jpeg
from crossbuck_simulator.pictures.scene import DAY_S, Pose, Scene
from crossbuck_simulator.world import World

log = logging.getLogger(__name__)

PERIOD_S = 0.2
SHORTEST_PERIOD_REAL_S = 0.1
CROSSING_S = 2
QUALITY = 85


def drop_folder(state_folder: Path) -> Path:
    folder = state_folder / "simulated-camera"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def empties(site: Site) -> list[Picture]:
    """What an installer would capture: a few lights, with the arms up and down."""
    scene, has_exit = Scene(site), site.barrier.exit is not None
    poses = [Pose(DAY_S * n / 4, n // 2, n // 2 if has_exit else None) for n in range(4)]
    return [decode(jpeg(scene.paint(pose), quality=QUALITY)) for pose in poses]


class PictureFeed:
    def __init__(self, world: World, state_folder: Path, speed: float) -> None:
        assert world.site.camera
        self._world = world
        self._scene = Scene(world.site)
        self._file = drop_folder(state_folder) / "view.jpg"
        period_s = min(PERIOD_S, world.site.camera.timeout_s / 4)
        self._period_real_s = min(period_s, max(period_s / speed, SHORTEST_PERIOD_REAL_S))
        self._last = b""
        self._vehicles = 0
        self._entered_s: float | None = None
        self._is_failing = False

    async def run(self) -> None:
        while True:
            pose = None if self._world.camera.is_frozen and self._last else self.pose()
            await asyncio.gather(
                asyncio.to_thread(self._drop, pose), asyncio.sleep(self._period_real_s)
            )

    def pose(self) -> Pose:
        world, equipment = self._world, self._world.equipment
        passing = None
        if world.traffic.on_crossing:
            if self._entered_s is None:
                self._entered_s, self._vehicles = world.now_s, self._vehicles + 1
            passing = self._vehicles, min(1, (world.now_s - self._entered_s) / CROSSING_S)
        else:
            self._entered_s = None
        return Pose(
            t_s=world.now_s,
            entry=equipment.entry.lowered,
            exit=equipment.exit.lowered if equipment.exit else None,
            lights="red" if equipment.reds_lit else "amber" if equipment.amber_lit else "off",
            is_stalled=world.stalled > 0,
            passing=passing,
            trains=tuple(
                (train.plan.track, train.west_end_m, train.west_end_m + train.plan.length_m)
                for train in world.railway.trains
            ),
        )

    def _drop(self, pose: Pose | None) -> None:
        """With no pose, it repeats the last picture."""
        if pose:
            self._last = jpeg(self._scene.paint(pose), quality=QUALITY)
        draft = self._file.with_name(".draft")
        try:
            draft.write_bytes(self._last)
            draft.replace(self._file)
            self._is_failing = False
        except OSError as error:
            if not self._is_failing:
                log.error("cannot write %s: %s", self._file, error.strerror)
            self._is_failing = True
