import pytest

from crossbuck.site.model import Site
from tests.barrier.bench import FOUR_ARMS, MOTOR, Bench, make_site


def test_it_starts_as_if_it_had_no_power():
    bench = Bench(make_site(**FOUR_ARMS))
    assert (bench.state.phase, bench.on) == ("halted", {"road.bell"})
    assert not bench.state.protected


def test_after_a_restart_arms_wait_until_its_old_reports_have_expired():
    assert Bench(arms="down").time_to("raising") == 1
    assert Bench(make_site(signals=False), arms="down").state.phase == "raising"


def test_after_a_restart_without_permission_it_closes():
    bench = Bench(permitted=False)
    assert bench.time_to("lowering") == 4


def test_a_late_permission_after_a_restart_never_lowers_the_arms():
    site = make_site()
    slow_link = site.model_copy(update={"timing": site.timing.model_copy(update={"lease_s": 6})})
    bench = Bench(slow_link, arms="between")
    bench.wait(5)
    assert bench.state.phase == "halted"


def test_a_closure_runs_amber_then_reds_then_arms():
    bench = Bench.open(make_site(green_light=True))
    assert bench.on == {"road.reds-off", "road.green", "entry.raise"}
    assert not (bench.state.bell or bench.state.reds_lit)
    bench.tell(road_may_open=False)
    assert bench.on == {"road.reds-off", "road.amber", "road.bell", "entry.raise"}
    assert bench.time_to("red") == 3
    assert bench.on == {"road.bell", "entry.raise"}
    assert bench.state.bell and bench.state.reds_lit
    assert bench.time_to("lowering") == 4
    assert bench.on == {"road.bell"}
    bench.move("between")
    assert (bench.state.phase, bench.state.entry) == ("lowering", "lowering")
    bench.move("down")
    assert (bench.state.phase, bench.state.entry, bench.on) == ("down", "down", set())


def test_it_drives_only_the_pins_that_the_site_has():
    pins = {"road.reds-off", "road.amber", "road.bell", "entry.raise"}
    bench = Bench()
    assert set(bench.last.outputs) == pins
    assert bench.state.exit is bench.state.zone is None


def test_with_no_amber_the_reds_come_at_once():
    bench = Bench.open(make_site(timing={"amber_s": 0}))
    bench.tell(road_may_open=False)
    assert bench.state.phase == "red"


def test_a_silent_coordinator_closes_the_road():
    bench = Bench.open()
    bench.lose_coordinator()
    assert bench.time_to("lowering") == 7


def test_protection_is_withdrawn_a_lease_before_the_arms_rise():
    bench = Bench.protected()
    bench.tell(road_may_open=True)
    assert (bench.state.phase, bench.state.protected, bench.on) == ("releasing", False, set())
    assert bench.time_to("raising") == 1
    assert bench.on == {"entry.raise"}


@pytest.mark.parametrize(("far_signal", "wait_s"), [("home", 8), ("distant", 1)])
def test_the_arms_wait_out_the_longest_lease_of_any_home_signal(far_signal, wait_s):
    settings = make_site().model_dump()
    far = {"type": far_signal, "side": "east", "distance_m": 900, "station": "far-signals"}
    nodes = {
        "near": {"at_m": 0, "stations": ["coordinator"]},
        "far": {"at_m": 900, "stations": ["far-signals"]},
    }
    settings["signals"]["far"] = far
    settings["radio"] = {"type": "xbee", "range_m": 1000, "lease_s": 8, "nodes": nodes}
    bench = Bench.protected(Site.model_validate(settings))
    bench.tell(road_may_open=True)
    assert bench.time_to("raising") == wait_s


def test_without_signals_the_arms_rise_at_once():
    bench = Bench.protected(make_site(signals=False))
    bench.tell(road_may_open=True)
    assert bench.state.phase == "raising"


def test_arms_stay_down_if_permission_ends_while_releasing():
    bench = Bench.protected()
    bench.tell(road_may_open=True)
    bench.wait(0.9)
    bench.tell(road_may_open=False)
    assert (bench.state.phase, bench.state.protected, bench.on) == ("down", True, set())


