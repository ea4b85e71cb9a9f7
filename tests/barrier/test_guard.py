"""The coordinator here lets the road open, whatever comes, unless a test says otherwise."""

import pytest

from crossbuck.vital.reasons import Reason, Why
from tests.barrier.lineside import Lineside
from tests.coordinator.bench import EAST, WEST, across_a_radio, make_site

PLAIN = make_site(signals=False)
SIGNALLED = make_site()
STRIKE_IN, BERTH, NEAR = WEST
FAR = EAST[0]
BEAM = {"type": "beam"}


def with_train(site=PLAIN, axles=4):
    bench = Lineside.open(site)
    bench.count(STRIKE_IN, axles=axles)
    return bench


def let_in(site=SIGNALLED, axles=4):
    bench = with_train(site, axles)
    bench.signal("proceed")
    bench.wait(60)
    bench.signal("stop")
    return bench


def refitted(site, name, **sensor):
    data = site.model_dump(exclude_defaults=True)
    data["sensors"][name] |= sensor
    data["tracks"] = {1: {"trains_from": ["west"]}}
    return type(site).model_validate(data)


def latest_s(site, front_m, sensing_s=0.001, warning_s=27):
    """At 20 m/s, with a lease of 1 s and 0.3 s for the lamps."""
    to_road_s = (front_m - site.road_width_m / 2) / 20
    return pytest.approx(to_road_s - warning_s - 1.3 - sensing_s - site.pins.delay_s, abs=1e-5)


def test_the_time_that_geophones_take_to_be_sure_comes_off_the_wait():
    site = refitted(PLAIN, STRIKE_IN, type="geophones", threshold_mm_s=1, confirm_s=9)
    assert with_train(site, 2).time_to_overrule() == latest_s(site, 1492, sensing_s=9)


@pytest.mark.parametrize("status", ["disturbed", "awaiting-sweep"])
def test_the_coordinators_word_alone_does_not_wipe_out_a_train(status):
    bench = with_train()
    bench.report(status, road_may_open=False)
    bench.report("in-order", road_may_open=True)
    assert bench.time_to_overrule() == latest_s(PLAIN, 1496.9)


@pytest.mark.parametrize("site", [make_site(False, sensor=BEAM), make_site(sensor=BEAM)])
def test_a_train_longer_than_its_approach_holds_the_road_while_it_lies_across(site):
    bench = let_in(site, axles=1)
    bench.count(
        *[name for name in (BERTH, NEAR, FAR) if name in site.sensors], axles=1, occupied=True
    )
    bench.wait(500)
    assert bench.is_overruled
    bench.count(STRIKE_IN, axles=1)
    bench.wait(500)
    assert bench.is_overruled
    bench.count(
        *[name for name in (BERTH, NEAR, FAR) if name in site.sensors], axles=1, occupied=False
    )
    assert not bench.is_overruled


@pytest.mark.parametrize("status", ["disturbed", "awaiting-sweep"])
@pytest.mark.parametrize("silent", [[], ["coordinator"], ["detector-island"]])
def test_a_sweep_clears_a_miscount_whoever_is_silent_as_it_crosses(status, silent):
    bench = with_train()
    bench.report(status, road_may_open=False)
    bench.hush(*silent)
    bench.count(STRIKE_IN, NEAR, FAR)
    bench.report("in-order", road_may_open=True)
    bench.hush()
    assert not bench.is_overruled
    bench.wait(900)
    assert not bench.is_overruled


@pytest.mark.parametrize(("name", "heading"), [(STRIKE_IN, "east"), (EAST[2], "west")])
@pytest.mark.parametrize("axles", [1, 4])
def test_the_lights_start_at_the_last_moment_that_gives_a_full_warning(name, heading, axles):
    bench = Lineside.open(PLAIN)
    bench.count(name, heading=heading, axles=axles)
    assert bench.time_to("amber") == latest_s(PLAIN, 1496.9)


def test_slow_arms_and_slow_pins_bring_that_moment_forward():
    arms = {"entry": {"lower_s": 20}, "exit": {"lower_s": 9}, "obstacle_sensor": True}
    site = make_site(False, barrier=arms, pins={"driver": "mqtt"})
    assert site.pins.delay_s > 0
    assert with_train(site).time_to_overrule() == latest_s(site, 1496.9, warning_s=41)


