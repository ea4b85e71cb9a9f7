"""Released names of the common package whose arguments have changed."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from crossbuck.runtime import runner
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.roles import MakeLogic
from crossbuck.site.model import Role, Site
from crossbuck.site.plans import station_plan
from crossbuck.vital import station as vital

LOGICS: dict[Role, tuple[str, str]] = {
    "detector": ("crossbuck_detector.logic", "Detector"),
    "coordinator": ("crossbuck_coordinator.logic", "Coordinator"),
    "barrier": ("crossbuck_barrier.logic", "Barrier"),
    "train-warning": ("crossbuck_train_warning.logic", "TrainWarning"),
    "camera": ("crossbuck_camera.logic", "CameraLogic"),
    "lever-frame": ("crossbuck_lever_frame.logic", "SignalBox"),
    "train-stop": ("crossbuck_train_warning.cab", "Cab"),
}


def logic_for(role: Role) -> MakeLogic:
    module, name = LOGICS[role]
    make_logic: MakeLogic = getattr(import_module(module), name)
    return make_logic


class Station(vital.Station):
    def __init__(
        self,
        site: Site,
        name: str,
        make_logic: MakeLogic,
        new_boot: Callable[[], int],
        stored: bytes | None = None,
        key: str | None = None,
    ) -> None:
        self.site = site
        logic = partial(make_logic, site, name)
        super().__init__(station_plan(site, name), logic, new_boot, stored, key)


class Runner(runner.Runner):
    def __init__(
        self, station: Station, broker: str, pins: Driver, clock: Clock, state_file: Path
    ) -> None:
        super().__init__(station.site, station, broker, pins, clock, state_file)