def test_the_reds_stay_on_until_every_arm_is_up():
    bench = Bench.protected(make_site(**FOUR_ARMS))
    bench.tell(road_may_open=True)
    bench.time_to("raising")
    bench.move("between", "entry", "exit")
    assert (bench.state.entry, bench.state.exit) == ("raising", "raising")
    bench.move("up")
    assert "road.reds-off" not in bench.on
    bench.move("up", "exit")
    assert bench.state.phase == "open"


def test_rising_arms_come_straight_back_down_for_another_train():
    bench = Bench.protected()
    bench.tell(road_may_open=True)
    bench.time_to("raising")
    bench.move("between")
    bench.tell(road_may_open=False)
    assert (bench.state.phase, bench.on) == ("lowering", {"road.bell"})


@pytest.mark.parametrize("phase", ["amber", "red", "lowering"])
def test_a_closure_that_is_called_off_reopens_the_road(phase):
    bench = Bench.open()
    bench.tell(road_may_open=False)
    bench.time_to(phase)
    bench.tell(road_may_open=True)
    assert bench.state.phase == "open"


def test_an_arm_that_droops_over_an_open_road_lights_the_reds():
    bench = Bench.open()
    bench.move("between")
    assert bench.on == {"entry.raise"}


def test_a_drooping_arm_is_let_fall_only_after_the_reds_have_had_their_time():
    bench = Bench.open()
    bench.move("between")
    bench.wait(1)
    bench.tell(road_may_open=False)
    assert bench.time_until(lambda: "entry.raise" not in bench.on) == 4 - 1


@pytest.mark.parametrize(("after_s", "phase"), [(2, "red"), (5, "lowering")])
def test_reds_that_never_went_out_keep_their_time_when_a_closure_is_called_off(after_s, phase):
    bench = Bench(arms="between")
    bench.time_to("raising")
    bench.tell(road_may_open=False)
    bench.wait(after_s - 1)
    assert bench.state.phase == phase
    bench.tell(road_may_open=True)
    bench.tell(road_may_open=False)
    assert bench.time_to("lowering") == max(0, 4 - after_s)


def test_protection_waits_until_a_train_from_the_signal_would_find_the_road_warned():
    bench = Bench.lowering()
    bench.move("down")
    assert bench.time_until(lambda: bench.state.protected) == 27 - 10 - 4


def test_protection_waits_until_a_train_would_find_the_arms_long_enough_down():
    bench = Bench.lowering(make_site(timing={"arms_down_s": 12}))
    bench.wait(60)
    bench.move("down")
    assert bench.time_until(lambda: bench.state.protected) == 2


@pytest.mark.parametrize(
    ("pin", "level"),
    [
        ("entry.down", 0),
        ("entry.down", None),
        ("entry.up", 1),
        ("entry.up", None),
        ("exit.down", 0),
    ],
)
def test_protection_ends_as_soon_as_an_arm_is_not_proved_down(pin, level):
    bench = Bench.protected(make_site(**FOUR_ARMS))
    bench.sense(pin, level)
    assert not bench.state.protected


def test_protection_ends_with_the_coordinators_lease():
    bench = Bench.protected()
    bench.lose_coordinator()
    assert (bench.state.protected, bench.state.phase) == (False, "down")


def test_a_second_train_rings_the_bell_and_lights_the_sign():
    bench = Bench.protected(make_site(second_train_sign=True))
    bench.tell(second_train=True)
    assert bench.on == {"road.bell", "road.second-train"}
    assert bench.state.second_train


@pytest.mark.parametrize(("arms", "after_s"), [({}, 3), (MOTOR, 4)])
def test_gravity_arms_that_leave_the_top_under_the_reds_are_not_lifted_again(arms, after_s):
    bench = Bench.open(make_site(entry=arms))
    bench.tell(road_may_open=False)
    bench.time_to("red")
    bench.move("between")
    assert bench.time_to("lowering") == after_s
