"""A cab whose brake and power relays are read back."""

import pytest

from crossbuck.site import wiring
from tests.train_stop.bench import SITE, Bench

PROVED = SITE.model_copy(update={"train_stop": SITE.train_stop.model_copy(update={"proved": True})})
CONTACTS = {pin.name: pin.reads_back for pin in wiring.pins(PROVED, "cab-1") if pin.reads_back}
BRAKE, FULL_POWER = "cab-1.brake-off-dropped", "cab-1.power-4-dropped"


class Relays(Bench):
    """Each back contact follows its output at once, unless it is fixed at a level."""

    def __init__(self, fixed=None):
        self.fixed = fixed or {}
        super().__init__(PROVED, from_m=820)

    def _step(self, readings):
        super()._step(readings)
        contacts = {name: int(not self.outputs[output]) for name, output in CONTACTS.items()}
        if not (levels := contacts | self.fixed).items() <= self.levels.items():
            self.set(levels)


def test_only_a_site_that_asks_for_them_has_the_inputs():
    assert not any(pin.reads_back for pin in wiring.pins(SITE, "cab-1"))
    assert list(CONTACTS) == [*(f"cab-1.power-{n}-dropped" for n in (1, 2, 3, 4)), BRAKE]


def test_sound_relays_change_nothing():
    proved, plain = Relays(), Bench(from_m=820)
    for bench in (proved, plain):
        bench.stop_in_the_band()
    assert proved.changes(lambda step: step.state) == plain.changes(lambda step: step.state)


@pytest.mark.parametrize("level", [0, None])
def test_a_brake_that_is_not_proved_on_within_a_second_keeps_the_power_off(level):
    bench = Relays()
    bench.fixed = {BRAKE: 0}
    bench.roll(515)
    bench.fixed = {BRAKE: level}
    bench.roll(500)
    assert (bench.state.mode, bench.alarms) == ("slowing", [])
    bench.roll(498)
    assert (bench.state.mode, bench.alarms) == ("emergency", [("output-stuck-on", BRAKE)])
    bench.show(home="proceed")
    bench.halt(490)
    bench.press()
    assert (bench.state.power_step, bench.state.braking, bench.state.late_stops) == (0, True, 0)
    bench.fixed = {}
    bench.set({BRAKE: 1})
    bench.press()
    assert (bench.state.mode, bench.alarms) == ("running", [])


def test_a_power_step_that_does_not_come_off_puts_the_brake_on():
    bench = Relays()
    bench.fixed = {FULL_POWER: 0}
    bench.roll(625, step_every_m=1)
    assert bench.state.braking and bench.alarms == [("output-stuck-on", FULL_POWER)]


@pytest.mark.parametrize("contact", CONTACTS)
def test_an_engine_with_a_welded_relay_cannot_be_started(contact):
    bench = Relays({contact: 0})
    assert (bench.state.mode, bench.state.may_restart) == ("stopped", False)
    assert bench.alarms == [("output-stuck-on", contact)]


def test_a_restart_tries_a_dead_brake_relay_afresh():
    bench = Relays({BRAKE: 1})
    bench.wait(1)
    bench.press()
    assert (bench.state.mode, bench.alarms) == ("running", [])


def test_a_brake_contact_that_never_opens_proves_nothing_so_the_train_is_stopped():
    bench = Relays({BRAKE: 1})
    bench.wait(1)
    assert (bench.state.mode, bench.alarms) == ("stopped", [("output-dead", BRAKE)])
    bench.fixed = {}
    bench.press()
    bench.wait(60)
    assert (bench.state.mode, bench.alarms) == ("running", [])


def test_a_dead_power_step_raises_an_alarm_and_lets_the_train_run():
    bench = Relays({FULL_POWER: 1})
    bench.wait(1)
    assert (bench.state.mode, bench.alarms) == ("running", [("output-dead", FULL_POWER)])
