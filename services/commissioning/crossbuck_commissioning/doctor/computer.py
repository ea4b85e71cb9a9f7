"""Which of a site's parts stand on this computer, and what their brokers say of them."""

from dataclasses import dataclass
from pathlib import Path

from crossbuck.site import topics
from crossbuck.site.model import Site
from crossbuck_commissioning.doctor.listener import BrokerListener


@dataclass(frozen=True)
class Computer:
    site: Site
    site_file: str
    listeners: dict[str, BrokerListener]
    """By station, radio node, supply or `monitor`."""
    folder: Path
    page_address: tuple[str, int]

    @property
    def names(self) -> list[str]:
        return list(self.listeners)

    def is_running(self, name: str) -> bool:
        kinds = topics.state, topics.radio_health, topics.power
        return any(topic(self.site, name) in self.listeners[name].spoke for topic in kinds)
