"""What a supply's watcher publishes, about once a second."""

import contextlib
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from crossbuck.site import links, topics
from crossbuck.site.model import Site
from crossbuck.vital.messages import Frozen

Level = Literal["normal", "low", "critical", "unknown"]
LARGEST_REPORT_BYTES = 1024
REPORT_LEASE_S = 10
"""A report says nothing after this long."""

Amount = Annotated[float, Field(ge=0, le=1e6)]


class PowerReport(Frozen):
    """A figure that is not known is None."""

    version: Literal[1] = 1
    level: Level
    """At `low` the extras are shed. At `critical` the stations fall silent, which is safe."""
    volts: Amount | None = None
    charge: Annotated[float, Field(ge=0, le=1)] | None = None
    load_w: Amount | None = None
    solar_w: Amount | None = None
    wh_per_day: Amount | None = None
    """The energy used in a day, at the recent rate."""
    hours_left: Amount | None = None
    """Until the battery is critical, with no sun."""


class Supplies:
    """The latest report from each of some supplies, while it counts."""

    def __init__(self, site: Site, names: Iterable[str]) -> None:
        self.topics = {topics.power(site, name): name for name in names}
        self.flat: set[str] = set()
        """Those that were critical, and have not been reported better since."""
        self._latest: dict[str, tuple[float, PowerReport]] = {}

    def hear(self, now_s: float, topic: str, payload: bytes, retained: bool) -> None:
        if not retained and len(payload) <= LARGEST_REPORT_BYTES:
            with contextlib.suppress(ValidationError):
                name, report = self.topics[topic], PowerReport.model_validate_json(payload)
                self._latest[name] = now_s, report
                if report.level == "critical":
                    self.flat.add(name)
                elif report.level != "unknown":
                    self.flat.discard(name)

    def fresh(self, now_s: float) -> dict[str, PowerReport]:
        return {
            n: report for n, (at_s, report) in self._latest.items() if now_s - at_s < REPORT_LEASE_S
        }


def supplies_at(site: Site, node: str | None) -> list[str]:
    return sorted(name for name in site.power if links.node_of(site, name) == node)
