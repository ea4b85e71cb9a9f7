"""Each scenario models the mechanism of a real accident, and not its site."""

from crossbuck.vital.names import SECOND_TRAIN
from crossbuck_simulator.scenario import load_scenario
from crossbuck_simulator.virtual import Simulation, simulate
from tests.support.scenarios import EXAMPLES, alarms, states, times


def replay(name):
    scenario, site = load_scenario(EXAMPLES / "incidents" / f"{name}.yaml")
    report = simulate(site, scenario)
    assert report.violations == []
    return report


def test_lost_detection_is_never_read_as_clear():
    report = replay("lost-detection")
    assert states(report, "entry") == ["lowering", "down"]
    assert report.passages[0].warning_s >= 27
    assert "disturbed" in alarms(report)


def test_the_road_stays_locked_after_a_signal_is_taken_back():
    report = replay("opened-by-hand")
    assert [order.refusal is None for order in report.orders] == [True, False, True]
    assert 85 < times(report, "east-home-2", "stop")[0] < 86
    assert times(report, "entry", "raising")[0] > times(report, "b", "clear")[0]


def test_the_signal_goes_back_when_arms_leave_the_road():
    report = replay("arms-leave-the-road")
    assert times(report, "west-home-1", "proceed")[0] < 36
    assert times(report, "west-home-1", "stop")[0] <= times(report, "exit", "raising")[0] + 0.2
    assert report.passages[0].was_stopped


def test_the_road_stays_shut_until_the_last_wagon_has_left():
    report = replay("wagon-on-the-crossing")
    assert times(report, "a", "clear")[0] - times(report, "a", "stopped")[0] > 300
    assert times(report, "entry", "raising")[0] > times(report, "a", "clear")[0]
    assert "shut-too-long" in alarms(report)


def test_a_crossing_with_no_power_shows_stop_and_is_reported_silent():
    report = replay("power-failure")
    assert (states(report, "a"), states(report, "west-home")) == (["approaching", "stopped"], [])
    assert states(report, "entry") == ["lowering", "down"]
    assert report.alarms[0].why == "silent" and report.alarms[0].t_s < 12


def test_trains_are_held_under_local_control():
    report = replay("local-control")
    assert times(report, "a", "stopped")[0] < 150 < times(report, "west-home", "proceed")[0]
    assert "local-control" in alarms(report) and len(report.passages) == 1


def test_a_forgotten_isolation_alarms_holds_trains_and_expires():
    report = replay("forgotten-bypass")
    assert "isolated" in alarms(report)
    assert times(report, "a", "stopped")[0] < 205 <= times(report, "road", "warning")[0] < 206
    assert len(report.passages) == 1


def test_trains_are_held_through_an_upgrade():
    report = replay("software-upgrade")
    assert times(report, "a", "stopped")[0] < 130 < times(report, "west-home", "proceed")[0]
    assert states(report, "road") == ["warning", "open"] and len(report.passages) == 1


def test_a_car_inside_the_arms_is_freed_and_the_train_is_held():
    report = replay("car-inside-the-arms")
    assert times(report, "exit", "down")[0] < 36 < times(report, "exit", "raising")[0] <= 38
    assert states(report, "entry") == ["lowering", "down", "raising", "up"]
    assert report.passages[0].was_stopped and not report.passages[0].hit_obstacle


def test_a_second_train_gets_its_own_warning():
    scenario, site = load_scenario(EXAMPLES / "incidents" / "second-train.yaml")
    simulation = Simulation(site, scenario, every_message=False)
    signs = []
    for t_s in (25, 95, 140):  # one train due; the first just gone; both gone
        simulation.run(t_s)
        signs.append(simulation.world.equipment.outputs[SECOND_TRAIN])
    assert signs == [False, True, False]
    assert states(simulation.play.finish(), "road") == ["warning", "open"]


def test_a_departing_train_neither_closes_the_road_nor_masks_a_new_one():
    report = replay("departing-train")
    assert states(report, "road") == ["warning", "open"] * 2
    assert times(report, "road", "warning")[1] > times(report, "b", "approaching")[0]
