from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.site.load import load_site
from crossbuck.vital.logic import Reading
from crossbuck.vital.messages import BarrierState
from crossbuck.vital.names import SIGHT_PIN
from crossbuck_camera.vital.logic import CameraLogic
from crossbuck_camera.vital.sight import LEVELS, Box, Sight, level_of
from tests.support.logic_bench import LogicBench

SITE = load_site("lora-camera")
CLEAR, OCCUPIED = Sight(verdict="clear"), Sight(verdict="occupied")
DARK = Sight(verdict="unknown", cause="dark")


class Bench(LogicBench):
    def __init__(self, first=CLEAR):
        super().__init__(CameraLogic, SITE, "camera", {})
        if first:
            for _ in range(4):
                self.see(first, 0.5)

    def see(self, sight, after_s=0.1):
        self.wait(after_s)
        self.set({SIGHT_PIN: level_of(sight)})
        return self.state.verdict


def test_it_is_unknown_until_it_has_a_picture():
    state = Bench(None).state
    assert (state.verdict, state.cause) == ("unknown", "no-picture")


def test_a_level_that_is_left_from_before_a_freeze_is_no_picture():
    bench = LogicBench(CameraLogic, SITE, "camera", {SIGHT_PIN: level_of(CLEAR)})
    assert bench.state.verdict == "unknown"


def test_a_change_is_reported_at_once():
    bench = Bench()
    assert bench.state.verdict == "clear"
    assert bench.see(OCCUPIED) == "occupied"


def test_clear_lasts_only_as_long_as_its_picture_is_new():
    bench = Bench()
    bench.wait(0.99)
    assert bench.state.verdict == "clear"
    bench.wait(0.02)
    assert (bench.state.verdict, bench.state.cause) == ("unknown", "no-picture")


def test_a_picture_that_took_too_long_to_judge_proves_nothing():
    bench = Bench(DARK)
    bench.wait(3)
    bench._step([Reading(bench.now_s - 1.5, SIGHT_PIN, level_of(CLEAR))])
    assert bench.state.verdict == "unknown"


@pytest.mark.parametrize("level", [None, -1, 0.5, 1.5, len(LEVELS)])
def test_a_failed_or_senseless_reading_is_unknown(level):
    bench = Bench()
    bench.set({SIGHT_PIN: level})
    assert bench.state.verdict == "unknown"


def test_something_seen_only_between_two_reports_is_still_reported():
    bench = Bench(DARK)
    assert [bench.see(CLEAR, 0.5) for _ in range(3)][-1] == "clear"
    bench.see(OCCUPIED, 0.05)
    bench.see(DARK, 0.05)
    bench.wait(0.6)
    said = [verdict for _, verdict in bench.changes(lambda step: step.state.verdict)]
    assert said == ["clear", "occupied", "unknown"]


@pytest.mark.parametrize("before", [OCCUPIED, DARK])
def test_it_says_clear_only_after_a_second_of_clear_pictures_without_a_break(before):
    bench = Bench(before)
    said = [bench.see(sight, 0.25) for sight in [*[CLEAR] * 4, before] * 3 + [CLEAR] * 5]
    assert said == [before.verdict] * 19 + ["clear"]


def test_one_clear_picture_is_not_enough_however_long_it_counts_for():
    site = SITE.model_copy(update={"camera": SITE.camera.model_copy(update={"timeout_s": 5})})
    bench = LogicBench(CameraLogic, site, "camera", {})
    bench.wait(1)
    bench.set({SIGHT_PIN: level_of(CLEAR)})
    bench.wait(10)
    assert bench.changes(lambda step: step.state.verdict) == []


def test_a_gap_in_the_pictures_is_a_break_even_if_the_station_slept_through_it():
    bench = Bench(OCCUPIED)
    bench.see(CLEAR)
    bench.now_s += 3
    bench.set({SIGHT_PIN: level_of(CLEAR)})
    assert bench.state.verdict == "unknown"


@given(st.lists(st.tuples(st.sampled_from([CLEAR, OCCUPIED, DARK]), st.floats(0.01, 0.4))))
def test_it_reports_at_most_four_times_a_second_and_ends_on_the_truth(pictures):
    bench = Bench()
    for sight, after_s in pictures:
        bench.see(sight, after_s)
    last = pictures[-1][0] if pictures else CLEAR
    for _ in range(3 if last == CLEAR else 0):
        bench.see(CLEAR, 0.4)
    bench.wait(0.51)
    times_s = [at_s for at_s, _ in bench.changes(lambda step: step.state.verdict)]
    assert all(later - earlier >= 0.2499 for earlier, later in pairwise(times_s))
    assert bench.state.verdict == last.verdict


def test_lasting_blindness_raises_an_alarm_with_its_cause():
    bench = Bench(DARK)
    assert bench.alarms == []
    for _ in range(10):
        bench.see(DARK, 0.5)
    assert bench.alarms == [("camera-blind", "dark")]


@pytest.mark.parametrize("in_zone", [True, False])
def test_it_names_a_train_only_in_the_zone(in_zone):
    box = Box(label="train", confidence=0.6, left=1, top=1, right=9, bottom=9, in_zone=in_zone)
    bench = Bench()
    bench.see(Sight(verdict="occupied", boxes=(box,)))
    assert bench.state.names_a_train == in_zone


@pytest.mark.parametrize(
    ("before", "zone", "for_s", "verdict"),
    [
        (OCCUPIED, "clear", 1.5, "clear"),
        (OCCUPIED, "clear", 0.5, "occupied"),
        (OCCUPIED, "unknown", 1.5, "occupied"),
        (OCCUPIED, "obstacle", 1.5, "occupied"),
        (DARK, "clear", 1.5, "unknown"),
    ],
)
def test_only_what_the_barrier_took_for_the_train_is_gone_at_once(before, zone, for_s, verdict):
    bench = Bench()
    bench.hear("barrier", BarrierState.model_construct(zone=zone))
    for _ in range(5):
        bench.see(before, for_s / 5)
    assert bench.see(CLEAR) == verdict
