import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.site.sensors.geophones import Geophones
from crossbuck.vital.logic import Now
from crossbuck_detector import calibration
from crossbuck_detector.plan import geophone_plan
from crossbuck_detector.playback import Sample, Span, find_trains
from crossbuck_detector.vital.counter import ENDS_OF_A_TRAIN

PAIR = Geophones(type="geophones", at_m=-900, threshold_mm_s=4, confirm_s=3, gap_s=90)
LOUD, QUIET = (9, 9), (1, 1)


def counter_after(*readings):
    counter = geophone_plan("s", PAIR, "east").counter()
    for at_s, values in readings:
        for head, value in enumerate(values):
            counter.read(at_s, head, value)
    return counter


def trains(counter, at_s):
    return counter.state(Now(at_s)).east / ENDS_OF_A_TRAIN


def each_second(*levels):
    return [Sample(at_s, values) for at_s, values in enumerate(levels)]


def test_a_train_counts_as_soon_as_its_vibration_has_lasted():
    counter = counter_after((10, LOUD))
    now = Now(12.9)
    assert counter.state(now).east == 0
    assert now.next_deadline_s == 13
    state = counter.state(Now(13))
    assert (state.east, state.west, state.occupied) == (ENDS_OF_A_TRAIN, 0, True)


def test_brief_thumps_do_not_add_up_to_a_train():
    assert trains(counter_after((0, LOUD), (2, QUIET), (3, LOUD), (5, QUIET)), 100) == 0


def test_one_geophone_of_a_pair_is_not_enough():
    assert trains(counter_after((0, (9, 1)), (10, (1, 9)), (20, (9, 1))), 100) == 0


def test_a_train_whose_readings_arrive_late_still_counts():
    assert trains(counter_after((0, LOUD), (5, QUIET)), 500) == 1


@pytest.mark.parametrize(("lull_s", "count"), [(89.9, 1), (90, 2)])
def test_bursts_less_than_the_gap_apart_are_one_train(lull_s, count):
    assert trains(counter_after((0, LOUD), (10, QUIET), (10 + lull_s, LOUD)), 200) == count


def test_the_sensor_is_free_once_the_ground_has_been_quiet_for_the_gap():
    counter = counter_after((0, LOUD), (10, QUIET), (50, LOUD), (51, QUIET))
    now = Now(99)
    assert counter.state(now).occupied
    assert now.next_deadline_s == 100
    assert not counter.state(Now(100)).occupied


def test_a_geophone_that_fails_under_a_train_never_shows_it_gone():
    state = counter_after((0, LOUD), (10, (None, 1))).state(Now(1000))
    assert (state.occupied, state.failed, state.lapses) == (True, True, 1)


@given(st.lists(st.tuples(st.sampled_from([1, 2, 3, 45, 88]), st.sampled_from([LOUD, QUIET]))))
def test_a_recording_gives_the_count_that_a_running_detector_would(spells):
    levels = [values for length_s, values in spells for _ in range(length_s)]
    counter = geophone_plan("s", PAIR, "east").counter()
    for at_s, values in enumerate(levels):
        counter.state(Now(at_s))
        for head, value in enumerate(values):
            counter.read(at_s, head, value)
    assert len(find_trains(each_second(*levels), PAIR, 1)) == trains(counter, len(levels))


def test_a_break_in_a_recording_does_not_stretch_a_train():
    samples = [Sample(at_s, LOUD) for at_s in (0, 10, 1000, 1010)]
    assert find_trains(samples, PAIR, 10) == [Span(0, 20), Span(1000, 1020)]


def test_a_trains_level_is_what_both_geophones_sustain():
    samples = each_second(QUIET, (99, 99), (8, 50), (9, 50), QUIET)
    assert calibration.train_level_mm_s(samples, PAIR, 1) == 8


def test_the_background_leaves_out_the_marked_trains():
    assert calibration.background_mm_s(each_second(QUIET, LOUD, LOUD), [Span(1, 2)]) == 1


@pytest.mark.parametrize(("weakest", "background", "threshold"), [(20.19, 1, 10), (9, 4, 6)])
def test_the_threshold_is_half_the_weakest_train_unless_the_ground_is_noisy(
    weakest, background, threshold
):
    assert calibration.threshold_mm_s(weakest, background) == threshold
