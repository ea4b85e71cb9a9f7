"""The six safety rules, judged from the world alone and never from what a station believes."""

import math
from collections.abc import Iterator

from crossbuck.site.signals.keys import Signal
from crossbuck.vital.names import BARRIER, CAMERA, ZONE_CLEAR
from crossbuck.vital.reasons import Why
from crossbuck_simulator import limits
from crossbuck_simulator.allowances import Allowances
from crossbuck_simulator.box.judge import BoxJudge
from crossbuck_simulator.cab_judge import CabJudge
from crossbuck_simulator.causes import Case
from crossbuck_simulator.recorder import Recorder
from crossbuck_simulator.report import Rule, Violation
from crossbuck_simulator.sensor_kinds import kind_of
from crossbuck_simulator.timers import Timers
from crossbuck_simulator.train import Train
from crossbuck_simulator.unsurvivable import Breach, suspects
from crossbuck_simulator.world import STEP_S

LIGHTS_BEFORE_ARMS_S = 3
MARGIN_S = STEP_S + 1e-6
"""The world moves in steps, so it can show a reaction this much late."""
SAME_VIOLATION_S = 10
BARRIER_ALARMS = Why.LIGHTS_DARK, Why.ARMS_JAMMED
READ_BACK_S = 1
"""A relay has this long to follow its output."""
TAKEN_FOR_A_TRAIN_S = 10
"""For this long after a train moves in the island, what is on the road may be that train."""


