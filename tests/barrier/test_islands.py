"""Whether what the obstacle sensor sees can be the train that is in the island."""

import pytest

from crossbuck.site.model import Site
from crossbuck.vital.reasons import Why
from tests.barrier.lineside import Lineside
from tests.coordinator.bench import make_site

ZONE = "road.zone-clear"
ENDS = WEST, EAST = "west-island", "east-island"


def shut(kind="beam", changed=None, **settings):
    site = make_site(sensor={"type": kind}, barrier={"obstacle_sensor": True}, **settings)
    data = site.model_dump(exclude_defaults=True)
    for name, changes in (changed or {}).items():
        data["sensors"][name] |= changes
    bench = Lineside.lowering(Site.model_validate(data))
    bench.move("down")
    return bench


def enter(bench, *ends, axles=1, heading="east"):
    bench.count(*ends, axles=axles, heading=heading)
    bench.tell(island="occupied")


def test_a_count_that_comes_after_the_island_is_clear_is_not_put_down_to_the_next_train():
    bench = shut()
    enter(bench, WEST, EAST, WEST)
    bench.sense(ZONE, 0)
    bench.sense(ZONE, 1)
    bench.tell(island="clear")
    bench.count(EAST, axles=1)
    bench.wait(2)
    enter(bench, WEST)
    bench.wait(60)
    bench.sense(ZONE, 0)
    assert not bench.state.protected


@pytest.mark.parametrize("level", [1, None])
def test_a_gap_between_flat_wagons_or_a_blink_of_the_sensor_does_not_raise_the_arms(level):
    bench = shut()
    enter(bench, WEST, EAST)
    bench.sense(ZONE, 0)
    bench.count(*ENDS, axles=1)
    bench.tell(island="clear", road_may_open=True)
    bench.sense(ZONE, level)
    bench.wait(1.9)
    bench.sense(ZONE, 0)
    bench.wait(60)
    assert bench.state.phase == "down"
    bench.sense(ZONE, level)
    assert bench.time_to("releasing") == 2


def cross(bench, axles=2, heading="east"):
    enter(bench, *ENDS, axles=axles, heading=heading)
    bench.tell(island="clear")


@pytest.mark.parametrize(
    ("kind", "ends"),
    [
        ("beam", [WEST]),
        ("beam", [EAST]),
        ("beam", [EAST + "-2"]),
        ("beam", [WEST, WEST, EAST]),
        ("beam", [WEST, WEST, WEST, EAST, EAST]),
        ("beam", [WEST, WEST, EAST, WEST, WEST, EAST]),
        ("axle-counter", [WEST, WEST, WEST, EAST]),
    ],
)
def test_a_train_that_stands_in_the_island_explains_nothing_after_ten_seconds(kind, ends):
    bench = shut(kind, tracks=2)
    enter(bench, *ends)
    bench.sense(ZONE, 0)
    assert bench.time_until(lambda: bench.state.zone != "clear") == 10
    assert not bench.state.protected


def test_each_count_starts_the_ten_seconds_again():
    bench = shut("axle-counter")
    enter(bench, WEST)
    bench.sense(ZONE, 0)
    bench.wait(9)
    bench.count(WEST)
    assert bench.time_until(lambda: bench.state.zone != "clear") == 10


@pytest.mark.parametrize(("after_s", "zone"), [(2, "clear"), (2.1, "unknown")])
def test_a_train_that_moves_again_explains_only_what_came_as_it_moved(after_s, zone):
    bench = shut()
    enter(bench, WEST)
    bench.wait(60)
    bench.sense(ZONE, 0)
    bench.wait(after_s)
    bench.count(EAST, axles=1)
    assert bench.state.zone == zone


@pytest.mark.parametrize("kind", ["beam", "markers"])
@pytest.mark.parametrize("heading", ["east", "west"])
@pytest.mark.parametrize("track", ["", "-2"])
def test_a_train_whose_front_alone_has_passed_both_ends_is_what_is_seen(kind, heading, track):
    bench = shut(kind, tracks=2)
    bench.count(WEST + track, axles=3)  # a miscount, long since swept
    bench.wait(2)
    enter(bench, WEST + track, EAST + track, heading=heading)
    bench.sense(ZONE, 0)
    bench.wait(500)
    assert bench.state.protected


def test_a_train_close_behind_another_is_counted_from_when_the_island_cleared():
    bench = shut()
    bench.count(WEST, axles=1)
    bench.tell(island="unknown")
    bench.tell(island="clear")
    bench.count(WEST, axles=1)
    bench.wait(1.9)
    enter(bench, EAST)
    bench.sense(ZONE, 0)
    bench.wait(500)
    assert bench.state.protected


def test_a_barrier_that_cannot_hear_the_island_takes_the_coordinators_word():
    bench = shut()
    bench.hush("detector-island")
    enter(bench, WEST)
    bench.sense(ZONE, 0)
    bench.wait(500)
    assert bench.state.protected


@pytest.mark.parametrize("heading", ["east", "west"])
@pytest.mark.parametrize("axles", [1, 2])
def test_a_sensor_that_misses_a_train_proves_nothing_until_it_is_seen_to_break(heading, axles):
    bench = shut()
    bench.sense(ZONE, 0)
    bench.sense(ZONE, 1)
    cross(bench, axles, heading)
    assert bench.state.zone == "unknown" and Why.ZONE_STUCK in bench.alarms
    bench.logic = type(bench.logic)(bench.logic.plan, bench.last.stored)
    bench.step()
    assert Why.ZONE_STUCK in bench.alarms
    bench.sense(ZONE, 0)
    bench.sense(ZONE, 1)
    assert bench.state.zone == "clear" and not bench.alarms


