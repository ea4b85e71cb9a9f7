"""What the monitor has heard, and whether it still counts. No I/O: times are passed in."""

import contextlib
import math
from collections import Counter
from typing import Literal, TypeVar

from pydantic import ValidationError

from crossbuck.runtime.metrics import LoopLag, Sample
from crossbuck.runtime.metrics.stations import may_be_unheard
from crossbuck.runtime.supplies import PowerReport, Supplies, supplies_at
from crossbuck.site import links, topics
from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck.vital.boots import Boots
from crossbuck.vital.messages import Message, State
from crossbuck.vital.names import COORDINATOR
from crossbuck_monitor.demo_messages import FieldView
from crossbuck_monitor.metrics import SiteSamples, is_relayed
from crossbuck_radio_bridge.health import EVERY_S, BridgeHealth

Health = Literal["live", "silent", "late", "clash", "other-site", "out-of-range", "unknown"]
S = TypeVar("S", bound=State)

CLOCK_DRIFT = 1.01
"""The monitor's clock runs at most this many times as fast as a station's."""
FIELD_LEASE_S = 1
FIRST_REPORT_S = 60
RADIO_LEASE_S = 2.5 * EVERY_S


class Listener:
    """Follows one station. Times are real seconds on the monitor's monotonic clock."""

    def __init__(self, lease_s: float, speed: float, by_radio: bool) -> None:
        self._lease_s = lease_s
        self._by_radio = by_radio
        """Then a message's clock is a frame's counter, and the bridge has refused any late one."""
        self._least_ms_per_s = 1000 * speed / CLOCK_DRIFT
        self._boots = Boots()
        self._sent_s = self._clash_s = -math.inf
        self.heard_s = self.other_site_s = -math.inf
        self.message: Message | None = None
        self.ignored: Counter[str] = Counter()

    def take(self, now_s: float, message: Message) -> None:
        if self._boots.is_repeat(message):
            raise wire.Ignored("repeated")
        if self.message and self.message.boot == message.boot:
            # A message that sat in a queue is dated by the sender's clock, not by its arrival.
            elapsed_s = (message.clock_ms - self.message.clock_ms) / self._least_ms_per_s
            self._sent_s = now_s if self._by_radio else min(now_s, self._sent_s + elapsed_s)
        else:
            self._sent_s = now_s
        if self._boots.take(message):
            self._clash_s = now_s
        self.message, self.heard_s = message, now_s

    def health(self, now_s: float) -> Health:
        lapsed_s = now_s - self._lease_s
        if self._clash_s > lapsed_s:
            return "clash"
        if self._sent_s > lapsed_s:
            return "live"
        # Half a lease, so that a station which simply stops is never called late on its way out.
        if self.heard_s > lapsed_s and self.heard_s - self._sent_s > self._lease_s / 2:
            return "late"
        return "other-site" if self.other_site_s > lapsed_s else "silent"


