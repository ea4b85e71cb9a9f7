"""Turns what the monitor hears into events. No I/O: times are passed in."""

import contextlib
from collections.abc import Iterable, Iterator
from importlib.metadata import version

from crossbuck.runtime import ask
from crossbuck.site import links, topics
from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import MONITOR
from crossbuck.vital import requests, wire
from crossbuck.vital.messages import BarrierState, DetectorState, Message
from crossbuck.vital.names import BARRIER, CAMERA, COORDINATOR
from crossbuck.vital.reasons import Wording
from crossbuck_camera import setup_requests
from crossbuck_camera.picture_message import Shown
from crossbuck_monitor import explain
from crossbuck_monitor.record.facts import Fact, camera_facts, facts
from crossbuck_monitor.record.obstructions import Obstructions
from crossbuck_monitor.record.orders import Orders
from crossbuck_monitor.record.passages import Passages
from crossbuck_monitor.record.record import Record
from crossbuck_monitor.record.sensors import SensorFollower
from crossbuck_monitor.watch import Moment, Watch

OPERATOR = "operator"
CONNECTING_S = 2


class Recorder:
    """Its callers give real seconds. Passages are timed in the site's, `speed` times as fast."""

    def __init__(self, watch: Watch, record: Record, now_s: float, speed: float = 1) -> None:
        site = self._site = watch.site
        self.topic = topics.request(site)
        self._watch = watch
        self._record = record
        self._speed = speed
        self._now_s = now_s * speed
        leases_s = (links.lease_s(site, name, COORDINATOR) for name in site.stations)
        self._settled_s = self._now_s + CONNECTING_S * speed + max(leases_s)
        self._orders = Orders(ask.PATIENCE_S * speed)
        self._camera_orders = Orders(ask.PATIENCE_S * speed)
        self._has_heard_camera = False
        self._obstructions = None
        if site.camera and site.camera.keep_days:
            news_s = links.lease_s(site, BARRIER, COORDINATOR) / speed
            self._obstructions = Obstructions(news_s, record.pictures.add)
        self._passages = Passages()
        self._states: dict[tuple[str, str, str], str] = {}
        self._messages: dict[str, Message] = {}
        self._sensors: dict[str, SensorFollower] = {}
        self._alarms: list[Wording] = []
        self._live: set[str] = set()
        self._has_stopped = False
        about = f"Crossbuck {version('crossbuck')}, site file {fingerprint(site)}"
        self._add(MONITOR, Fact("monitor", site.name, "started", about))

    def stop(self, now_s: float) -> None:
        """Messages can still come while the connection closes, but this stays the last event."""
        self._now_s = now_s * self._speed
        self._add(MONITOR, Fact("monitor", self._site.name, "stopped"))
        self._has_stopped = True

    def hear_request(self, now_s: float, payload: bytes, retained: bool) -> None:
        self._now_s = now_s * self._speed
        if not retained:
            with contextlib.suppress(wire.Ignored):
                self._add(OPERATOR, self._orders.ask(self._now_s, requests.decode(payload)))

    def hear_camera_request(self, now_s: float, payload: bytes, retained: bool) -> None:
        self._now_s = now_s * self._speed
        if not retained:
            with contextlib.suppress(wire.Ignored):
                request = setup_requests.decode(payload)
                self._add(OPERATOR, self._camera_orders.ask(self._now_s, request))

    def see(self, now_s: float, age_s: float, shown: Shown) -> None:
        self._now_s = now_s * self._speed
        are_old, self._has_heard_camera = not self._has_heard_camera, True
        for fact in self._camera_orders.answer(shown.caption.answers, are_old=are_old):
            self._add(CAMERA, fact)
        if self._obstructions:
            self._obstructions.see(now_s - age_s, shown)

    def examine(self, now_s: float, *, connected: bool) -> None:
        """Call after every message, and often between them, so that silence is noticed too."""
        self._now_s = now_s * self._speed
        moment = self._watch.at(now_s, connected=connected)
        # A monitor that has only just started has heard nobody, and that is no silence.
        if not moment.missing and (moment.radio or not self._site.radio):
            self._settled_s = min(self._settled_s, self._now_s)
        settled = self._now_s >= self._settled_s
        if connected or settled:
            self._add_changes(MONITOR, [Fact("broker", "", "connected" if connected else "lost")])
        for name, listener in self._watch.listeners.items():
            if listener.message or settled:
                self._add_changes(name, [Fact("station", name, moment.health[name])])
            # A late message still tells what happened. Two boots that take turns tell nothing.
            if listener.message and moment.health[name] != "clash":
                self._examine_message(name, listener.message)
        self._add_changes(CAMERA, camera_facts(moment))
        for orders in (self._orders, self._camera_orders):
            for fact in orders.overdue(self._now_s):
                self._add(OPERATOR, fact)
        for fact in self._alarm_changes(moment) if settled else ():
            self._add(MONITOR, fact)
        if self._obstructions:
            for fact in self._obstructions.examine(now_s, moment.state_of(BARRIER, BarrierState)):
                self._add(CAMERA, fact)
        if self._passages.is_over(self._now_s):
            self._end_passage()

    def _examine_message(self, station: str, message: Message) -> None:
        last, self._messages[station] = self._messages.get(station), message
        state = message.state
        is_new_boot = last is None or last.boot != message.boot
        if last and is_new_boot:
            self._add(station, Fact("station", station, "restarted"))
        if station == COORDINATOR and message is not last:
            for fact in self._orders.answer(message.answers, are_old=last is None):
                self._add(station, fact)
        if isinstance(state, DetectorState):
            self._examine_sensors(station, state, is_new_boot)
        elif last is None or state != last.state:
            self._add_changes(
                station, facts(self._site, state, station, last.state if last else None)
            )

    def _examine_sensors(self, station: str, detector: DetectorState, is_new_boot: bool) -> None:
        for name, fitted in self._site.sensors.items():
            if fitted.station == station and (sensor := detector.sensors.get(name)):
                if is_new_boot or name not in self._sensors:
                    self._sensors[name] = SensorFollower(name, fitted.counts_axles, sensor)
                if fact := self._sensors[name].change(self._now_s, sensor):
                    self._add(station, fact)

    def _alarm_changes(self, moment: Moment) -> Iterator[Fact]:
        before, self._alarms = self._alarms, explain.alarms(moment) + self._record.alarms
        was_live, self._live = self._live, set(moment.messages)
        # An alarm that goes when a station falls silent has not been put right.
        ending = "unknown" if was_live - self._live else "cleared"
        for alarm in before:
            if alarm not in self._alarms:
                yield Fact("alarm", alarm.text, ending)
        for alarm in self._alarms:
            if alarm not in before:
                yield Fact("alarm", alarm.text, "raised")

    def _add_changes(self, station: str, found: Iterable[Fact]) -> None:
        for fact in found:
            key = (station, fact.what, fact.subject)
            if self._states.get(key) != fact.state:
                self._states[key] = fact.state
                self._add(station, fact)

    def _add(self, station: str, fact: Fact) -> None:
        if self._has_stopped:
            return
        if self._passages.begins_with(self._now_s, fact):
            self._end_passage()
            self._passages.begin(self._now_s)
            self._write(MONITOR, Fact("passage", "", "began"))
        self._write(station, fact)

    def _end_passage(self) -> None:
        if self._passages.began_s is not None and not self._has_stopped:
            self._write(MONITOR, Fact("passage", "", "ended"))
            self._passages.began_s = None

    def _write(self, station: str, fact: Fact) -> None:
        began_s = self._passages.began_s
        into_s = None if began_s is None else round(self._now_s - began_s, 3)
        self._record.add(
            station,
            fact.what,
            fact.state,
            fact.subject,
            fact.detail,
            began_s=began_s,
            into_s=into_s,
        )