@pytest.mark.parametrize(
    ("sensor", "driver", "measured_m_s", "from_m_s"),
    [
        ({"measures_speed": True}, "sim", 3, 1.02 * 10**0.5),
        ({"measures_speed": True}, "sim", 25, 20),
        ({"measures_speed": True}, "sim", None, 20),
        ({"measures_speed": True}, "mqtt", 3, 20),
        ({}, "sim", 3, 20),
    ],
)
def test_only_a_trusted_speed_puts_it_off(sensor, driver, measured_m_s, from_m_s):
    site = make_site(False, sensor=sensor, pins={"driver": driver})
    bench = Lineside.open(site)
    bench.count(STRIKE_IN, speed_m_s=measured_m_s)
    lost_m = (20 - from_m_s) ** 2  # while it gathers speed at 0.5 m/s²
    assert bench.time_to_overrule() == latest_s(site, 1496.9 + lost_m)


def test_later_axles_do_not_put_it_off_and_the_last_train_does_not_bring_it_forward():
    bench = with_train()
    bench.wait(10)
    bench.count(STRIKE_IN)
    assert bench.time_to_overrule() + 10 == latest_s(PLAIN, 1496.9)
    bench.count(NEAR, FAR, axles=8)
    bench.count(STRIKE_IN)
    assert bench.time_to_overrule() == latest_s(PLAIN, 1496.9)


def test_the_nearest_count_sets_the_time():
    site = make_site(False, {"strike-in": 1500, "berth": 1300, "island": 15})
    bench = with_train(site)
    bench.wait(30)
    bench.count(BERTH, axles=1)
    assert bench.time_to_overrule() == latest_s(site, 1296.9)


def test_the_arms_stay_down_until_the_last_axle_is_beyond_the_road():
    bench = with_train()
    bench.time_to("lowering")
    bench.move("down")
    bench.count(NEAR)
    bench.count(FAR, axles=3)
    bench.wait(500)
    assert bench.state.phase == "down"
    bench.count(FAR, axles=1)
    assert bench.state.phase == "raising"


def test_a_following_train_is_not_counted_out_with_the_first():
    bench = with_train(axles=8)
    bench.count(NEAR, FAR)
    assert bench.time_to_overrule() == latest_s(PLAIN, 1496.9)


def test_axles_that_one_sensor_missed_are_counted_out_once_by_the_next():
    bench = with_train(axles=5)
    bench.count(NEAR, axles=2)
    bench.count(FAR)
    bench.time_to_overrule()
    bench.count(FAR, axles=1)
    assert not bench.is_overruled


def test_a_train_that_has_gone_by_is_not_taken_for_one_from_the_other_side():
    bench = with_train()
    bench.count(NEAR, FAR, EAST[2])
    assert bench.stays_open()
    bench.count(EAST[2], heading="west", axles=1)
    assert bench.time_to_overrule() == latest_s(PLAIN, 1496.9)


@pytest.mark.parametrize("passed", [[STRIKE_IN], [STRIKE_IN, NEAR]])
def test_a_train_is_dropped_axle_by_axle_as_it_sets_back(passed):
    bench = Lineside.open(PLAIN)
    bench.count(*passed)
    bench.wait(100)
    bench.count(passed[-1], heading="west", axles=3)
    assert bench.is_overruled
    bench.count(passed[-1], heading="west", axles=1)
    assert not bench.is_overruled


def test_what_was_not_counted_in_is_left_to_the_coordinator():
    bench = with_train()
    bench.restart()
    bench.count(NEAR)
    bench.count(FAR, axles=1, occupied=True)
    assert bench.stays_open()


def test_a_restarted_detector_neither_adds_a_train_nor_takes_one_away():
    bench = with_train()
    bench.boots["detector-island"] = 2
    bench.count(FAR)
    assert bench.time_to_overrule() == latest_s(PLAIN, 1496.9)
    bench.boots["detector-west"] = 2
    bench.count(STRIKE_IN)
    bench.count(NEAR, FAR)
    assert not bench.is_overruled


