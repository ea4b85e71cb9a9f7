"""A cab's outputs, and their proof where the site reads them back."""

from crossbuck.logic import Inputs, Now
from crossbuck.read_back import ReadBacks
from crossbuck.reasons import Reason, Why
from crossbuck.site import wiring
from crossbuck.site.model import Site
from crossbuck.site.wiring import cab as pins


class Relays:
    """They start off, with the brake on."""

    def __init__(self, site: Site, cab: str) -> None:
        assert site.train_stop
        wired = wiring.pins(site, cab)
        self._read_backs = ReadBacks(wired, site.timing.standing_s)
        steps = range(1, len(site.train_stop.power_steps_v) + 1)
        self._power = {f"{cab}.{pins.power(step)}": step for step in steps}
        self._power_contacts = [pin.name for pin in wired if pin.reads_back in self._power]
        self.brake, self._lamp = f"{cab}.{pins.BRAKE_OFF}", f"{cab}.{pins.CLEAR_LAMP}"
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
