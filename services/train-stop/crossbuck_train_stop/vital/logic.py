"""The train stop on an engine. It lets the train past a signal only on a fresh word that it may."""

import math

from crossbuck.vital import motion
from crossbuck.vital.logic import Inputs, Logic, Now, Step
from crossbuck.vital.messages import Aspect, CabMode, CabState, TrainWarningState
from crossbuck.vital.reasons import Reason, Why
from crossbuck_train_stop.vital import supervision
from crossbuck_train_stop.vital.brake_check import BrakeCheck
from crossbuck_train_stop.vital.locator import Fix
from crossbuck_train_stop.vital.memory import SOME_HOME, Recall
from crossbuck_train_stop.vital.plan import CabPlan
from crossbuck_train_stop.vital.relays import Relays
from crossbuck_train_stop.vital.senses import Senses

EASED = 0.9
"""The brake comes off again at this share of the speed at which it goes on."""
SHOWN_TO_M = 10
CLEAR = ("proceed", "caution")


class Cab(Logic):
    def __init__(self, plan: CabPlan, stored: bytes | None = None) -> None:
        self.plan, self.name = plan, plan.name
        self._homes = {home.name: home for home in plan.homes}
        self._recall = Recall(plan, stored)
        self._senses = Senses(plan)
        self.odometer, self.locator = self._senses.odometer, self._senses.locator
        self._brake_check = BrakeCheck(self.odometer, plan)
        self._relays = Relays(plan)
        self.mode: CabMode = "stopped"
        self.braking = True
        self._mode_began_s = self._at_rest_s = -math.inf
        self._is_on_its_press = False
        self._passed: Fix | None = None
        self._lost = Reason(Why.CAB_LOST, plan.name)
        self._faults: set[Reason] = set()
        """Each keeps the brake on, and stands until the driver restarts the train."""
        self._late: Reason | None = None

    def step(self, now_s: float, inputs: Inputs) -> Step:
        now = Now(now_s)
        self._sense(now, inputs)
        self._check_brake_and_power(now, inputs)
        self._note_passing(inputs)
        facts = self._facts(now, inputs)
        if self._senses.was_pressed and self._may_restart(facts, inputs):
            self._restart()
            facts = self._facts(now, inputs)
        while (mode := supervision.after(self.mode, facts)) != self.mode:
            self._enter(now, mode, facts)
        self._recall.follow(
            self.mode, self._approached, self.odometer, self._lost not in self._faults
        )

        ahead, to_signal_m = self._ahead, self._to_signal_m
        self.braking = self._brakes(to_signal_m)
        self._brake_check.follow(now, self.braking)
        power_step = 0 if self.braking else self._power_step(now)
        self._relays.switch(power_step, self.braking, facts.cleared)
        state = CabState(
            mode=self.mode,
            signal=ahead.signal if ahead else None,
            aspect=self._heard(ahead.signal, inputs) if ahead else None,
            to_signal_m=SHOWN_TO_M * round(to_signal_m / SHOWN_TO_M) if ahead else None,
            speed_kmh=round(self.odometer.speed_m_s * 3.6),
            power_step=power_step,
            braking=self.braking,
            may_restart=self._may_restart(facts, inputs),
            late_stops=self._recall.late_stops,
            alarms=self._alarms(now, inputs),
        )
        return Step(self._relays.outputs, state, now.next_deadline_s, self._recall.stored)

    @property
    def faults(self) -> tuple[Reason, ...]:
        return (Reason(Why.CAB_FORGOT, self.name),) * self._recall.is_lost

    def may_forget(self, saved: bytes | None) -> bool:
        return self._recall.may_forget(saved)

    @property
    def _ahead(self) -> Fix | None:
        fix = self.locator.fix
        return fix if fix and fix.towards == self.odometer.heading else None

    @property
    def _approached(self) -> Fix | None:
        """Of the signal ahead, or of the one that was ahead until the train rolled back."""
        fix, was = self.locator.fix, self._recall.approach
        return fix if fix and was and fix.signal == was.signal else self._ahead

    @property
    def _to_signal_m(self) -> float:
        ahead = self._ahead
        return ahead.to_signal_m(self.odometer.at_m) if ahead else math.inf

    def _heard(self, signal: str, inputs: Inputs) -> Aspect | None:
        if signal == SOME_HOME:
            # Any home that is clear proves the road shut.
            aspects = (self._heard(name, inputs) for name in self._homes)
            return next((aspect for aspect in aspects if aspect in CLEAR), None)
        station = inputs.state_of(self._homes[signal].station, TrainWarningState)
        return station.allows(signal) if station else None

    def _sense(self, now: Now, inputs: Inputs) -> None:
        senses = self._senses
        senses.take(now, inputs.readings, self.braking)
        self._recall.place(self.locator.fix, self.odometer)
        if senses.is_contradicted or (senses.has_failed and self.mode != "stopped"):
            self._faults.add(self._lost)
            # The odometer may be dead, so only time can tell that the train has stopped.
            self._at_rest_s = now.s + self.plan.line_speed_m_s / self.plan.weakest_m_s2
        # A wire that sticks looks like a press at first, so a press that never ends is undone.
        self._is_on_its_press &= senses.is_button_down
        if senses.is_button_stuck(now) and self._is_on_its_press:
            self.mode = "stopped"

    def _check_brake_and_power(self, now: Now, inputs: Inputs) -> None:
        relays = self._relays
        self._faults.update(filter(relays.is_dangerous, relays.alarms(now, inputs)))
        if self._brake_check.has_failed(now):
            self._faults.add(Reason(Why.BRAKE_FAILED, relays.brake))

    def _alarms(self, now: Now, inputs: Inputs) -> tuple[Reason, ...]:
        alarms = {*self._faults, *self._relays.alarms(now, inputs)}
        if self._late:
            alarms.add(self._late)
        if self._recall.unplaced and self.mode == "stopped" and self._is_held(inputs):
            alarms.add(self._lost)
        if self._senses.is_button_stuck(now):
            alarms.add(Reason(Why.BUTTON_STUCK, self.name))
        if not inputs.can_store:
            alarms.add(Reason(Why.NOT_STORING, self.name))  # only its state crosses the radio
        return tuple(sorted(alarms))

    def _note_passing(self, inputs: Inputs) -> None:
        ahead = self._ahead
        is_cleared = ahead is not None and self._heard(ahead.signal, inputs) in CLEAR
        if is_cleared and self._to_signal_m <= 0 and self.mode in supervision.MOVING:
            self._passed, self.locator.fix = ahead, None
        if passed := self._passed:
            home_m = self._homes[passed.signal].distance_m
            to_road_m = home_m + passed.to_signal_m(self.odometer.at_m)
            is_short_of_it = self.locator.fix and self.locator.fix.signal == passed.signal
            if to_road_m < self.plan.listens_until_m or is_short_of_it:
                self._passed = None

    def _facts(self, now: Now, inputs: Inputs) -> supervision.Facts:
        ahead, to_signal_m, speed_m_s = self._ahead, self._to_signal_m, self.odometer.speed_m_s
        aspect = self._heard(ahead.signal, inputs) if ahead else None
        stopping_m = motion.braking_distance_m(speed_m_s, self.plan.weakest_m_s2)
        unplaced = self._recall.unplaced
        groping = unplaced is not None and self._heard(unplaced.signal, inputs) not in CLEAR
        is_inside = unplaced is not None and unplaced.rests == "inside"
        return supervision.Facts(
            lost=bool(self._faults),
            ahead=ahead is not None,
            cleared=aspect in CLEAR,
            caution=aspect == "caution",
            near=to_signal_m <= self._slows_from_m(speed_m_s),
            too_late=to_signal_m - stopping_m < self.plan.nearest_m,
            taken_back=(groping and is_inside) or self._is_taken_back(inputs),
            standing=self.odometer.is_standing and now.reached(self._at_rest_s),
            rolls_back=self._approached != ahead,
            groping=groping,
        )

    def _slows_from_m(self, speed_m_s: float) -> float:
        """How far before a signal at stop the power starts to come off."""
        plan = self.plan
        braking_m = plan.aim_m + motion.braking_distance_m(speed_m_s, plan.planned_m_s2)
        return braking_m + len(plan.wires.power) * plan.step_s * speed_m_s

    def _is_taken_back(self, inputs: Inputs) -> bool:
        passed = self._passed
        if passed is None or passed.towards != self.odometer.heading:
            return False
        aspect = self._heard(passed.signal, inputs)
        # A signal box's track circuit puts the home back behind every train.
        is_replaced = aspect == "stop" and self._homes[passed.signal].has_lever
        return aspect not in CLEAR and not is_replaced

    def _may_restart(self, facts: supervision.Facts, inputs: Inputs) -> bool:
        if self.mode != "stopped" or not facts.standing or self._is_held(inputs):
            return False
        return self._senses.are_readable and self._relays.are_off(inputs)

    def _is_held(self, inputs: Inputs) -> bool:
        signal = self._recall.waits_for
        return signal is not None and self._heard(signal, inputs) not in CLEAR

    def _restart(self) -> None:
        self.mode, self._faults, self._late, self._passed = "running", set(), None, None
        # A relay that was dead can be seen to work only by trying it afresh.
        self._relays = Relays(self.plan)
        self._is_on_its_press = self._senses.is_button_down
        if self._to_signal_m <= 0:
            self.locator.fix = None

    def _enter(self, now: Now, mode: CabMode, facts: supervision.Facts) -> None:
        self.mode, self._mode_began_s = mode, now.s
        if mode == "emergency" and not facts.lost and (fix := self._ahead or self._passed):
            self._late = Reason(Why.TOO_LATE_TO_STOP, fix.signal)
            self._recall.late_stops += 1

    def _brakes(self, to_signal_m: float) -> bool:
        """The brake is on or off, so it follows the curve in a few applications."""
        if self.mode not in ("slowing", "creeping"):
            return self.mode != "running"
        if self.mode == "slowing" and to_signal_m <= self.plan.farthest_m and self.braking:
            return True
        final_m_s = self.plan.slow_m_s if self.mode == "creeping" else 0
        left_m = max(0, to_signal_m - self.plan.aim_m) if self._ahead else 0
        curve_m_s = math.sqrt(final_m_s**2 + 2 * self.plan.planned_m_s2 * left_m)
        return self.odometer.speed_m_s >= curve_m_s * (EASED if self.braking else 1)

    def _power_step(self, now: Now) -> int:
        full = len(self.plan.wires.power)
        if self.mode == "creeping":
            return int(self.odometer.speed_m_s < EASED * self.plan.slow_m_s)
        if self.mode == "slowing":
            due_s = (self._mode_began_s + step * self.plan.step_s for step in range(full))
            return full - sum(map(now.reached, due_s))
        return full