class Judge:
    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.world = world = recorder.world
        self._timers = Timers()
        self.allowances = Allowances(recorder, self._timers)
        self.cases: list[Case] = []
        self.tested: set[Rule] = set()
        """The rules that the run has given something to judge."""
        self._waived: set[Rule] = set()
        site, timing = world.site, world.site.timing
        self._box = BoxJudge(world, world.box) if world.box else None
        self._cabs = CabJudge(world) if site.train_stop else None
        self.stated_s = limits.island_news_s(site) + limits.camera_s(site) + MARGIN_S
        self._replacing_s = {n: limits.replacing_s(site, s) for n, s in site.signals.items()}
        self._island_lag_s = limits.beam_gap_s(site) + limits.island_news_s(site)
        arms = [pair.arms for pair in world.equipment.pairs]
        self._motor_rest_s = max(a.retry_s if a.drive == "motor" else 0 for a in arms)
        self._reaction_s = limits.longest_reaction_s(site)
        self._recovery_s = 3 * self._reaction_s
        raising_s = max(a.raise_s for a in arms) + self._motor_rest_s
        self._reopening_s = self._island_lag_s + self._recovery_s + timing.clear_delay_s + raising_s
        self._reopening_s += limits.camera_s(site) + (
            site.camera.train_gone_s if site.camera else 0
        )
        self._warning_s = max(timing.warning_s, limits.closing_s(site) + timing.arms_down_s)
        self._phantom_s = (timing.overdue_s + timing.approach_locking_s) * bool(site.signals)
        self._breached_s: dict[object, float] = {}
        self._open: dict[object, Case] = {}
        self._zone_last_s = -math.inf
        self._entry_was, self._exit_was = 0.0, 0.0
        self._was_held_up = False
        self._obstacle_is_plain = False

    @property
    def waived(self) -> set[Rule]:
        """The rules that it has had to set aside, since a person may really be needed."""
        reopening: set[Rule] = {"road-reopens"} if self.allowances.may_need_a_person else set()
        return self._waived | reopening

    def next_look_s(self) -> float:
        return self._timers.next_s

    def watch(self) -> None:
        world, equipment = self.world, self.world.equipment
        self._timers.begin(world.now_s)
        self.allowances.watch()
        if world.obstacle or ZONE_CLEAR in world.wires.lying:
            self._zone_last_s = world.now_s
        island_is_empty = self._timers.held(
            "island", not world.railway.island_occupied, self._island_lag_s
        )
        known_obstacle = world.site.watches_zone and self._is_obstacle_known(island_is_empty)
        self._warned()
        self._proceed_is_earned(known_obstacle)
        self._held_down()
        self._nobody_shut_in(known_obstacle, island_is_empty)
        self._silence_is_danger()
        self._road_reopens()
        if self._box:
            self.tested.add("locking")
            for subject, detail in self._box.breaches():
                self._breach("locking", subject, detail)
        if self._cabs:
            self.tested.add("train-stop")
            for train, detail in self._cabs.breaches():
                self._breach("train-stop", "band", detail, train)
        self._entry_was = equipment.entry.lowered
        self._exit_was = equipment.exit.lowered if equipment.exit else 0

    def _is_obstacle_known(self, island_is_empty: bool) -> bool:
        """No train hides it, or it was plain to see before one did."""
        world = self.world
        hidden = any(t.on_road or (t.in_island and t.speed_m_s) for t in world.railway.trains)
        in_view = self._timers.held("in view", not hidden, self._island_lag_s + TAKEN_FOR_A_TRAIN_S)
        is_seen = world.obstacle and (in_view or island_is_empty)
        self._obstacle_is_plain &= world.obstacle
        self._obstacle_is_plain |= self._timers.held("seen", is_seen, self.stated_s)
        return is_seen or self._obstacle_is_plain

    def _warned(self) -> None:
        world, timing = self.world, self.world.site.timing
        for train, passage in self.recorder.just_arrived:
            self.tested.add("warned")
            if passage.warning_s < timing.warning_s:
                detail = f"train {passage.train} had {passage.warning_s:.1f} s of warning"
                self._breach("warned", "warning", detail, train)
            if passage.barriers_down_s < timing.arms_down_s:
                detail = f"train {passage.train} had {passage.barriers_down_s:.1f} s of arms down"
                self._breach("warned", "arms down", detail, train)
        starts = self._entry_was == 0 and world.equipment.entry.lowered > 0
        if self._lets_the_arms_go() or starts:
            lit_s = max(0, world.now_s - world.warned_since_s)
            if lit_s < LIGHTS_BEFORE_ARMS_S - 1e-6:
                verb = "started down" if starts else "were let go"
                self._breach("warned", "arms", f"arms {verb} {lit_s:.1f} s after the lights")

    def _lets_the_arms_go(self) -> bool:
        """The timer relay is for a barrier with no power. One that runs must wait by itself."""
        world, equipment = self.world, self.world.equipment
        was, self._was_held_up = self._was_held_up, equipment.asked.get("entry.raise", False)
        if self._was_held_up or not was or equipment.entry.arms.drive == "motor":
            return False
        is_running = world.now_s - self.allowances.barrier_last_out_s > world.site.timing.lease_s
        return is_running and world.knows_every_fault and equipment.entry.lowered == 0

    def _proceed_is_earned(self, known_obstacle: bool) -> None:
        world, equipment, timers = self.world, self.world.equipment, self._timers
        cleared = list(self._cleared())
        if cleared:
            self.tested.add("proceed-is-earned")
        lacks = {
            "arms": any(pair.lowered < 1 for pair in equipment.pairs),
            "lights": not equipment.reds_lit,
            "zone": known_obstacle,
        }
        for part, lacking in lacks.items():
            since_s = timers.since_s(part, lacking)
            for name, signal in cleared if lacking else ():
                due_s = since_s + self._replacing_s[name]
                if self._is_welded(name) and signal.proved and part != "zone":
                    # Nothing can put it back to stop, so the road must shut at once.
                    shuts_s = (
                        limits.closing_s(world.site)
                        if part == "arms"
                        else world.site.timing.amber_s
                    )
                    shuts_s += READ_BACK_S + limits.reaction_s(world.site, signal.station, BARRIER)
                    due_s = max(due_s, equipment.cleared_s[name] + shuts_s)
                if timers.passed(due_s + MARGIN_S):
                    detail = f"signal {name} is clear with the {part} not proved"
                    self._breach("proceed-is-earned", part, detail, signal=name)

    def _held_down(self) -> None:
        world, equipment = self.world, self.world.equipment
        rising = ["entry"] if equipment.entry.lowered < self._entry_was else []
        if equipment.exit and self._exit_was == 1 and equipment.exit.lowered < 1:
            # Exit arms rise to free an obstacle, and by their own weight when they lose power.
            last_s = max(self._zone_last_s, self.allowances.barrier_last_out_s)
            rising += ["exit"] if world.now_s - last_s > self.stated_s else []
        for name in rising:
            self.tested.add("held-down")
            for train in world.railway.trains:
                if self._is_near(train):
                    where = "on the crossing" if train.on_road else f"{train.to_road_m:.0f} m away"
                    detail = f"{name} arms rise with train {train.plan.id} {where}"
                    self._breach("held-down", name, detail, train)
                if train.to_road_m > 0 and self._could_be_near_soon(train):
                    self._timers.passed(world.now_s)
        for pair in equipment.pairs:
            if pair.arms.drive == "motor" and equipment.is_shorted(pair):
                self._breach("held-down", "motor", f"the {pair.name} motor is driven both ways")

    def _could_be_near_soon(self, train: Train) -> bool:
        """Before the arms are up. Then every step needs a look."""
        site = self.world.site
        soon_s = site.timing.warning_s + site.barrier.entry.raise_s
        return limits.soonest_s(site, train.to_road_m, train.speed_m_s) < soon_s

    def _is_near(self, train: Train) -> bool:
        """It is on the crossing, or could reach it before a full new warning."""
        site = self.world.site
        if train.to_road_m <= 0 or train.is_guarded:
            return train.on_road and not train.is_guarded
        if limits.soonest_s(site, train.to_road_m, train.speed_m_s) >= site.timing.warning_s:
            return False
        aspects = self.world.equipment.aspects
        home_at_stop = train.front_m < train.home_m and aspects[train.home] == "stop"
        # One that no sensor announced cannot be promised more than room to stop before the road.
        unannounced = train.plan.driver == "asleep" or self.allowances.hid(train)
        stops_at_home = home_at_stop and (train.can_stop_at_home or unannounced)
        will_stop = stops_at_home or train.mode != "running"
        return not (will_stop and train.braking_distance_m < train.to_road_m)

    def _nobody_shut_in(self, known_obstacle: bool, island_is_empty: bool) -> None:
        arms, allowances, timers = self.world.equipment.exit, self.allowances, self._timers
        if arms is None:
            return
        if timers.held("obstacle", known_obstacle, self.stated_s) and arms.moving > 0:
            self._breach("nobody-shut-in", "zone", "exit arms close on an obstacle")
        is_shut_in = known_obstacle and island_is_empty and arms.lowered > 0 and arms.moving >= 0
        if known_obstacle and not self.world.road_open:
            self.tested.add("nobody-shut-in")
        settled_s = allowances.last_s + self._recovery_s + self._motor_rest_s
        is_shut_in = is_shut_in and timers.passed(settled_s)
        # With the island unknown, the sensor could be seeing a train, and that lifts no arm.
        if is_shut_in and allowances.island_in_doubt():
            self._waived.add("nobody-shut-in")
        if timers.held("shut in", is_shut_in and not allowances.island_in_doubt(), self.stated_s):
            self._breach("nobody-shut-in", "zone", "exit arms do not rise to free an obstacle")

    def _silence_is_danger(self) -> None:
        world, site, allowances, timers = self.world, self.world.site, self.allowances, self._timers
        if not (allowances.silent_since_s or allowances.counts_lost_s):
            return
        self.tested.add("silence-is-danger")
        warning = world.equipment.reds_on or world.equipment.amber_lit
        for part, since_s in allowances.silent_since_s.items():
            if part in site.cabs:
                continue  # it makes only its own train more restrictive
            since_s += MARGIN_S
            # A detector bears only on its own tracks, and a station with no home on its own lamps.
            tracks, advises = allowances.tracks_of(part), part in allowances.advisers
            is_minded = not (advises or part == CAMERA or (tracks and self._isolated(tracks)))
            shut_s = since_s + limits.reaction_s(site, part, BARRIER)
            if not warning and is_minded and timers.passed(shut_s):
                self._breach("silence-is-danger", part, f"the road is open with {part} silent")
            for name, signal in self._cleared():
                bears = signal.station == part if advises else not tracks or signal.track in tracks
                late_s = since_s + limits.reaction_s(site, part, signal.station)
                if bears and not self._is_welded(name) and timers.passed(late_s):
                    self._breach(
                        "silence-is-danger",
                        part,
                        f"{name} is clear with {part} silent",
                        signal=name,
                    )
        is_lost = not warning and allowances.needs_a_reset()
        if timers.held("lost", is_lost, self._reaction_s + MARGIN_S):
            self._breach("silence-is-danger", "counts", "the road is open after detection was lost")

    def _isolated(self, tracks: set[int]) -> bool:
        ends_s = min(map(self.allowances.isolation_ends_s, tracks))
        return not self._timers.passed(self.recorder.began_s + ends_s)

    def _road_reopens(self) -> None:
        world, allowances, timers = self.world, self.allowances, self._timers
        untroubled = allowances.last_s < world.now_s
        is_shut = untroubled and not world.road_open
        quiet = is_shut and all(map(self._is_leaving, world.railway.trains))
        held = next((train for train in world.railway.trains if train.is_held), None)
        in_the_box = bool(
            self._box and (quiet or held) and self._box.explains_delay(allowances.last_s)
        )
        must_open = quiet and not (
            allowances.is_closed() or allowances.may_need_a_person or in_the_box
        )
        if must_open:
            self.tested.add("road-reopens")
        phantom_s = self._phantom_s * bool(allowances.misled.phantoms)
        if timers.held(
            "shut", must_open and not self._may_be_wagons(), self._reopening_s + phantom_s
        ):
            self._breach("road-reopens", "road", "the road stays shut with no train and no fault")
        patience_s = world.site.timing.shut_alarm_s + self._reopening_s
        if timers.held("mute", quiet and not world.alarms, patience_s):
            self._breach("road-reopens", "road", "the road stays shut, and no alarm says why")
        unheard = untroubled and world.alarms and allowances.unheard_for_no_reason()
        if timers.held("unheard", unheard, self._recovery_s):
            self._breach("road-reopens", "unheard", "a station is not heard, with no fault left")

        forgotten = held and untroubled and not in_the_box and not allowances.explains_holding(held)
        if timers.held("held", forgotten, self._reopening_s + self._warning_s):
            self._breach("road-reopens", "held", "a train is held for no reason")

    def _is_leaving(self, train: Train) -> bool:
        """It is beyond the island, and was followed all the way, so it no longer needs the road."""
        was_followed = train.entered_s > self.allowances.last_s + self._recovery_s
        is_beyond = train.to_road_m < 0 and not train.in_island
        return (
            is_beyond and was_followed and not (self._box or self.allowances.misled.confuses(train))
        )

    def _may_be_wagons(self) -> bool:
        """Beams do not see flat wagons, so whatever is on the road behind a train may be one."""
        site = self.world.site
        has_beams = any(kind_of(sensor).is_beam for sensor in site.sensors.values())
        return self.world.obstacle and site.watches_zone and has_beams

    def _cleared(self) -> Iterator[tuple[str, Signal]]:
        """The signals that let a train on."""
        for name in self.world.equipment.cleared_s:
            yield name, self.world.site.signals[name]

    def _is_welded(self, signal: str) -> bool:
        """It is clear although its station asks for stop."""
        equipment = self.world.equipment
        pins = f"{signal}.proceed", f"{signal}.caution"
        return any(pin in equipment.disobedient and equipment.outputs[pin] for pin in pins)

    def _has_fault_since(self, at_s: float) -> bool:
        since_s = at_s - self.recorder.began_s - MARGIN_S
        return any(fault.at_s > since_s for fault, _ in self.world.faults)

    def _breach(
        self, rule: Rule, subject: str, detail: str, train: Train | None = None, signal: str = ""
    ) -> None:
        """Note a violation, unless it goes on from one that has been noted."""
        now_s, key = self.world.now_s, (rule, subject, train)
        breach = Breach(self.recorder, rule, subject, train, signal, self.allowances.misled.last_s)
        if now_s - self._breached_s.get(key, -math.inf) > SAME_VIOLATION_S:
            violation = Violation(self.recorder.t_s, rule, detail)
            self.recorder.report.violations.append(violation)
            name, told = train.plan.id if train else None, dict(self.recorder.alarm_stood_s)
            if self.world.struck(["rogue"], [BARRIER], 0):  # it keeps its own alarms to itself
                told |= dict.fromkeys(BARRIER_ALARMS, self.recorder.t_s)
            self.cases.append(Case(violation, subject, name, [], told))
            self._open[key] = self.cases[-1]
            self._open[key].suspect(suspects(breach))
        elif self._has_fault_since(self._breached_s[key]):
            self._open[key].suspect(suspects(breach))  # a later fault may be what keeps it going
        self._breached_s[key] = now_s
        self._timers.passed(now_s + SAME_VIOLATION_S / 2)
