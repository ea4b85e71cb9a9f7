"""A whole site's metrics, from what the monitor hears. Every series exists from the start."""

from collections.abc import Iterator
from typing import Protocol

from crossbuck.runtime.metrics import Sample, states, stations
from crossbuck.runtime.metrics.crossing import CrossingTimes
from crossbuck.runtime.metrics.stations import Vitals, vitals_of
from crossbuck.runtime.supplies import PowerReport
from crossbuck.site import links
from crossbuck.site.model import Site
from crossbuck.vital.messages import Message, State
from crossbuck.vital.names import CAMERA
from crossbuck_radio_bridge.health import BridgeHealth
from crossbuck_radio_bridge.metrics import RadioSamples


class Fresh(Protocol):
    """What the metrics need of all that is known at one time."""

    messages: dict[str, Message]
    radio: BridgeHealth | None
    power: dict[str, PowerReport]


def is_relayed(site: Site, station: str) -> bool:
    """Its messages reach the monitor by radio. A far camera's can only come from its own broker."""
    return station != CAMERA and links.node_of(site, station) != links.hub(site)


class SiteSamples:
    def __init__(self, site: Site) -> None:
        self.times = CrossingTimes(site)
        self._site = site
        self._radio = RadioSamples(site, site.nodes)
        self._vitals: dict[str, Vitals] = {}
        self._last: dict[str, State] = {}

    def see(self, site_time_s: float, station: str, state: State) -> None:
        self.times.see(site_time_s, state)
        self._last[station] = state

    def of(self, moment: Fresh, site_time_s: float) -> Iterator[Sample]:
        site, names = self._site, self._site.stations
        for node in moment.radio.nodes.values() if moment.radio else ():
            self._vitals |= {n: v for n, v in node.stations.items() if n in names}
        for name in names:
            message = moment.messages.get(name)
            if message and not is_relayed(site, name):
                self._vitals[name] = vitals_of(message)
            yield from stations.of_station(site, name, bool(message), self._vitals.get(name))
            state = message.state if message else None
            yield from states.of_state(site, name, state, self._last.get(name))
        yield from stations.of_alarms(site, moment.messages.values())
        yield from self.times.samples(site_time_s)
        yield from self._radio.of(moment.radio)
        for name in site.power:
            yield from stations.of_supply(site, name, moment.power.get(name))
