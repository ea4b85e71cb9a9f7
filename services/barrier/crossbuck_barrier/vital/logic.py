"""The barrier: it follows the sequence, and reports what its own inputs prove."""

import math

from crossbuck.vital.logic import Inputs, Logic, Now, Step, Stopwatch
from crossbuck.vital.messages import BarrierState, CoordinatorState, Phase, TrainWarningState
from crossbuck.vital.names import (
    AMBER,
    BELL,
    COORDINATOR,
    GREEN,
    REDS_LIT,
    REDS_OFF,
    SECOND_TRAIN,
    ZONE_CLEAR,
)
from crossbuck.vital.read_back import ReadBacks
from crossbuck.vital.reasons import Reason, Why
from crossbuck_barrier.vital import memory, sequence
from crossbuck_barrier.vital.arms import Drive, End
from crossbuck_barrier.vital.guard import Guard
from crossbuck_barrier.vital.lamps import LampProof
from crossbuck_barrier.vital.plan import BarrierPlan
from crossbuck_barrier.vital.zone import DangerZone

TIMER_RELAY_S = 3
"""Hardware holds gravity arms up until the reds have been on for this long."""
SLOWEST_TRAFFIC_S = 15
"""What is on an open crossing for longer is not just passing over it."""
OPENING = (REDS_OFF, GREEN, "entry.raise", "exit.raise")
"""The outputs that invite traffic onto the crossing."""


