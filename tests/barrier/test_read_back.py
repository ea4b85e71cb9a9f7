import pytest

from crossbuck.site.signals.keys import Signal
from tests.barrier.bench import MOTOR, make_site
from tests.barrier.wired import Wired

ALL = {"obstacle_sensor": True, "green_light": True, "second_train_sign": True, "proved": True}
SITE, DRIVEN = make_site(**ALL), make_site(entry=MOTOR, exit=MOTOR, **ALL)


@pytest.mark.parametrize("site", [SITE, DRIVEN, make_site(exit={}, **ALL)])
def test_a_sound_closure_raises_no_alarm(site):
    bench = Wired.protected(site)
    bench.permit(False, second_train=True)
    bench.wait(5)
    bench.reopen()
    bench.wait(5)
    assert not any(step.state.alarms for _, step in bench.history)


@pytest.mark.parametrize("output", ["road.amber", "road.bell", "road.second-train"])
def test_a_welded_warning_raises_an_alarm_and_holds_no_train(output):
    bench = Wired.protected(SITE)
    bench.hold(output, 1)
    assert bench.time_until(lambda: bench.alarms) == 1
    assert bench.alarms == [("output-stuck-on", f"{output}-picked")] and bench.state.protected


@pytest.mark.parametrize("output", ["road.bell", "road.second-train"])
def test_a_dead_warning_raises_an_alarm(output):
    bench = Wired.protected(SITE)
    bench.hold(output, 0)
    bench.permit(False, second_train=True)
    bench.wait(1)
    assert bench.alarms == [("output-dead", f"{output}-picked")]


@pytest.mark.parametrize("output", ["road.reds-off", "road.green", "entry.raise", "exit.raise"])
def test_a_welded_relay_that_invites_traffic_ends_protection_at_once(output):
    bench = Wired.protected(DRIVEN)
    bench.hold(output, 1)
    assert not bench.state.protected
    bench.wait(1)
    assert bench.alarms[0] == ("output-stuck-on", f"{output}-dropped")


def test_a_welded_reds_off_with_no_read_back_is_taken_for_dark_lamps():
    bench = Wired.open(make_site())
    bench.hold("road.reds-off", 1)
    bench.permit(False)
    assert not bench.is_ever_protected() and bench.alarms == [("lights-dark", "")]


def test_a_sound_amber_has_its_whole_time():
    bench = Wired.open(SITE)
    bench.permit(False)
    assert bench.time_to("red") == 3


def test_a_dead_amber_gives_way_to_the_reds_as_soon_as_it_is_known():
    bench = Wired.open(SITE)
    bench.hold("road.amber", 0)
    bench.permit(False)
    assert (bench.time_to("red"), bench.alarms) == (1, [("output-dead", "road.amber-picked")])


def test_an_amber_that_goes_out_gives_way_to_the_reds_at_once():
    bench = Wired.open(SITE)
    bench.permit(False)
    bench.wait(2)
    bench.hold("road.amber", 0)
    assert bench.state.phase == "red"


def test_a_site_with_no_amber_does_not_wait_for_one():
    bench = Wired.open(make_site(timing={"amber_s": 0}, proved=True))
    bench.permit(False)
    assert bench.state.phase == "red" and "road.amber-picked" not in bench.levels


def test_a_motor_is_never_driven_down_against_a_welded_relay():
    bench = Wired.open(DRIVEN)
    bench.hold("entry.raise", 1)
    bench.permit(False)
    assert not bench.is_ever_protected()
    assert not any(step.outputs["entry.lower"] for _, step in bench.history)
    bench.mend()
    assert bench.motor == {"lower"}


def test_a_motor_is_never_driven_up_against_a_welded_relay():
    bench = Wired.protected(DRIVEN)
    bench.hold("entry.lower", 1)
    assert bench.is_ever_protected()
    bench.reopen()
    assert (bench.motor, "exit.raise" in bench.on) == (set(), True)


def test_a_running_motor_that_is_opposed_rests_as_if_jammed():
    bench = Wired.lowering(DRIVEN)
    bench.hold("entry.raise", 1)
    assert (bench.motor, bench.alarms) == (set(), [("arms-jammed", "entry")])
    bench.mend()
    assert bench.time_until(lambda: bench.motor) == 10


def test_gravity_arms_that_a_welded_relay_holds_up_are_never_proved_down():
    bench = Wired.open(SITE)
    bench.hold("entry.raise", 1)
    bench.permit(False)
    assert not bench.is_ever_protected()
    assert bench.alarms == [("output-stuck-on", "entry.raise-dropped"), ("arms-jammed", "entry")]


@pytest.mark.parametrize("aspect", ["caution", "proceed"])
def test_arms_do_not_rise_while_a_home_is_reported_off(aspect):
    bench = Wired.protected(SITE)
    bench.report(home=aspect)
    bench.permit(True)
    bench.wait(60)
    assert (bench.state.phase, bench.state.protected) == ("releasing", False)
    bench.report(home="stop")
    assert bench.state.phase == "raising"


@pytest.mark.parametrize("phase", ["amber", "red", "lowering"])
def test_a_closure_is_not_called_off_while_a_home_is_reported_off(phase):
    bench = Wired.open(SITE)
    bench.permit(False)
    bench.time_to(phase)
    bench.report(home="proceed")
    bench.permit(True)
    assert bench.state.phase == phase


def test_a_distant_does_not_hold_the_arms():
    signals = SITE.signals | {"distant": Signal(type="distant", side="west", distance_m=900)}
    bench = Wired.protected(SITE.model_copy(update={"signals": signals}))
    bench.report(home="stop", distant="caution")
    bench.permit(True)
    assert bench.time_to("raising") == 1


@pytest.mark.parametrize("permitted_at_s", [0, 3, 5, 12])
def test_after_a_restart_no_way_leads_up_before_the_lease_has_run_out(permitted_at_s):
    timing = SITE.timing.model_copy(update={"lease_s": 16})
    bench = Wired(SITE.model_copy(update={"timing": timing}), permitted=False, up=0, down=1)
    bench.wait(permitted_at_s)
    bench.permit(True)
    assert permitted_at_s + bench.time_to("raising") >= 16
