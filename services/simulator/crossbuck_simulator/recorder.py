"""Writes the world's changes into a report."""

import math
from dataclasses import replace

from crossbuck.vital.reasons import Reason, Why
from crossbuck_simulator.box.box import Box
from crossbuck_simulator.report import Alarm, Event, Passage, Report
from crossbuck_simulator.train import Train
from crossbuck_simulator.world import World

MOST_KEPT = 200_000
"""Of events and of alarms, so that a demo can run for ever."""


class Recorder:
    def __init__(self, world: World) -> None:
        self.world = world
        self.report = Report()
        self.began_s = self._last_s = world.now_s
        self.just_arrived: list[tuple[Train, Passage]] = []
        self.alarm_stood_s: dict[Why, float] = {}
        """When each kind of alarm last stood."""
        self._road_open = True
        self._obstacle = False
        self._arms = {pair.name: pair.state for pair in world.equipment.pairs}
        self._aspects = world.equipment.aspects
        self._alarms: list[Reason] = []
        self._box: list[Event] = []
        self._box_changes: int | None = None
        if world.box:
            self._watch_box(world.box)
        self._moving: dict[Train, bool] = {}
        self._crossing: dict[Train, Passage] = {}

    @property
    def t_s(self) -> float:
        return self.world.now_s - self.began_s

    def watch(self) -> None:
        world, t_s = self.world, self.t_s
        self.just_arrived.clear()
        if not self._road_open:
            self.report.road_closed_s += world.now_s - self._last_s
        for train in world.railway.trains:
            self._watch_train(train)
        if len(self._moving) > len(world.railway.trains):
            self._moving = {train: self._moving[train] for train in world.railway.trains}
        for pair in world.equipment.pairs:
            if self._arms[pair.name] != pair.state:
                self._arms[pair.name] = pair.state
                # Arms that are now on their way set off when this step began.
                at_s = t_s if pair.state in ("up", "down") else self._last_s - self.began_s
                self._add(Event(at_s, "barriers", pair.name, pair.state))
        if self._road_open != world.road_open:
            self._road_open = world.road_open
            self._add(Event(t_s, "road", "road", "open" if world.road_open else "warning"))
        if self._aspects is not world.equipment.aspects:
            before, self._aspects = self._aspects, world.equipment.aspects
            for name, aspect in self._aspects.items():
                if before[name] != aspect:
                    self._add(Event(t_s, "signal", name, aspect))
        if self._obstacle != (world.stalled > 0):
            self._obstacle = world.stalled > 0
            self._add(Event(t_s, "obstacle", "obstacle", "present" if self._obstacle else "gone"))
        if world.box:
            self._watch_box(world.box)
        for alarm in (*self._alarms, *world.alarms):
            self.alarm_stood_s[alarm.why] = t_s
        if self._alarms != world.alarms and len(self.report.alarms) < MOST_KEPT:
            new = [alarm for alarm in world.alarms if alarm not in self._alarms]
            self.report.alarms += [Alarm(t_s, alarm.why, alarm.text) for alarm in new]
            self._alarms = world.alarms
        self._last_s = world.now_s

    def finish(self) -> Report:
        world, report = self.world, self.report
        report.events.sort(key=lambda event: event.t_s)
        report.orders = world.orders
        report.vehicles, report.vehicles_waited_s = world.traffic.crossed, world.traffic.waited_s
        report.duration_s = self.t_s
        return report

    def _add(self, event: Event) -> None:
        if len(self.report.events) < MOST_KEPT:
            self.report.events.append(event)

    def _watch_box(self, box: Box) -> None:
        if self._box_changes == box.changes:
            return
        self._box_changes, machinery, frame = box.changes, box.machinery, box.frame
        events = [Event(0, "lever", str(n), s.lie or "moving") for n, s in machinery.levers.items()]
        events += [Event(0, "points", str(n), machinery.lie(n) or "moving") for n in frame.points]
        for lever in frame.signals:
            aspect = "proceed" if box.shows_proceed(lever) else "stop"
            events.append(Event(0, "box-signal", str(lever), aspect))
        for was, event in zip(self._box or events, events, strict=True):
            if event != was:
                self._add(replace(event, t_s=self.t_s))
        self._box = events

    def _watch_train(self, train: Train) -> None:
        name, moving = train.plan.id, train.speed_m_s > 0
        if train not in self._moving:
            whole = next((t for t in self._crossing if t.plan.id == train.part_of), None)
            if whole and train.on_road:  # it has just parted there, and has not newly arrived
                self._crossing[train] = self._crossing[whole]
            self._add(Event(self.t_s, "train", name, "approaching"))
        elif self._moving[train] != moving:
            state, short_m = ("moving", None) if moving else ("stopped", self._short_m(train))
            self._add(Event(self.t_s, "train", name, state, short_m))
        self._moving[train] = moving

        if train.on_road and not train.is_guarded:
            if train not in self._crossing:
                self._arrive(train)
            self._crossing[train].hit_obstacle |= self.world.obstacle
        elif self._crossing.pop(train, None):
            self._add(Event(self.t_s, "train", name, "clear"))

    def _arrive(self, train: Train) -> None:
        world = self.world
        ago_s = -train.to_road_m / train.speed_m_s if train.speed_m_s else 0
        at_s = max(self._last_s, world.now_s - ago_s)
        passage = Passage(
            train.plan.id,
            t_s=at_s - self.began_s,
            warning_s=max(0.0, at_s - world.warned_since_s),
            barriers_down_s=max(0.0, at_s - world.down_since_s),
            was_stopped=train.was_stopped,
            was_slowed=train.was_slowed,
        )
        self._crossing[train] = passage
        self.just_arrived.append((train, passage))
        self.report.passages.append(passage)
        self._add(Event(passage.t_s, "train", train.plan.id, "on_crossing"))

    def _short_m(self, train: Train) -> float | None:
        aspects = self.world.equipment.aspects
        at_stop = [s for name, s in train.way.signals.items() if aspects[name] == "stop"]
        ahead_m = [-signal.distance_m - train.front_m for signal in at_stop]
        if box := self.world.box:
            ahead_m.append(box.signal_at_stop_m(train) - train.front_m)
        return min((m for m in ahead_m if 0 <= m < math.inf), default=None)
