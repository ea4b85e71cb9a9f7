"""Whether a crossing is out of service, from what one broker carries. Times are passed in.

No station may be heard, and the silence must be worth something: the broker keeps returning an
echo, no battery has silenced a station, and an outpost's bridge keeps hearing the hub, whose
frames would carry the coordinator's word. Anything short of that is no proof.
"""

import contextlib
import math

from pydantic import ValidationError

from crossbuck.runtime.supplies import Supplies
from crossbuck.site import links, topics, wiring
from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck_commissioning.doctor.echo import LOGIN, Echo
from crossbuck_radio_bridge.health import EVERY_S, BridgeHealth

QUIET_S = 2.5 * EVERY_S
"""Even a supply's watcher speaks twice in this time."""


class Proof:
    def __init__(self, site: Site, station: str, echo: Echo) -> None:
        self.objection: str | None = None
        """Something that shows it to be in service. This is never withdrawn."""
        self._site, self._station, self._echo = site, station, echo
        self._supplies = Supplies(site, site.power)
        node = links.node_of(site, station)
        # An engine in its shed is out of the hub's range, and none of its wires works the crossing.
        is_outpost = node not in (links.hub(site), *links.cab_nodes(site))
        self._bridge = node if is_outpost else None
        self._bridge_topics = [topics.radio_health(site, node)] if node and is_outpost else []
        self._hub_s = self._since_s = -math.inf
        self.quiet_s = QUIET_S + (site.radio.lease_s if site.radio and is_outpost else 0)
        """How long it must have had no doubt."""
        self.topics = [topics.every_state(site), *self._supplies.topics, *self._bridge_topics]
        pins = (pin for pin in wiring.pins(site, station) if pin.direction == "out")
        self.output_topics = [topics.pin(site, p.name) for p in pins if site.pins.is_topic(p.name)]

    def hear(self, now_s: float, topic: str, payload: bytes, retained: bool) -> None:
        if retained:
            return
        if self.doubt(now_s):
            self._since_s = now_s
        name = topic.rpartition("/")[2]
        if topic == self._echo.topic:
            self._echo.hear(payload)
            if self._echo.is_a_twin(payload):
                self._object(f"Another pin test of {self._station} is running.")
        elif topic in self._bridge_topics:
            self._hear_bridge(now_s, payload)
        elif topic in self._supplies.topics:
            self._supplies.hear(now_s, topic, payload, retained)
            if name == self._station:
                self._object(f"{name} is running. Stop it first.")
            elif self._supplies.flat:
                self._object(f"The battery at {name} is flat, so a silent station may be running.")
        else:
            # Whatever it says, and whichever site file or release it runs.
            self._object(f"{name} is heard, so the crossing is in service. Stop every station.")

    def hear_output(self, topic: str, payload: bytes, retained: bool) -> None:
        """Before the test drives any."""
        if not retained:
            self._object(f"Something else is driving {topic}. Stop it first.")

    def doubt(self, now_s: float) -> str | None:
        """Why the silence proves nothing just now."""
        if now_s - self._echo.proved_s > self._site.timing.lease_s:
            return (
                "The broker does not return this test's echo, so a station could be running "
                f"unheard. If the broker is well, {LOGIN}."
            )
        if self._bridge and now_s - self._hub_s > QUIET_S:
            return (
                f"{self._bridge} does not report that it hears {links.hub(self._site)}, so the "
                "coordinator could be running unheard. Keep the radio bridges running."
            )
        return None

    def holds(self, now_s: float) -> bool:
        return not (self.objection or self.doubt(now_s)) and now_s - self._since_s >= self.quiet_s

    def _object(self, objection: str) -> None:
        self.objection = self.objection or objection

    def _hear_bridge(self, now_s: float, payload: bytes) -> None:
        self._hub_s = -math.inf
        with contextlib.suppress(ValidationError):
            health = BridgeHealth.model_validate_json(payload[: wire.LARGEST_MESSAGE_BYTES])
            is_sound = health.site == fingerprint(self._site) and not health.trouble
            if is_sound and links.hub(self._site) in health.nodes:
                self._hub_s = now_s