def test_counts_that_run_backwards_add_nothing():
    bench = with_train()
    bench.count(STRIKE_IN, axles=-4)
    bench.count(NEAR, axles=3)
    bench.count(FAR, axles=3)
    bench.time_to_overrule()
    bench.count(NEAR, heading="west")
    bench.count(NEAR, heading="west", axles=-4)
    bench.count(FAR, axles=1)
    assert not bench.is_overruled


def test_one_axle_on_the_last_sensor_holds_the_road_and_one_that_backs_onto_it_does_not():
    bench = with_train(axles=1)
    bench.count(NEAR, FAR, axles=1, occupied=True)
    assert bench.is_overruled
    bench.count(FAR, heading="west", axles=1)
    assert not bench.is_overruled


@pytest.mark.parametrize("passed", [[], [BERTH], [BERTH, NEAR]])
def test_a_train_that_its_signal_has_always_held_needs_no_road(passed):
    bench = with_train(SIGNALLED)
    bench.count(*passed)
    bench.signal("proceed", "east-home")
    assert not bench.is_overruled
    bench.signal("stop", "east-home")
    assert bench.stays_open()


def test_a_trolley_on_an_isolated_track_may_stand_on_the_last_sensor():
    bench = with_train(SIGNALLED)
    bench.count(BERTH, NEAR, FAR, occupied=True)
    assert not bench.is_overruled


@pytest.mark.parametrize("aspect", ["proceed", "caution"])
def test_a_train_that_may_have_passed_its_signal_holds_the_road_for_good(aspect):
    bench = with_train(SIGNALLED)
    bench.signal(aspect)
    bench.signal("stop")
    bench.count(BERTH)
    bench.wait(900)
    assert bench.is_overruled
    bench.count(NEAR, FAR)
    bench.count(STRIKE_IN, BERTH)
    assert not bench.is_overruled, "the next train has not been let in"


def test_a_sensor_at_the_signal_itself_shows_a_train_to_be_short_of_it():
    bench = let_in(make_site(places_m={"strike-in": 1500, "berth": 250, "island": 15}))
    assert bench.time_until(lambda: not bench.is_overruled) == 119


def test_a_phantom_is_released_a_lease_before_approach_locking_ends_and_until_the_next_proceed():
    bench = let_in()
    assert bench.time_until(lambda: not bench.is_overruled) == 119
    assert bench.stays_open()
    bench.signal("proceed")
    bench.wait(900)
    assert bench.is_overruled


def test_only_the_home_lets_a_train_in_and_a_silent_one_is_at_stop():
    distant = {"type": "distant", "side": "west", "distance_m": 900}
    site = make_site(signals={"far": distant, "west-home": {"side": "west", "distance_m": 250}})
    bench = with_train(site)
    bench.signal("caution", "far")
    bench.hush("train-warning")
    assert bench.stays_open()


def test_a_train_that_is_let_in_is_kept_from_a_coordinator_that_is_lost_yet_permits():
    bench = with_train()
    bench.report("disturbed")
    bench.count(NEAR, FAR, axles=1)
    bench.time_to_overrule()


def test_an_isolated_track_can_be_swept_with_the_road_open():
    bench = with_train(SIGNALLED)
    bench.report("awaiting-sweep")
    bench.count(*EAST[::-1], *WEST[::-1][:1], heading="west", axles=2)
    bench.report("in-order")
    bench.signal("proceed")
    bench.wait(900)
    assert not bench.is_overruled


def test_a_sweep_must_cross_the_road():
    bench = with_train()
    bench.report("awaiting-sweep", road_may_open=False)
    bench.count(STRIKE_IN, NEAR)
    bench.report("in-order", road_may_open=True)
    assert bench.is_overruled


def test_a_sound_coordinator_that_shuts_the_road_wipes_out_nothing():
    bench = with_train()
    bench.tell(road_may_open=False)
    bench.count(NEAR, FAR, axles=1)
    bench.tell(road_may_open=True)
    bench.time_to_overrule()


def test_a_coordinator_that_names_no_track_wipes_out_nothing():
    bench = Lineside.open(PLAIN)
    bench.tell(tracks={})
    bench.restart()
    bench.count(STRIKE_IN)
    bench.count(NEAR, FAR, axles=1)
    bench.hush("detector-west")
    bench.time_to_overrule()


