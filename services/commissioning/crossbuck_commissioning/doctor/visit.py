"""Which of a site's parts stand on this computer, and what their brokers say of them."""

from dataclasses import dataclass
from pathlib import Path

from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck_commissioning.doctor.hearing import Hearing


@dataclass(frozen=True)
class Visit:
    site: Site
    site_file: str
    hearings: dict[str, Hearing]
    """By station, radio node, supply or `monitor`."""
    folder: Path
    page_address: tuple[str, int]

    @property
    def names(self) -> list[str]:
        return list(self.hearings)

    def is_running(self, name: str) -> bool:
        kinds = topics.state, topics.radio_health, topics.power
        return any(topic(self.site, name) in self.hearings[name].spoke for topic in kinds)
