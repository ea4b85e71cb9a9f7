"""What one computer gives the services that run on it."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from crossbuck.files.problems import BadInput, Problem
from crossbuck.runtime import store
from crossbuck.runtime.clock import Clock
from crossbuck.runtime.pins import choose
from crossbuck.runtime.pins.driver import Driver
from crossbuck.runtime.roles import MakeLogic
from crossbuck.runtime.runner import Runner
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.site.plans import station_plan
from crossbuck.vital.station import Station


@dataclass(frozen=True)
class Host:
    site: Site
    site_file: str
    folder: Path
    """For state and keys."""
    broker: str | None = None
    port: str | None = None
    """With `broker`, in place of the site's own."""
    page: str = "8080"
    line_clear: bool = False
    field: tuple[str, int] | None = None
    """Where simulated pins plug in."""
    speed: float = 1

    def broker_of(self, name: str) -> str:
        return self.broker or links.broker_of(self.site, name)

    def pins(
        self, name: str, clock: Clock, ignore: Callable[[str], None] = lambda _: None
    ) -> Driver:
        if self.field:
            return choose.simulated(self.site, name, self.field, clock)
        return choose.driver_for(self.site, name, self.broker_of(name), clock, ignore)

    @contextmanager
    def keeping_state(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            problem = Problem(f"cannot keep state here: {error.strerror}", str(self.folder))
            raise BadInput([problem]) from None

    def stored(self, name: str) -> bytes | None:
        file = store.state_file(self.folder, name)
        with self.keeping_state():
            return file.read_bytes() if file.exists() else None

    def runner(
        self,
        name: str,
        make_logic: MakeLogic,
        stored: bytes | None = None,
        key: str | None = None,
        make_pins: Callable[[str, Clock, Callable[[str], None]], Driver] | None = None,
    ) -> Runner:
        site, clock = self.site, Clock(self.speed)
        logic, new_boot = partial(make_logic, site, name), partial(secrets.randbits, 31)
        station = Station(station_plan(site, name), logic, new_boot, stored, key)
        pins = (make_pins or self.pins)(name, clock, station.ignore)
        state_file = store.state_file(self.folder, name)
        return Runner(site, station, self.broker_of(name), pins, clock, state_file)
