"""Beams, axle counters and markers, from the edges on their pins."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossbuck.site.model import Site
from crossbuck.site.wiring import head_pins
from crossbuck.vital.logic import Inputs, Reading
from crossbuck_detector.vital.logic import Detector
from tests.support.planned import planned

EASTWARDS = "W", "WE", "E", ""
WESTWARDS = "E", "WE", "W", ""


class Bench:
    """One sensor. Each state names the heads that are covered."""

    def __init__(self, kind, first="", **settings):
        sensors = {"s": {"type": kind, "at_m": -900, **settings}}
        tracks = {1: {"trains_from": "west"}}
        site = Site(name="bench", line={"speed_kmh": 100}, tracks=tracks, sensors=sensors)
        self.pins = head_pins("s", site.sensors["s"])
        self.detector = planned(Detector)(site, "detector")
        self.now_s = 0
        self.show(first)

    def show(self, *states, each_s=0.1):
        for covered in states:
            levels = [None if covered is None else float(head not in covered) for head in "WE"]
            readings = [Reading(self.now_s, *pair) for pair in zip(self.pins, levels, strict=False)]
            self.now_s += each_s
            self.state = self.detector.step(self.now_s, Inputs(readings=readings)).state.sensors[
                "s"
            ]
        return self.state

    @property
    def counts(self):
        return self.state.east, self.state.west


@pytest.mark.parametrize("kind", ["axle-counter", "markers"])
@given(steps=st.lists(st.sampled_from([1, -1]), max_size=60))
def test_however_wheels_rock_the_net_count_is_how_many_have_passed(kind, steps):
    bench, position = Bench(kind), 0
    for step in steps:
        position += step
        bench.show(EASTWARDS[(position - 1) % 4])
        if position % 4 == 0:
            assert bench.state.east - bench.state.west == position // 4


def test_an_axle_gives_its_speed():
    assert Bench("axle-counter").show(*WESTWARDS, each_s=0.01).speed_m_s == pytest.approx(20)


def test_bounce_adds_no_count_and_never_lowers_the_speed():
    bench = Bench("axle-counter")
    for before, state in zip(("", *EASTWARDS), EASTWARDS, strict=False):
        bench.show(state, before, each_s=0.0002)
        bench.show(state, each_s=0.0096)
    assert (bench.counts, bench.state.doubts) == ((1, 0), 0)
    assert bench.state.speed_m_s >= 20


def test_wheels_that_one_head_does_not_see_are_doubted():
    bench = Bench("axle-counter")
    assert bench.show("W", "").doubts == 0
    assert bench.show("W", "").doubts == 1


@pytest.mark.parametrize("kind", ["axle-counter", "beam"])
def test_both_heads_at_once_is_no_train_that_can_be_counted(kind):
    bench = Bench(kind)
    assert bench.show("WE").doubts == 1
    bench.show("", each_s=5)
    assert bench.counts == (0, 0)


@pytest.mark.parametrize("kind", ["axle-counter", "beam"])
def test_a_head_that_stays_covered_makes_the_sensor_unsure(kind):
    bench = Bench(kind)
    assert not bench.show("W", each_s=0.9).unsure
    assert bench.show("W", each_s=0.2).unsure
    assert not bench.show("", each_s=2).unsure


def test_a_head_that_never_settles_has_failed():
    assert Bench("beam").show(*("W", "") * 100, each_s=0.005).lapses > 0


def test_an_input_that_failed_is_remembered_after_it_returns():
    bench = Bench("markers")
    assert bench.show(None).failed
    assert (bench.show("").failed, bench.state.lapses) == (False, 1)


def test_gaps_between_cars_are_not_the_end_of_a_train():
    bench = Bench("beam")
    bench.show("W", "WE", "E", "WE", "W", "WE")
    assert bench.show("E", each_s=60).occupied  # it stands with a gap in one beam
    bench.show("WE", "", "WE", each_s=0.001)
    assert bench.counts == (1, 0)
    bench.show("E", "", each_s=1.1)
    assert (bench.counts, bench.state.occupied, bench.state.doubts) == ((2, 0), False, 0)


def test_a_train_that_backs_out_of_the_beams_leaves_nothing_counted_in():
    bench = Bench("beam")
    bench.show("W", "WE", "W")
    bench.show("", each_s=2)
    assert bench.counts == (1, 1)


def test_a_bird_is_nothing_but_a_long_shadow_is_doubted():
    bench = Bench("beam")
    assert bench.show("W", "").doubts == 0
    assert bench.show("W", "", each_s=0.8).doubts == 1


def test_beams_that_stay_dark_behind_a_train_become_unsure():
    bench = Bench("beam")
    assert not bench.show("E", "WE", each_s=0.5).unsure
    assert bench.show("WE", each_s=120).unsure


def test_a_detector_that_starts_under_a_train_counts_none_of_it():
    bench = Bench("beam", first="WE")
    assert bench.state.unsure
    bench.show("E", "", each_s=2)
    assert bench.counts == (0, 0)


def test_a_single_beam_counts_a_whole_train_once():
    bench = Bench("beam", heads=1)
    bench.show("W", "", "W", "", "W")
    assert bench.counts == (2, 0)
    bench.show("", "W", each_s=2)
    assert bench.counts == (4, 0)


def test_a_spike_on_one_beam_as_a_train_breaks_the_other_is_noise():
    bench = Bench("beam", debounce_s=0.01)
    bench.show("W", "WE", each_s=0.007)
    bench.show("W", "WE")
    assert (bench.counts, bench.state.doubts) == ((1, 0), 0)