class Watch:
    """Follows every station of a site and, in the demo, the simulated field."""

    def __init__(self, site: Site, *, demo: bool = False, speed: float = 1) -> None:
        self.site = site
        self.demo = demo
        self.roles = site.stations
        self.listeners: dict[str, Listener] = {}
        for name in self.roles:
            by_radio = is_relayed(site, name)
            lease_s = links.lease_s(site, name, COORDINATOR) if by_radio else site.timing.lease_s
            self.listeners[name] = Listener(lease_s / speed, speed, by_radio)
        self.excused = may_be_unheard(site)
        mobile = links.cab_nodes(site)
        self.fixed_supplies = [n for n in site.power if links.node_of(site, n) not in mobile]
        self._fingerprint = fingerprint(site)
        self._station_by_topic = {topics.state(site, name): name for name in self.roles}
        self._speed = speed
        self._samples = SiteSamples(site)
        self.lag = LoopLag()
        self._supplies = Supplies(site, supplies_at(site, links.hub(site)))
        self._first_s = math.inf
        self._field: FieldView | None = None
        self._field_s = self._radio_s = -math.inf
        self._radio: BridgeHealth | None = None
        self._radio_topics = [topics.radio_health(site, hub)] if (hub := links.hub(site)) else []

    @property
    def topics(self) -> list[str]:
        field = [topics.demo_field(self.site)] if self.demo else []
        return [*self._station_by_topic, *self._radio_topics, *self._supplies.topics, *field]

    def hear(self, now_s: float, topic: str, payload: bytes, retained: bool) -> None:
        self._first_s = min(self._first_s, now_s)
        if topic in self._supplies.topics:
            self._supplies.hear(now_s, topic, payload, retained)
        elif name := self._station_by_topic.get(topic):
            try:
                self._hear_station(now_s, name, payload, retained)
            except wire.Ignored as ignored:
                self.listeners[name].ignored[ignored.cause] += 1
        elif not retained and len(payload) <= wire.LARGEST_MESSAGE_BYTES:
            with contextlib.suppress(ValidationError):
                if topic in self._radio_topics:
                    self._hear_bridge(now_s, BridgeHealth.model_validate_json(payload))
                elif self.demo:
                    self._field, self._field_s = FieldView.model_validate_json(payload), now_s

    def _hear_bridge(self, now_s: float, health: BridgeHealth) -> None:
        if health.site == self._fingerprint:
            self._radio, self._radio_s = health, now_s

    def _hear_station(self, now_s: float, name: str, payload: bytes, retained: bool) -> None:
        if retained:
            raise wire.Ignored("retained")
        message = wire.decode(payload)
        if message.site != self._fingerprint:
            self.listeners[name].other_site_s = now_s
            raise wire.Ignored("other-site")
        if (message.station, message.state.role) != (name, self.roles[name]):
            raise wire.Ignored("misplaced")
        if abs(message.clock_ms) > 2**63:  # too large to do sums with
            raise wire.Ignored("malformed")
        self.listeners[name].take(now_s, message)
        self._samples.see(now_s * self._speed, name, message.state)

    def samples(self, now_s: float, *, connected: bool) -> list[Sample]:
        labels = {"site": self.site.name, "station": "monitor"}
        own = Sample("loop_lag_seconds", labels, self.lag.seconds)
        return [own, *self._samples.of(self.at(now_s, connected=connected), now_s * self._speed)]

    def power(self, now_s: float, radio: BridgeHealth | None) -> dict[str, PowerReport]:
        far = [node for name, node in radio.nodes.items() if name != radio.bridge] if radio else []
        reports = {name: report for node in far for name, report in node.power.items()}
        reports |= self._supplies.fresh(now_s)
        return {name: reports[name] for name in self.site.power if name in reports}

    def has_waited(self, now_s: float) -> bool:
        """Long enough for every supply to have reported, even by radio."""
        return now_s - self._first_s > FIRST_REPORT_S

    def at(self, now_s: float, *, connected: bool) -> "Moment":
        field_is_fresh = connected and now_s - self._field_s < FIELD_LEASE_S
        radio = self._radio if connected and now_s - self._radio_s < RADIO_LEASE_S else None
        return Moment(self, now_s, connected, self._field if field_is_fresh else None, radio)


class Moment:
    """All that is known at one time. Whatever is not fresh is simply not here."""

    def __init__(
        self,
        watch: Watch,
        now_s: float,
        connected: bool,
        field: FieldView | None,
        radio: BridgeHealth | None,
    ) -> None:
        self.site = watch.site
        self.connected = connected
        self.field = field
        self.radio = radio
        self.power = watch.power(now_s, radio) if connected else {}
        waited = connected and watch.has_waited(now_s)
        self.overdue_supplies = [n for n in watch.fixed_supplies if waited and n not in self.power]
        self.health: dict[str, Health] = {}
        self.messages: dict[str, Message] = {}
        self.quiet_s: dict[str, int] = {}
        """How long since each station that has ever been heard last spoke."""
        self.ignored_here: dict[str, dict[str, int]] = {}
        for name, listener in watch.listeners.items():
            self.health[name] = listener.health(now_s) if connected else "unknown"
            if self.health[name] == "silent" and name in watch.excused:
                self.health[name] = "out-of-range"
            self.ignored_here[name] = dict(listener.ignored)
            if listener.message:
                self.quiet_s[name] = int(now_s - listener.heard_s)
                if self.health[name] == "live":
                    self.messages[name] = listener.message

    @property
    def missing(self) -> list[str]:
        """The stations that should be heard, and are not."""
        return [n for n, health in self.health.items() if health not in ("live", "out-of-range")]

    def state_of(self, station: str, kind: type[S]) -> S | None:
        message = self.messages.get(station)
        return message.state if message and isinstance(message.state, kind) else None