@pytest.mark.parametrize("aspect", ["proceed", "caution"])
def test_no_coordinator_may_let_the_road_and_a_train_go_at_once(aspect):
    bench = Lineside.open(SIGNALLED)
    bench.tell(aspects={"1-west": "stop", "1-east": "stop"})
    assert bench.state.phase == "open"
    bench.tell(aspects={"1-west": "stop", "1-east": aspect})
    assert bench.state.phase == "amber"


def test_an_overruled_coordinator_cannot_pass_an_obstacle_off_as_a_train():
    bench = Lineside.open(make_site(barrier={"obstacle_sensor": True}))
    bench.tell(aspects={"1-west": "proceed"}, island="occupied")
    bench.sense("road.zone-clear", 0)
    bench.wait(5)
    assert bench.state.zone == "unknown"


def test_the_alarm_waits_three_leases_and_lasts_until_the_two_agree_on_a_train():
    bench = with_train()
    bench.time_to_overrule()
    assert bench.time_until(lambda: bench.alarms) == 3
    bench.hush("coordinator")
    assert Why.GUARD_OVERRULES in bench.alarms
    bench.hush()
    bench.count(NEAR, FAR)
    bench.tell(road_may_open=False)
    assert Why.GUARD_OVERRULES in bench.alarms
    bench.count(STRIKE_IN, NEAR)
    assert Why.GUARD_OVERRULES not in bench.alarms


def test_a_detector_that_only_the_coordinator_hears_is_named_and_shuts_nothing():
    bench = Lineside.open(PLAIN)
    bench.hush("detector-west")
    assert bench.time_until(lambda: bench.alarms) == 3
    assert bench.state.alarms == (Reason(Why.GUARD_DEAF, "detector-west"),)
    assert bench.stays_open()
    bench.report("in-order", "unknown")
    assert not bench.alarms
    bench.wait(10)
    assert not bench.alarms, "the coordinator has its own alarm for that"


def test_a_track_beyond_a_radio_is_not_guarded():
    bench = with_train(make_site(False, radio=across_a_radio("detector-west")))
    bench.hush("detector-west")
    assert bench.stays_open() and not bench.alarms


def test_a_train_that_lies_across_keeps_its_signal_for_the_tail_that_is_still_to_come():
    bench = let_in(make_site(sensor=BEAM), axles=1)
    bench.count(BERTH, NEAR, axles=1)
    bench.count(FAR, axles=1, occupied=True)
    bench.wait(500)
    assert bench.is_overruled
    bench.count(STRIKE_IN, BERTH, NEAR, axles=1)
    bench.change(FAR, occupied=False)
    assert bench.is_overruled


def test_a_barrier_that_starts_or_is_swept_with_a_sensor_covered_supposes_no_train():
    bench = Lineside.open(PLAIN)
    bench.change(FAR, occupied=True)
    bench.restart()
    assert not bench.is_overruled
    bench.report("awaiting-sweep", road_may_open=False)
    bench.count(STRIKE_IN, NEAR, FAR)
    bench.report("in-order", road_may_open=True)
    assert not bench.is_overruled


def test_the_speed_of_an_axle_that_rolls_back_is_not_the_trains():
    site = make_site(False, sensor={"measures_speed": True})
    bench = Lineside.open(site)
    bench.count(STRIKE_IN, speed_m_s=0)
    bench.count(STRIKE_IN, heading="west", axles=1, speed_m_s=20)
    assert bench.time_to_overrule() == latest_s(site, 1496.9 + (20 - 1.02) ** 2)


def test_a_coordinator_that_shuts_the_road_for_a_train_is_not_overruled():
    bench = with_train()
    bench.tell(road_may_open=False)
    bench.wait(500)
    assert not bench.is_overruled and Why.GUARD_OVERRULES not in bench.alarms


def test_a_shorter_lease_brings_the_alarm_sooner():
    bench = with_train(make_site(False, timing={"lease_s": 0.8}))
    bench.time_to_overrule()
    assert bench.time_until(lambda: bench.alarms) == 2.4
