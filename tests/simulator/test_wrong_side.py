"""Faults and visitors that could put a train on an open road."""

import pytest

from crossbuck.site.barrier.keys import Barrier
from crossbuck.site.load import load_site
from crossbuck.site.model import Site
from crossbuck_simulator.scenario import load_scenario
from crossbuck_simulator.virtual import simulate
from tests.support.scenarios import EXAMPLES, alarms, fault, run, run_safely, states, times, train

CASES = EXAMPLES / "wrong-side"
BEAMS = load_site(str(CASES / "beams-no-signals.site.yaml"))
PROVED = load_site(str(EXAMPLES / "proved.yaml"))


def case(name):
    script, site = load_scenario(CASES / f"{name}.yaml")
    report = simulate(site, script)
    assert report.violations == []
    return report


def refitted(site, kind):
    data = site.model_dump(exclude_defaults=True)
    for sensor in data["sensors"].values():
        sensor["type"] = kind
    return Site.model_validate(data)


def slow(name="a", at_s=0, **more):
    return train(name, at_s, **{"speed_kmh": 20, "length_m": 20} | more)


def herd(at_s, from_m, to_m, speed_kmh=5, length_m=8):
    way = {"at_s": at_s, "from_m": from_m, "to_m": to_m}
    return way | {"speed_kmh": speed_kmh, "length_m": length_m}


def excuses(report):
    return {violation.excused_by for violation in report.violations}


@pytest.mark.parametrize(
    "name",
    ["shadow-after-the-tail", "shadow-at-the-berth", "welded-signal-relay", "rogue-coordinator"],
)
def test_the_train_of_each_example_gets_its_full_warning(name):
    [passage] = case(name).passages
    assert passage.warning_s >= 27


def test_a_train_is_held_for_a_car_while_another_stands_in_its_island():
    report = case("obstacle-behind-a-standing-train")
    assert times(report, "b", "on_crossing")[0] > 370
    assert not any(passage.hit_obstacle for passage in report.passages)


def test_no_signal_clears_on_a_welded_limit_switch_and_the_alarm_names_it():
    report = case("welded-limit-switch")
    assert states(report, "west-home") == []
    assert any("entry.down" in alarm.text for alarm in report.alarms)


@pytest.mark.parametrize("head", ["west-clear", "east-clear"])
@pytest.mark.parametrize("kind", ["stuck-on", "stuck-off"])
@pytest.mark.parametrize("for_s", [0.05, 0.7, 4])
def test_no_shadow_or_glint_on_one_beam_cancels_a_train(head, kind, for_s):
    for tenths in range(5, 70, 6):
        blow = fault(kind, f"west-strike-in.{head}", tenths / 10, for_s)
        assert run_safely(BEAMS, 45, trains=[slow()], faults=[blow]).passages


def test_a_bird_behind_the_tail_costs_no_road_time():
    assert states(case("shadow-after-the-tail"), "road") == ["warning", "open"]


@pytest.mark.parametrize("speed_kmh", [2, 5, 8, 15, 20])
@pytest.mark.parametrize("way", [(-196, -204), (-16, 16), (16, -16)])
def test_no_herd_cancels_a_train(way, speed_kmh):
    walkers = [herd(7, *way, speed_kmh, length_m=6)]
    assert run_safely(BEAMS, 120, trains=[slow()], walkers=walkers).passages


def test_a_herd_that_outruns_the_trains_cannot_be_survived():
    report = run(BEAMS, 60, trains=[slow()], walkers=[herd(7, -16, 16, speed_kmh=30)])
    assert excuses(report) == {"a herd that beams take for a train"}


@pytest.mark.parametrize("way", [(-205, -195), (-195, -205)])
def test_a_person_who_walks_through_the_beams_is_no_train(way):
    report = run_safely(BEAMS, 60, walkers=[herd(1, *way, length_m=0.5)])
    assert states(report, "road") == [] and not report.alarms


def test_the_road_reopens_by_itself_after_a_train_backs_briskly_out_past_beams():
    back = slow(moves=[{"at_m": -100, "then": "reverse"}])
    assert states(run_safely(BEAMS, 200, trains=[back]), "road") == ["warning", "open"]


@pytest.mark.parametrize("kind", ["beam", "axle-counter", "markers"])
@pytest.mark.parametrize("length_m", [2, 2.5, 4])
@pytest.mark.parametrize("speed_kmh", [6, 20])
def test_a_trolley_gets_its_warning(kind, length_m, speed_kmh):
    trolley = slow(length_m=length_m, speed_kmh=speed_kmh)
    assert run_safely(refitted(BEAMS, kind), 140, trains=[trolley]).passages


def test_a_trolley_that_beams_cannot_count_is_not_released_inside_its_signal():
    trolley = train(length_m=2.5, moves=[{"at_m": -100, "stop_s": 400}])
    report = run_safely("rural", 550, trains=[trolley])
    assert report.passages and "disturbed" in alarms(report)


