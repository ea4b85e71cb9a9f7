"""The alarms that a person would see, from the stations' messages."""

import math

from crossbuck.site import links
from crossbuck.site.agreement import fingerprint
from crossbuck.site.model import Site
from crossbuck.vital import wire
from crossbuck.vital.messages import Alarming, Message
from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck.vital.reasons import Reason, Why


def watched(site: Site) -> list[str]:
    """The stations whose alarms reach the coordinator's broker."""
    proved = dict.fromkeys(signal.station for signal in site.signals.values() if signal.proved)
    return [COORDINATOR, BARRIER, *proved, *site.stations_in("lever-frame"), *site.cabs]


class AlarmListener:
    def __init__(self, site: Site) -> None:
        self._leases_s = {n: links.lease_s(site, n, COORDINATOR) for n in watched(site)}
        self._cabs = site.cabs
        self._fingerprint = fingerprint(site)
        self.latest: dict[str, Message] = {}
        self._heard_s: dict[str, float] = {}

    def hear(self, now_s: float, payload: bytes) -> Message | None:
        try:
            message = wire.decode(payload)
        except wire.Ignored:
            return None
        last = self.latest.get(message.station)
        is_repeat = last and last.boot == message.boot and last.seq >= message.seq
        if is_repeat or message.site != self._fingerprint:
            return None
        self.latest[message.station], self._heard_s[message.station] = message, now_s
        return message

    def next_silence_s(self, now_s: float) -> float:
        """When it will next miss a station, unless it hears from it first."""
        ends_s = (heard_s + self._leases_s.get(n, 0) for n, heard_s in self._heard_s.items())
        return min((at_s for at_s in ends_s if at_s >= now_s), default=math.inf)

    def alarms(self, now_s: float) -> list[Reason]:
        alarms: list[Reason] = []
        for name, lease_s in self._leases_s.items():
            if name not in self.latest or now_s - self._heard_s[name] > lease_s:
                alarms += [Reason(Why.SILENT, name)] * (name not in self._cabs)
                continue
            alarms += self.latest[name].faults
            if isinstance(state := self.latest[name].state, Alarming):
                alarms += state.alarms
        return list(dict.fromkeys(alarms)) if alarms else alarms
