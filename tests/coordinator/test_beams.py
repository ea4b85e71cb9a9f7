"""Animals break beams too, so a count is believed only if a train could have made it."""

import pytest

from crossbuck.site import layout
from crossbuck.vital.reasons import Why
from crossbuck_coordinator.plan import section_plan
from tests.coordinator.bench import EAST, WEST, Bench, make_site

STRIKE_IN, BERTH, NEAR = WEST
PLAIN = make_site(signals=False, sensor={"type": "beam"})
SIGNALLED = make_site(sensor={"type": "beam"})
WALKING_M_S = PLAIN.line.walking_m_s
RUNNING_S = (1500 - 15 - 2 * 5) / 20
"""From the strike-in to the island. A front can be 5 m from the beams that count it."""


def ends(bench, *names, count=2, speed_m_s=20, **more):
    bench.count(*names, axles=count, speed_m_s=speed_m_s, **more)


def with_train(site=PLAIN, **more):
    bench = Bench(site)
    ends(bench, STRIKE_IN, **more)
    return bench


def doubt(bench, name):
    bench.sense(name, doubts=bench.sensors[name].doubts + 1)


def test_the_least_running_time_is_the_same_either_way_and_never_negative():
    def running_s(*ends):
        return section_plan(PLAIN, layout.approach(PLAIN, 1, "west"), *ends).running_s

    assert running_s(STRIKE_IN, NEAR) == running_s(NEAR, STRIKE_IN) == RUNNING_S
    assert running_s(NEAR, NEAR) == 0


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(("early_s", "status"), [(2.01, "in-doubt"), (2, "in-order")])
def test_a_count_that_comes_sooner_than_the_train_could_is_doubted(count, early_s, status):
    bench = with_train(count=count)
    bench.wait(RUNNING_S - early_s)
    ends(bench, NEAR, count=1)
    assert bench.status == status


def test_the_road_stays_shut_for_the_train_after_a_herd_has_run_over_the_island():
    bench = with_train()
    ends(bench, NEAR, EAST[0])
    bench.wait(900)
    assert bench.whys == [Why.IN_DOUBT]


def test_each_section_is_timed_to_its_own_next_sensor():
    bench = with_train(SIGNALLED)
    bench.wait(60)
    ends(bench, BERTH)
    bench.wait(9)
    assert bench.status == "in-order"
    ends(bench, NEAR)
    assert bench.status == "in-doubt"


def test_a_following_train_does_not_make_the_first_seem_early():
    bench = with_train()
    bench.wait(RUNNING_S)
    ends(bench, STRIKE_IN, NEAR)
    assert bench.status == "in-order"


def test_a_train_that_came_in_during_a_silence_may_be_anywhere():
    bench = Bench(PLAIN)
    bench.hush("detector-west")
    ends(bench, STRIKE_IN)
    bench.hush()
    ends(bench, NEAR)
    assert bench.status == "in-order"


@pytest.mark.parametrize(("site", "speed_m_s"), [(make_site(False), 20), (PLAIN, None)])
def test_only_beams_that_time_a_train_are_checked(site, speed_m_s):
    bench = with_train(site, speed_m_s=speed_m_s)
    ends(bench, NEAR, speed_m_s=speed_m_s)
    assert bench.status == "in-order"


@pytest.mark.parametrize(("speed_m_s", "shut_s"), [(20, 2 * RUNNING_S), (0.5, 180)])
@pytest.mark.parametrize("count", [1, 2])
def test_a_train_that_seems_to_run_back_is_awaited_as_if_at_half_speed(speed_m_s, shut_s, count):
    bench = with_train(speed_m_s=speed_m_s, count=count)
    ends(bench, STRIKE_IN, heading="west", speed_m_s=WALKING_M_S + 0.01, count=count)
    assert bench.whys == [Why.TRAIN_COMING]
    assert bench.time_to_open() == pytest.approx(shut_s + 2)


def test_a_fast_train_that_backs_out_does_not_cut_short_the_wait_for_a_slow_one():
    bench = with_train(speed_m_s=5)
    ends(bench, STRIKE_IN, heading="west")
    ends(bench, STRIKE_IN)
    ends(bench, STRIKE_IN, heading="west")
    assert bench.time_to_open() == pytest.approx(182)


def test_a_train_that_goes_on_is_not_awaited_for_what_left_before_it():
    bench = Bench(PLAIN)
    for name in (EAST[2], EAST[0], NEAR, STRIKE_IN):
        ends(bench, name, heading="west")
        bench.wait(RUNNING_S)
    ends(bench, STRIKE_IN)
    bench.wait(RUNNING_S)
    ends(bench, NEAR, EAST[0])
    assert bench.time_to_open() == pytest.approx(2)


