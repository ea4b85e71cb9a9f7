"""What the faults and orders so far allow the judge to expect of a crossing.

All of it comes from the world. No alarm, and nothing else that a station says, lets anything off.
"""

import math

from crossbuck.vital.names import BARRIER, COORDINATOR
from crossbuck.vital.reasons import Why
from crossbuck.vital.requests import USUAL_ISOLATION_S
from crossbuck_simulator import limits, targets
from crossbuck_simulator.misled_tracks import MisledTracks
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import OrderGiven
from crossbuck_simulator.scenario import Fault
from crossbuck_simulator.timers import Timers
from crossbuck_simulator.train import Train

HARMLESS = ("duplicate", "replay", "bounce", "clock-step")
"""These must change nothing at all."""
STUCK = ("stuck-on", "stuck-off", *targets.PIN_FAULTS)
UNCOUNTED = (Why.IN_DOUBT, Why.DISTURBED, Why.AWAITING_SWEEP, Why.ZONE_UNKNOWN)
"""The alarms that tell a person of counts that cannot be trusted."""


class Allowances:
    def __init__(self, recorder: Recorder, timers: Timers | None = None) -> None:
        self.recorder = recorder
        self.world = world = recorder.world
        self.misled = MisledTracks(recorder, timers or Timers())
        self.silent_since_s: dict[str, float] = {}
        """The stations that cannot be heard now."""
        self.last_s = self.barrier_last_out_s = -math.inf
        self.counts_lost_s: dict[int, float] = {}
        """When, in the run, each track's detector was last down for long."""
        self.advisers = limits.advisers(world.site)
        self._reaction_s = limits.longest_reaction_s(world.site)

    @property
    def counts_in_doubt(self) -> bool:
        """Some track may need a reset and a sweep."""
        return bool(self.misled.tracks) or not self.world.knows_every_fault

    @property
    def may_need_a_person(self) -> bool:
        return self.counts_in_doubt or self.misled.may_stay_shut

    def island_in_doubt(self) -> bool:
        return self.counts_in_doubt

    def needs_a_reset(self) -> bool:
        for track, lost_s in self.counts_lost_s.items():
            reset = self._latest("reset", track)
            if not (reset and reset.t_s >= lost_s) and not self.is_isolated(track):
                return True
        return False

    def is_closed(self) -> bool:
        return self._stands("close", until="open")

    def is_isolated(self, track: int) -> bool:
        """It is, or the end of its isolation may not have taken effect yet."""
        return self.recorder.t_s < self.isolation_ends_s(track)

    def isolation_ends_s(self, track: int) -> float:
        order = self._latest("isolate", track)
        if order is None:
            return -math.inf
        ends_s = order.t_s + (order.for_s or USUAL_ISOLATION_S)
        restores = [o for o in self.world.orders if (o.action, o.track or 1) == ("restore", track)]
        ends_s = min([ends_s, *(o.t_s for o in restores if o.t_s > order.t_s and not o.refusal)])
        return ends_s + self._reaction_s

    def hid(self, train: Train) -> bool:
        """Its strike-in may have let it in uncounted."""
        missed_s = self.misled.lied_s.get(train.way.sensors[0], -math.inf)
        return missed_s >= train.entered_s or train.plan.put_on_at_m is not None

    def explains_holding(self, train: Train) -> bool:
        world, track = self.world, train.plan.track
        is_ordered = self._stands("local", until="auto") or self.is_isolated(track)
        others_cross = any(other.in_island for other in world.railway.trains if other is not train)
        is_unseen = self.misled.last_s.get(track, -math.inf) >= train.entered_s
        is_unproved = self.misled.proofs_s > -math.inf or not world.knows_every_fault
        return is_ordered or others_cross or is_unseen or is_unproved or world.obstacle

    def unheard_for_no_reason(self) -> bool:
        return self.world.knows_every_fault and any(
            alarm.why == Why.SILENT and alarm.subject not in self.silent_since_s
            for alarm in self.world.alarms
        )

    def tracks_of(self, station: str) -> set[int]:
        return {s.track for s in self.world.site.sensors.values() if s.station == station}

    def watch(self) -> None:
        world = self.world
        if world.faults or self.silent_since_s:
            self._watch_faults()
        if BARRIER not in world.equipment.powered_until_s:
            self.barrier_last_out_s = world.now_s
        self.misled.watch(self.is_isolated)

    def _watch_faults(self) -> None:
        now_s, lease_s = self.world.now_s, self.world.site.timing.lease_s
        silent = {}
        harmful = [
            (fault, parts) for fault, parts in self.world.faults if fault.kind not in HARMLESS
        ]
        if harmful and not (len(harmful) == 1 and self._must_be_ridden_out(*harmful[0])):
            self.last_s = now_s
        for fault, parts in harmful:
            for name in self._silenced(fault, parts):
                silent[name] = self.silent_since_s.get(name, now_s)
            is_out = fault.kind in targets.OUTAGES
            if is_out and BARRIER in parts:
                self.barrier_last_out_s = now_s
            for part in parts if is_out or fault.kind == "rogue" else ():
                for track in self.tracks_of(part):
                    self.misled.mislead(track)
                    if is_out and self.recorder.t_s - fault.at_s > lease_s:
                        self.counts_lost_s[track] = self.recorder.t_s
        self.silent_since_s = silent

    def _must_be_ridden_out(self, fault: Fault, parts: list[str]) -> bool:
        """It is the outage of one relay, or of a station with no home signal."""
        if fault.kind not in targets.OUTAGES or len(parts) > 1 or parts == [targets.RADIO]:
            return False
        return set(targets.cut_off_by(self.world.site, parts[0])) <= self.advisers

    def _silenced(self, fault: Fault, parts: list[str]) -> list[str]:
        is_partial = fault.kind in targets.LINK_FAULTS and fault.rate < 1
        if is_partial or fault.kind not in (*targets.OUTAGES, "loss", "corrupt", "delay"):
            return []
        site = self.world.site
        names = [name for part in parts for name in targets.cut_off_by(site, part)]
        if fault.kind == "delay":
            return [name for name in names if fault.by_s >= limits.lease_s(site, name, COORDINATOR)]
        return names

    def _stands(self, action: str, until: str) -> bool:
        given, ended = self._latest(action), self._latest(until)
        return bool(given and not (ended and ended.t_s > given.t_s and not ended.refusal))

    def _latest(self, action: str, track: int | None = None) -> OrderGiven | None:
        """The last such order that was not refused. One with no answer may have been obeyed."""
        for order in reversed(self.world.orders):
            if order.action == action and order.may_be_obeyed and track in (None, order.track or 1):
                return order
        return None