def test_a_break_that_is_over_within_one_step_still_proves_the_sensor():
    bench = shut()
    enter(bench, *ENDS, axles=2)
    bench.step([(ZONE, 0), (ZONE, 1)])
    bench.step()
    bench.tell(island="clear")
    assert not bench.alarms
    enter(bench, *ENDS, axles=2)
    bench.step([(ZONE, 1), ("entry.up", 0)])
    bench.tell(island="clear")
    assert Why.ZONE_STUCK in bench.alarms


@pytest.mark.parametrize("passed", [[], [WEST]])
def test_only_a_train_that_goes_right_across_tests_the_sensor(passed):
    bench = shut()
    enter(bench, *passed)
    bench.tell(island="clear")
    assert not bench.alarms


def test_the_sensor_is_not_judged_until_the_island_clears():
    bench = shut()
    bench.count(*ENDS, axles=1)
    bench.tell(island="occupied")
    assert not bench.alarms


@pytest.mark.parametrize("back_while", ["occupied", "clear"])
def test_counts_from_before_a_silence_do_not_test_the_sensor(back_while):
    bench = shut()
    bench.hush("detector-island")
    enter(bench, *ENDS, axles=2)
    bench.tell(island=back_while)
    bench.hush()
    bench.tell(island="clear")
    assert not bench.alarms
    cross(bench)
    assert Why.ZONE_STUCK in bench.alarms


@pytest.mark.parametrize(("kind", "island"), [("axle-counter", "occupied"), ("beam", "unknown")])
def test_only_a_train_between_beams_may_have_flat_wagons(kind, island):
    bench = shut(kind)
    bench.tell(island=island)
    bench.sense(ZONE, 0)
    bench.tell(island="clear", road_may_open=True)
    assert bench.state.phase != "down"


def test_a_train_that_leaves_the_zone_before_the_island_costs_no_road_time():
    bench = shut()
    enter(bench, *ENDS)
    bench.sense(ZONE, 0)
    bench.sense(ZONE, 1)
    bench.tell(island="clear")
    bench.wait(bench.site.timing.clear_delay_s)
    bench.tell(road_may_open=True)
    assert bench.state.phase != "down"


@pytest.mark.parametrize("silent", ["detector-west", "detector-island"])
def test_both_ends_of_the_island_must_be_heard_to_show_that_a_train_stands(silent):
    bench = shut(changed={WEST: {"station": "detector-west"}})
    enter(bench, WEST)
    bench.wait(60)
    bench.hush(silent)
    bench.sense(ZONE, 0)
    assert bench.state.protected


def test_each_track_is_judged_by_its_own_kind_of_sensor():
    counters = {f"{end}-2": {"type": "axle-counter"} for end in ENDS}
    bench = shut(changed=counters, tracks=2)
    enter(bench, *counters)
    bench.sense(ZONE, 0)
    assert bench.time_until(lambda: bench.state.zone != "clear") == 10
    bench.tell(island="clear", road_may_open=True)
    assert bench.state.phase == "down", "the other track has beams"


def test_a_train_on_either_track_tests_the_sensor():
    bench = shut(tracks=2)
    enter(bench, WEST + "-2", EAST + "-2")
    bench.tell(island="clear")
    assert Why.ZONE_STUCK in bench.alarms


def test_a_train_that_backs_out_again_does_not_test_the_sensor():
    bench = shut()
    enter(bench, *ENDS)
    enter(bench, EAST, WEST, heading="west")
    bench.tell(island="clear")
    assert not bench.alarms


def test_the_ten_seconds_run_from_the_news_that_the_island_is_not_clear():
    bench = shut()
    bench.wait(60)
    bench.tell(island="occupied")
    bench.sense(ZONE, 0)
    assert bench.time_until(lambda: bench.state.zone != "clear") == 10


def test_a_car_that_comes_after_an_unseen_train_is_not_taken_for_wagons():
    bench = shut()
    bench.tell(island="occupied")
    bench.tell(island="clear")
    bench.sense(ZONE, 0)
    bench.tell(road_may_open=True)
    assert bench.state.phase != "down"


def test_a_barrier_that_starts_with_a_car_in_the_zone_does_not_take_it_for_wagons():
    bench = shut()
    bench.sense(ZONE, 0)
    bench.restart()
    bench.time_to("down")
    bench.tell(road_may_open=True)
    assert bench.state.phase != "down"


def test_a_train_that_comes_just_after_a_restart_tests_the_sensor():
    bench = shut()
    bench.restart()
    cross(bench)
    assert Why.ZONE_STUCK in bench.alarms


def test_the_last_of_three_tracks_is_watched_like_the_first():
    data = make_site(sensor={"type": "beam"}, tracks=2).model_dump(exclude_defaults=True)
    data["sensors"] |= {f"{end}-3": data["sensors"][end] | {"track": 3} for end in ENDS}
    more = {"tracks": {1: {}, 2: {}, 3: {}}, "barrier": {"obstacle_sensor": True}}
    bench = Lineside.open(Site.model_validate(data | more))
    enter(bench, WEST + "-3", EAST + "-3")
    bench.tell(island="clear")
    assert Why.ZONE_STUCK in bench.alarms