class Barrier(Logic):
    def __init__(self, plan: BarrierPlan, stored: bytes | None = None) -> None:
        self.plan = plan
        self.phase: Phase = "halted"
        stuck, answer_s = memory.decode(stored).stuck, plan.standing_s
        self.entry = Drive(plan.entry, answer_s, stuck)
        self.exit = Drive(plan.exit, answer_s, stuck) if plan.exit else None
        self.entry.switches["down"].permits = bool(plan.homes or self.exit)
        self.lamps = LampProof(answer_s, REDS_LIT in stuck)
        self.read_backs = ReadBacks(plan.read_backs, answer_s)
        self.zone = DangerZone(plan.zone, ZONE_CLEAR in stuck)
        self.guard = Guard(plan.guard)
        self._drives = [drive for drive in (self.entry, self.exit) if drive]
        self._hangs_on_timer = False
        self._phase_began_s = math.inf
        self._paused_until_s = self._reds_until_s = self._doubted_until_s = -math.inf
        self._exit_closing = False
        self._has_stored = stored is not None
        self._unprotected = Stopwatch()
        self._reds = Stopwatch()
        self._lit = Stopwatch()
        self._down = Stopwatch()
        self._obstacle = Stopwatch()
        self._zone_unknown = Stopwatch()

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now = Now(now_s)
        coordinator = inputs.state_of(COORDINATOR, CoordinatorState)
        for drive in self._drives:
            drive.sense(now, inputs)
        self.guard.watch(now, inputs, coordinator)
        believed = None if self.guard.overrules else coordinator
        self.zone.sense(now, inputs, believed.island if believed else "unknown")
        permitted = bool(believed and believed.road_may_open)
        permitted &= not (self.phase in ("lowering", "down") and self.zone.train_lingers)
        self._follow_sequence(now, permitted, inputs)

        second_train = bool(coordinator and coordinator.second_train)
        bell = self.phase in sequence.BELL_RINGS or second_train
        lights = {
            REDS_OFF: self.phase in sequence.REDS_DARK,
            AMBER: self.phase == "amber",
            GREEN: self.phase == "open",
            BELL: bell,
            SECOND_TRAIN: second_train,
        }
        outputs = {pin: on for pin, on in lights.items() if pin in self.plan.outputs}
        outputs |= self._drive(now, inputs, self.entry, self._entry_target(now))
        if self.exit:
            outputs |= self._drive(now, inputs, self.exit, self._exit_target(self.exit))
        state = BarrierState(
            protected=self._is_protected(now, inputs) and coordinator is not None,
            phase=self.phase,
            entry=self.entry.position,
            exit=self.exit.position if self.exit else None,
            reds_lit=self.lamps.lit,
            bell=bell,
            second_train=second_train,
            zone=self.zone.state if self.zone.is_watched else None,
            alarms=self.read_backs.compare(now, inputs, outputs) + self._alarms(now),
        )
        return Step(outputs, state, now.next_deadline_s, self._to_store())

    def _follow_sequence(self, now: Now, permitted: bool, inputs: Inputs) -> None:
        plan = self.plan
        amber_is_dark = not self.read_backs.shows(inputs, AMBER, on=True)
        amber_s = min(plan.amber_s, plan.standing_s) if amber_is_dark else plan.amber_s
        homes_at_stop = self._homes_at_stop(inputs)
        while True:
            reds_on = self.phase not in sequence.REDS_DARK
            self.lamps.sense(now, reds_on, inputs.levels.get(REDS_LIT))
            # Where signals can hold the train, arms never drop on a road that had no warning.
            warning = self.lamps.lit if plan.homes else reds_on
            # This starts afresh with the station, whose last life may have reported protection.
            expired = self._unprotected.held(now, self.phase != "down", plan.release_s)
            # Gravity arms that have begun to fall by themselves must not be lifted again.
            has_fallen = self._hangs_on_timer and self.entry.proved != "up"
            red_s = min(plan.red_s, TIMER_RELAY_S) if has_fallen else plan.red_s
            facts = sequence.Facts(
                permitted=permitted,
                amber_done=now.reached(self._phase_began_s + amber_s),
                reds_done=self._reds.held(now, warning, red_s),
                released=expired and homes_at_stop,
                arms_down=self._all_proved("down"),
                arms_up=self._all_proved("up") and now.reached(self._reds_until_s),
            )
            phase = sequence.after(self.phase, facts)
            if phase == self.phase:
                return
            if self.phase == "open" and not facts.arms_up:
                # A switch that is crossed with a lamp's input would otherwise make them chatter.
                self._reds_until_s = now.s + plan.standing_s
            is_gravity = not plan.entry.is_motor
            self._hangs_on_timer = phase == "red" and is_gravity and self.entry.proved == "up"
            self.phase, self._phase_began_s = phase, now.s

    def _homes_at_stop(self, inputs: Inputs) -> bool:
        """A silent station's signals go to stop by themselves."""
        return all(
            station.aspects.get(home.name) == "stop"
            for home in self.plan.homes
            if (station := inputs.state_of(home.station, TrainWarningState))
        )

    def _drive(self, now: Now, inputs: Inputs, drive: Drive, target: End | None) -> dict[str, bool]:
        # With both of a motor's relays on, its supply is shorted.
        other_way = f"{drive.name}.{'lower' if target == 'up' else 'raise'}"
        is_free = not drive.plan.is_motor or self.read_backs.shows(inputs, other_way, on=False)
        return drive.drive(now, target, is_opposed=not is_free)

    def _all_proved(self, end: End) -> bool:
        return all(drive.proved == end for drive in self._drives)

    def _entry_target(self, now: Now) -> End | None:
        if self.phase not in sequence.ARMS_DOWN:
            return None if self.phase == "halted" else "up"
        is_early = self.entry.travel < self.plan.pause_within
        if now.reached(self._paused_until_s) and is_early and self.zone.may_be_obstacle:
            self._paused_until_s = now.s + self.plan.look_again_s
        return "down" if now.reached(self._paused_until_s) else None

    def _exit_target(self, arms: Drive) -> End | None:
        if self.phase not in sequence.ARMS_DOWN or self.zone.state == "obstacle":
            self._exit_closing = False
        elif arms.reads_down:
            self._exit_closing = True
        elif self._exit_closing:
            self._exit_closing = not self.zone.may_be_obstacle
        else:
            self._exit_closing = self.entry.proved == "down" and self.zone.state == "clear"
        if self.phase == "halted":
            return None
        return "down" if self._exit_closing else "up"

    def _is_protected(self, now: Now, inputs: Inputs) -> bool:
        plan = self.plan
        warned = self._lit.held(now, self.lamps.lit, plan.lit_for_s)
        is_down = self._all_proved("down")
        if self.phase == "down" and not is_down and self._down.since_s < math.inf:
            # A switch that is crossed with a signal's input would otherwise make that chatter.
            self._doubted_until_s = now.s + plan.standing_s
        down = self._down.held(now, is_down, plan.down_for_s)
        down &= now.reached(self._doubted_until_s)
        held = all(self.read_backs.shows(inputs, pin, on=False) for pin in OPENING)
        return self.phase == "down" and warned and down and held and self.zone.state == "clear"

    def _stuck_switches(self) -> list[str]:
        return [each.pin for d in self._drives for each in d.switches.values() if each.is_stuck]

    def _to_store(self) -> bytes | None:
        stuck = self._stuck_switches() + [REDS_LIT] * self.lamps.is_stuck
        stuck += [ZONE_CLEAR] * self.zone.is_stuck
        self._has_stored |= bool(stuck)
        return memory.Memory(stuck=tuple(stuck)).encode() if self._has_stored else None

    def _alarms(self, now: Now) -> tuple[Reason, ...]:
        alarms = [Reason(Why.SWITCH_STUCK, pin) for pin in self._stuck_switches()]
        lifted = self.entry if self.phase == "down" and self.entry.proved != "down" else None
        astray = (drive for drive in self._drives if drive.never_reached or drive is lifted)
        alarms += [Reason(Why.ARMS_JAMMED, drive.name) for drive in astray]
        if self.lamps.faulty:
            alarms.append(Reason(Why.LIGHTS_DARK))
        if self.zone.is_stuck:
            alarms.append(Reason(Why.ZONE_STUCK, ZONE_CLEAR))
        blocked = self.zone.state == "obstacle"
        lingering = self._obstacle.held(now, blocked, SLOWEST_TRAFFIC_S)
        if lingering or (blocked and self.phase in sequence.ARMS_DOWN):
            alarms.append(Reason(Why.OBSTACLE))
        is_unknown = self.zone.state == "unknown"
        if self._zone_unknown.held(now, is_unknown, self.plan.zone.island_news_s):
            alarms.append(Reason(Why.ZONE_UNKNOWN))
        return (*self.guard.alarms, *alarms)