@pytest.mark.parametrize("head", ["west-clear", "east-clear"])
@pytest.mark.parametrize("kind", ["stuck-on", "stuck-off"])
def test_a_head_that_sticks_for_a_moment_does_not_lose_an_engines_marker(head, kind):
    for tenths in range(6, 16):
        blow = fault(kind, f"west-strike-in.{head}", tenths / 10, 0.5)
        run_safely(refitted(BEAMS, "markers"), 45, trains=[slow(length_m=100)], faults=[blow])


DIVIDED = slow(length_m=60, divides={"at_m": -80, "rear_m": 20, "stop_s": 60})
FLAT = slow(length_m=100, flat_m=80)


@pytest.mark.parametrize("kind", ["axle-counter", "markers"])
@pytest.mark.parametrize("odd", [DIVIDED, FLAT])
def test_counters_hold_the_road_for_the_whole_of_any_train(kind, odd):
    report = run_safely(refitted(BEAMS, kind), 200, trains=[odd])
    assert states(report, "road") == ["warning", "open"]


@pytest.mark.parametrize(
    ("odd", "cause"),
    [(DIVIDED, "a train that divides between beams"), (FLAT, "flat wagons under beams")],
)
def test_beams_alone_cannot(odd, cause):
    assert excuses(run(BEAMS, 200, trains=[odd])) == {cause}


def test_an_obstacle_sensor_keeps_the_arms_down_over_flat_wagons():
    report = run_safely("rural", 400, trains=[train(speed_kmh=20, length_m=300, flat_m=280)])
    assert times(report, "entry", "raising")[0] > times(report, "a", "clear")[0]


@pytest.mark.parametrize("at_m", [2, -100])
def test_a_vehicle_that_is_put_on_the_rails_disturbs_the_track(at_m):
    report = run_safely("half-barrier", 200, trains=[slow(length_m=6, put_on_at_m=at_m)])
    assert "disturbed" in alarms(report) and states(report, "road") == ["warning"]


def test_an_obstacle_sensor_that_stays_clear_under_a_train_holds_the_next():
    lists = {
        "trains": [train(), train("b", 200)],
        "faults": [fault("pin-high", "road.zone-clear", 0)],
    }
    report = run_safely("rural", 400, **lists)
    assert [p.train for p in report.passages] == ["a"] and "zone-stuck" in alarms(report)


@pytest.mark.parametrize("name", ["rural", "half-barrier", "double-track", "zigbee-chain"])
@pytest.mark.parametrize("at_s", [1, 45, 62])
def test_a_rogue_coordinator_is_overruled_with_an_alarm(name, at_s):
    trains = [train(), train("b", 200)]
    report = run_safely(name, 340, trains=trains, faults=[fault("rogue", "coordinator", at_s)])
    assert len(report.passages) == 2 and "guard-overrules" in alarms(report)


def test_a_signal_that_slips_for_a_moment_on_an_isolated_track_lets_no_train_onto_an_open_road():
    lists = {
        "trains": [train(at_s=10, moves=[{"at_m": -100, "stop_s": 60}])],
        "operator": [{"at_s": 1, "action": "isolate"}],
        "faults": [fault("pin-high", "west-home.proceed", 20, 40)],
    }
    assert run_safely(PROVED, 220, **lists).passages


@pytest.mark.parametrize("kind", ["beam", "axle-counter", "markers"])
@pytest.mark.parametrize("for_s", [None, 2])
def test_heads_that_are_crossed_under_a_train_do_not_cancel_it(kind, for_s):
    for tenths in range(5, 85, 7):
        pins = {"other": "west-strike-in.east-clear", "for_s": for_s}
        crossed = fault("pins-swapped", "west-strike-in.west-clear", tenths / 10) | pins
        run_safely(refitted(BEAMS, kind), 45, trains=[slow(length_m=40)], faults=[crossed])


def test_arms_that_fall_early_on_a_broken_wire_are_not_lifted_again():
    broken = fault("pin-low", "entry.raise", 10, 7.5)
    report = run_safely(
        "half-barrier", 80, trains=[train(speed_kmh=100, at_s=7.7)], faults=[broken]
    )
    assert states(report, "entry") == ["lowering", "down", "raising", "up"]
    assert times(report, "entry", "lowering")[0] < 17.5


def test_flat_wagons_keep_down_arms_whose_switch_never_makes():
    site = BEAMS.model_copy(update={"barrier": Barrier(obstacle_sensor=True)})
    faults = [fault("pin-low", "entry.down", 0)]
    report = run_safely(site, 120, trains=[slow(length_m=200, flat_m=180)], faults=faults)
    assert times(report, "entry", "raising")[0] > times(report, "a", "clear")[0]
