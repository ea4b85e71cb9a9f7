"""A cab's outputs, and their proof where the site reads them back."""

from crossbuck.vital.logic import Inputs, Now
from crossbuck.vital.read_back import ReadBacks
from crossbuck.vital.reasons import Reason, Why
from crossbuck_train_stop.vital.plan import CabPlan


class Relays:
    """They start off, with the brake on."""

    def __init__(self, plan: CabPlan) -> None:
        self._read_backs = ReadBacks(plan.read_backs, plan.standing_s)
        self._power = {pin: step for step, pin in enumerate(plan.wires.power, 1)}
        self._power_contacts = [
            each.input for each in plan.read_backs if each.output in self._power
        ]
        self.brake, self._lamp = plan.wires.brake_off, plan.wires.clear_lamp
        self.outputs = dict.fromkeys((*self._power, self.brake, self._lamp), False)

    def switch(self, power_step: int, braking: bool, is_clear: bool) -> None:
        self.outputs = {pin: step <= power_step for pin, step in self._power.items()}
        self.outputs |= {self.brake: not braking, self._lamp: is_clear}

    def are_off(self, inputs: Inputs) -> bool:
        return all(self._read_backs.shows(inputs, pin, on=False) for pin in self.outputs)

    def alarms(self, now: Now, inputs: Inputs) -> tuple[Reason, ...]:
        return self._read_backs.compare(now, inputs, self.outputs)

    def is_dangerous(self, alarm: Reason) -> bool:
        """A dead power step only slows the train, and must not stop it on the road."""
        return alarm.why != Why.OUTPUT_DEAD or alarm.subject not in self._power_contacts
