"""A set of points: throwing each of its motors with one short pulse, and proving where they lie."""

import math

from crossbuck.vital.logic import Inputs, Now, Stopwatch
from crossbuck.vital.names import LIES, Lie
from crossbuck_lever_frame.vital.plan import FrameTiming, MotorPlan, PointsPlan

TRIES = 3
"""After that, blades must not move by themselves under the hands of whoever inspects them."""
DETECTED: dict[tuple[float | None, ...], Lie] = {(1, 0): "normal", (0, 1): "reversed"}


class Motor:
    def __init__(self, timing: FrameTiming, plan: MotorPlan) -> None:
        self._timing, self._plan = timing, plan
        self.lie: Lie | None = None
        """As it is detected, and only if that is where it was last put."""
        self._detected: Lie | None = None
        self._put: Lie | None = None
        """By its last pulse, or before the first, by its lever at the start."""
        self._was_there_already = False
        self._has_arrived = False
        self.has_strayed = False
        """They have gone over with no pulse since their lever was last worked."""
        self._wanted: Lie | None = None
        self._tries = 0
        self.throwing: Lie | None = None
        self._rests_from_s = math.inf

    def sense(self, inputs: Inputs) -> None:
        contacts = map(inputs.levels.get, self._plan.detection)
        self._detected = DETECTED.get(tuple(contacts))
        is_proved = self._put in (self._detected, None) and not self._was_there_already
        self.lie = self._detected if is_proved else None
        self._has_arrived |= self._put is not None and self.lie is not None
        self.has_strayed |= self._has_arrived and self._detected not in (self._put, None)

    def end_pulse(self, now: Now) -> None:
        if self.throwing and now.reached(self._rests_from_s):
            self.throwing, self._rests_from_s = None, now.s
        # With its detection wires crossed, it would have left by now.
        if self._was_there_already and now.reached(self._rests_from_s + self._timing.rest_s):
            self._was_there_already = False

    def drive(self, now: Now, wanted: Lie | None, is_free: bool) -> dict[str, bool]:
        if self._rests_from_s == math.inf:
            self._rests_from_s = now.s  # it may have been pulsed just before a restart
        self._put = self._put or wanted
        self.has_strayed &= wanted == self._wanted
        if wanted != self._wanted or wanted == self.lie:
            self._wanted, self._tries = wanted, 0
        is_due = wanted and is_free and wanted != self.lie and self._tries < TRIES
        if is_due and now.reached(self._rests_from_s + self._timing.rest_s):
            self.throwing, self._rests_from_s = wanted, now.s + self._timing.pulse_s
            self._put, self._was_there_already = wanted, self._detected == wanted
            self._has_arrived = False
            self._tries += 1
            now.reached(self._rests_from_s)  # to be woken at the end of the pulse
        return {pin: lie == self.throwing for pin, lie in zip(self._plan.coils, LIES, strict=True)}


class Points:
    def __init__(self, timing: FrameTiming, plan: PointsPlan) -> None:
        self.motors = [Motor(timing, motor) for motor in plan.motors]
        self.circuits = list(plan.circuits)
        self.has_failed = False
        self._patience_s = (TRIES + 1) * (timing.pulse_s + timing.rest_s)
        self._astray = Stopwatch()

    @property
    def lie(self) -> Lie | None:
        """How every blade is detected."""
        lies = {motor.lie for motor in self.motors}
        return lies.pop() if len(lies) == 1 else None

    @property
    def is_throwing(self) -> bool:
        return any(motor.throwing for motor in self.motors)

    def sense(self, now: Now, inputs: Inputs) -> None:
        for motor in self.motors:
            # Before the signals are decided, so that one that waits for it clears in this step.
            motor.end_pulse(now)
            motor.sense(inputs)

    def drive(self, now: Now, wanted: Lie | None, is_free: bool) -> dict[str, bool]:
        """`wanted` is None while the lever is between its ends."""
        is_astray = wanted is not None and wanted != self.lie
        self.has_failed = self._astray.held(now, is_astray, self._patience_s)
        outputs: dict[str, bool] = {}
        for motor in self.motors:
            outputs |= motor.drive(now, wanted, is_free)
            self.has_failed |= motor.has_strayed
        return outputs