def test_a_train_may_leave_at_a_walk():
    bench = Bench(PLAIN)
    for name in (EAST[2], EAST[0], NEAR, STRIKE_IN):
        bench.wait(RUNNING_S)
        ends(bench, name, heading="west", speed_m_s=1)
    assert bench.is_open and not bench.alarms


def test_what_walks_a_train_out_past_the_strike_in_disturbs_a_track_with_no_signals():
    bench = with_train()
    ends(bench, STRIKE_IN, heading="west", count=1, speed_m_s=WALKING_M_S, occupied=True)
    assert bench.status == "in-order", "its tail may yet be brisk"
    ends(bench, STRIKE_IN, heading="west", count=1, speed_m_s=WALKING_M_S, occupied=False)
    assert bench.status == "disturbed"


def test_with_signals_that_train_is_still_signalled_and_then_released_as_a_phantom():
    bench = with_train(SIGNALLED)
    ends(bench, STRIKE_IN, heading="west", speed_m_s=1)
    assert (bench.status, bench.aspect) == ("in-order", "proceed")
    assert bench.time_to_open() == pytest.approx(242)


def test_a_reset_and_a_sweep_end_the_wait_for_a_train():
    bench = with_train()
    ends(bench, STRIKE_IN, heading="west", speed_m_s=1)
    bench.order("reset")
    ends(bench, STRIKE_IN, NEAR, EAST[0], EAST[2])
    assert bench.time_to_open() == pytest.approx(2)


@pytest.mark.parametrize(("name", "status"), [(BERTH, "disturbed"), (EAST[1], "in-order")])
def test_what_is_doubted_at_the_strike_in_and_then_further_in_is_never_released(name, status):
    bench = Bench(SIGNALLED)
    doubt(bench, STRIKE_IN)
    doubt(bench, name)
    assert bench.status == status


def test_the_island_is_not_called_clear_in_the_step_that_finds_a_count_too_soon():
    bench = with_train(SIGNALLED)
    ends(bench, BERTH)
    assert (bench.status, bench.state.island) == ("in-doubt", "unknown")
    bench = with_train()
    ends(bench, STRIKE_IN, heading="west", speed_m_s=1)
    assert (bench.status, bench.state.island) == ("disturbed", "unknown")


def test_a_train_that_was_leaving_at_a_restart_is_not_waited_for_once_it_has_gone():
    bench = Bench(PLAIN)
    ends(bench, EAST[2], EAST[0], NEAR, heading="west")
    bench.restart()
    ends(bench, STRIKE_IN, heading="west")
    assert bench.time_to_open() == pytest.approx(2)


def test_the_trains_that_have_gone_by_are_no_sweep_for_a_new_doubt():
    bench = Bench(make_site(signals=False))
    bench.count(STRIKE_IN, NEAR, EAST[0], EAST[2])
    doubt(bench, STRIKE_IN)
    assert bench.status == "disturbed"


def test_an_animal_at_an_inner_sensor_does_not_spoil_a_reset_before_the_sweep_comes():
    bench = with_train()
    bench.order("reset")
    doubt(bench, NEAR)
    assert bench.status == "awaiting-sweep"


def test_other_news_neither_casts_doubt_on_a_train_nor_lengthens_the_wait_for_it():
    bench = with_train()
    bench.wait(10)
    bench.step()
    assert bench.status == "in-order"
    ends(bench, STRIKE_IN, heading="west")
    assert bench.time_to_open() == pytest.approx(2 * RUNNING_S - 10 + 2)


def test_a_train_that_was_coming_at_a_restart_may_be_anywhere():
    bench = with_train()
    bench.restart()
    ends(bench, NEAR)
    assert bench.status == "in-order"


def test_the_speed_of_an_earlier_train_is_not_given_to_one_that_was_leaving_at_a_restart():
    bench = Bench(PLAIN)
    bench.sense(STRIKE_IN, speed_m_s=20)
    ends(bench, EAST[2], EAST[0], NEAR, heading="west")
    bench.restart()
    ends(bench, STRIKE_IN, heading="west")
    assert bench.time_to_open() == pytest.approx(2)


def test_after_a_restart_the_first_thing_to_walk_out_may_be_a_herd():
    bench = with_train(speed_m_s=None, count=1)
    bench.restart()
    ends(bench, STRIKE_IN, heading="west", count=1, speed_m_s=1)
    assert bench.status == "disturbed"


@pytest.mark.parametrize(
    ("speed_m_s", "status"), [(None, "in-doubt"), (22, "in-doubt"), (22.1, "in-order")]
)
def test_a_count_that_comes_early_at_well_over_line_speed_is_a_speeding_train(speed_m_s, status):
    bench = with_train()
    ends(bench, NEAR, count=1, speed_m_s=speed_m_s)
    assert bench.status == status
