"""Each sensor's rules at their very edges. These are quick, because every mutant must face them.

A script is a time, then the heads that are covered from then on, and so on. `-` is neither.
"""

import math

import pytest

from crossbuck.site.line import Line
from crossbuck.site.model import Site
from crossbuck.site.sensors.axle_counter import AxleCounter
from crossbuck.site.wiring import head_pins
from crossbuck.vital.logic import Inputs, Reading
from crossbuck.vital.messages import SensorState
from crossbuck_detector.plan import axle_plan
from crossbuck_detector.vital.logic import Detector
from tests.detector.test_counting import EASTWARDS, WESTWARDS
from tests.detector.test_counting import Bench as Wheels
from tests.support.planned import planned

BOUNCE_S = 1 / 16
HOME = {"home": {"side": "west", "distance_m": 400}}
GROUND = {"threshold_mm_s": 4, "confirm_s": 3, "gap_s": 20}
LEVELS = {"geophones": (9, 4)}
"""What a head reads when it is covered, and when it is not."""


class Sensor:
    def __init__(self, kind, first="-", at_m=-900, signals=HOME, side="west", **keys):
        own = GROUND if kind == "geophones" else {"debounce_s": 0}
        sensors = {"s": {"type": kind, "at_m": at_m, **own, **keys}}
        sensors["other"] = {"type": "beam", "at_m": -500, "station": "elsewhere"}
        tracks = {1: {"trains_from": side}}
        site = Site(
            name="a", line={"speed_kmh": 60}, tracks=tracks, sensors=sensors, signals=signals
        )
        self._pins = dict(zip("WE", head_pins("s", site.sensors["s"]), strict=False))
        self._covered, self._clear = LEVELS.get(kind, (0, 1))
        self._detector = planned(Detector)(site, "detector")
        self.play(f"0 {first}", at_s=0)

    def play(self, script, at_s=1000):
        """The readings all arrive together, at `at_s`. `?` is a failed input."""
        words, readings = script.split(), []
        for edge_s, heads in zip(words[::2], words[1::2], strict=True):
            for head, pin in self._pins.items():
                level = self._covered if head in heads else self._clear
                readings.append(Reading(float(edge_s), pin, None if heads == "?" else level))
        step = self._detector.step(at_s, Inputs(readings=readings))
        self.deadline_s = step.next_deadline_s
        [self.state] = step.state.sensors.values()
        return self.state


def counted(state):
    return state.east, state.west, state.doubts


@pytest.mark.parametrize("kind", ["beam", "axle-counter", "markers", "geophones"])
def test_a_sensor_starts_with_nothing_and_remembers_each_failure(kind):
    sensor = Sensor(kind)
    assert (sensor.state, sensor.deadline_s) == (SensorState(), math.inf)
    assert sensor.play("1 ? 2 ?") == SensorState(failed=True, lapses=1)
    assert sensor.play("3 - 4 ? 5 -") == SensorState(lapses=2)


@pytest.mark.parametrize("kind", ["beam", "axle-counter"])
def test_a_sensor_that_was_never_read_has_failed_and_shows_no_train(kind):
    assert Sensor(kind, first="?").state == SensorState(failed=True)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("1 W 2 WE 3 E 4 -", (1, 0, 0)),
        ("1 E 2 WE 3 W 4 -", (0, 1, 0)),
        ("1 W 2 WE 3 E", (0, 0, 0)),
        ("1 W 2 WE 3 W 4 -", (0, 0, 0)),
        ("1 W 2 WE 3 E 4 WE 5 E 6 -", (1, 0, 0)),
        ("1 W 2 - 3 W", (0, 0, 0)),
        ("1 W 2 - 3 W 4 -", (0, 0, 1)),
        ("1 W 2 - 3 WE 4 E 5 -", (0, 0, 1)),
        ("1 W 2 WE 3 -", (0, 0, 1)),
        ("1 W 2 E 3 -", (0, 0, 0)),
    ],
)
def test_an_axle_counts_only_for_the_whole_sequence(script, expected):
    assert counted(Sensor("axle-counter").play(script)) == expected


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("1 W 2 WE 3 E 4 -", (1, 0, 0)),
        ("1 W 2 WE 3 W", (0, 0, 0)),
        ("1 W 2 WE 3 W 4 -", (0, 0, 1)),
        ("1 WE 2 W 3 -", (0, 0, 1)),
    ],
)
def test_a_marker_that_does_not_pass_right_through_is_doubted_once(script, expected):
    assert counted(Sensor("markers").play(script)) == expected


@pytest.mark.parametrize(
    ("script", "speed_m_s"),
    [
        ("1 W 1.25 WE 2 E 3 -", 2),
        ("1 W 1.25 WE 2 E 3 - 4 W 4.5 WE", 2),  # it is that of the last one counted
        ("1 W 1.25 WE 2 W 3 WE 4 E 5 -", None),
        ("1 W 1.25 WE 2 E 3 WE 4 E 5 -", None),
        ("1 W 1.03125 - 1.0625 W 1.3125 WE 1.32 W 1.33 WE 2 E 3 -", 2),
        ("1 W 1.25 WE 1.3 W 1.35 WE 2 E 3 -", 2),
        ("1 W 1.25 WE 1.3 W 1.3625 W 1.375 WE 2 E 3 -", 4 / 3),
    ],
)
def test_an_axles_speed_is_from_the_shortest_reading_of_one_clean_passage(script, speed_m_s):
    state = Sensor("axle-counter", spacing_m=0.5, debounce_s=BOUNCE_S).play(script)
    assert (state.east, state.speed_m_s) == (1, speed_m_s)


@pytest.mark.parametrize("bounces", ["1.01 WE 1.02 E 1.03125 WE", "1.02 - 1.03125 WE"])
def test_heads_whose_bounces_overlap_give_no_speed(bounces):
    sensor = Sensor("axle-counter", debounce_s=BOUNCE_S)
    state = sensor.play(f"1 W {bounces} 1.06 W 1.11 WE 2 E 3 -")
    assert (state.east, state.speed_m_s) == (1, None)


@pytest.mark.parametrize("kind", ["axle-counter", "beam"])
@pytest.mark.parametrize("head", "WE")
def test_one_head_that_is_covered_for_a_second_is_unsure(kind, head):
    sensor = Sensor(kind)
    assert sensor.play(f"1 {head}", at_s=1.99) == SensorState(occupied=True)
    assert sensor.deadline_s == 2
    assert sensor.play("", at_s=2).unsure


@pytest.mark.parametrize("kind", ["axle-counter", "beam"])
def test_a_head_that_is_covered_from_the_start_is_doubted_and_counts_nothing(kind):
    sensor = Sensor(kind, first="W")
    assert (sensor.state.doubts, sensor.state.unsure) == (1, kind == "beam")
    assert counted(sensor.play("1 WE 2 E 3 -")) == (0, 0, 1)
    assert not sensor.state.unsure and not sensor.state.occupied


def test_a_change_counts_once_it_has_lasted_for_the_debounce():
    sensor = Sensor("axle-counter", debounce_s=BOUNCE_S)
    assert not sensor.play("1 W", at_s=1.06).occupied and sensor.deadline_s == 1.0625
    assert sensor.play("", at_s=1.0625).occupied


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("1 W 1.06 WE 2 E 3 -", (0, 0, 1)),
        ("1 W 1.0625 WE 2 E 3 -", (1, 0, 0)),
        ("1 E 1.06 WE 2 W 3 -", (0, 0, 1)),
        ("1 W 1.03 WE 1.07 W 2 WE 3 E 4 -", (1, 0, 0)),  # the second was a spike
        ("1 E 2 WE 3 W 4 WE 5 E 6 WE 7 W 7.01 E 8 -", (0, 0, 0)),
        ("1 E 2 WE 2.01 W 3 -", (0, 1, 0)),  # a fast wheel, since they change opposite ways
    ],
)
def test_heads_that_change_alike_within_the_debounce_tell_no_direction(script, expected):
    assert counted(Sensor("axle-counter", debounce_s=BOUNCE_S).play(script)) == expected


@pytest.mark.parametrize(("edges", "lapses"), [(17, 0), (18, 1), (34, 1), (35, 2)])
def test_each_half_second_of_chatter_is_a_failure(edges, lapses):
    script = " ".join(f"{1 + edge / 32} {'W-'[edge % 2]}" for edge in range(edges))
    assert Sensor("beam", debounce_s=BOUNCE_S).play(script).lapses == lapses


def test_edges_that_are_a_whole_debounce_apart_are_no_chatter():
    script = " ".join(f"{1 + edge / 16} {'W-'[edge % 2]}" for edge in range(20))
    assert Sensor("beam", debounce_s=BOUNCE_S).play(script).lapses == 0


def test_a_pair_of_beams_counts_the_front_at_once_and_the_tail_after_the_gap():
    sensor = Sensor("beam")
    assert sensor.play("1 W 1.5 WE", at_s=2) == SensorState(east=1, occupied=True, speed_m_s=8)
    assert sensor.play("3 E 3.25 -", at_s=4.2) == SensorState(east=1, occupied=True, speed_m_s=8)
    assert sensor.deadline_s == 4.25
    assert sensor.play("", at_s=4.25) == SensorState(east=2, speed_m_s=16)
    assert sensor.play("5 E 5.125 WE 6 W 7 -") == SensorState(east=2, west=2, speed_m_s=32)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("1 W 2 WE 3 E 4 WE 5 W 6 WE 7 E 8 -", (2, 0, 0)),  # a gap between cars
        ("1 W 2 WE 3 E 4 - 4.5 W 4.75 WE 6 E 7 -", (2, 0, 0)),  # a gap that clears both
        ("1 W 2 WE 3 E 4 - 5 W 5.25 WE 6 E 7 -", (4, 0, 0)),
        ("1 W 2 WE 3 W 4 -", (1, 1, 1)),
        ("1 E 2 WE 3 E 4 -", (1, 1, 1)),
        ("1 W 2 WE 3 E 4 - 4.25 W 4.5 -", (2, 0, 0)),  # a bird behind the tail
        ("1 W 2 WE 3 E 4 - 4.25 W 5 -", (2, 0, 1)),
        ("1 W 2 WE 3 - 9 -", (1, 0, 1)),
        ("1 WE 2 E 3 - 3.5 W 3.75 WE 5 E 6 - 8 W 9 WE", (1, 0, 1)),
    ],
)
def test_only_a_passage_right_through_the_beams_is_beyond_doubt(script, expected):
    assert counted(Sensor("beam").play(script)) == expected


def test_beams_that_have_lost_track_stay_occupied_and_unsure_for_the_gap():
    state = Sensor("beam").play("1 WE 2 E 3 -", at_s=3.9)
    assert state == SensorState(occupied=True, unsure=True, doubts=1)


@pytest.mark.parametrize(
    ("script", "doubts"),
    [
        ("1 W 1.5 -", 0),
        ("1 W 1.51 -", 1),
        ("1 W 1.375 - 2.25 E 2.625 -", 1),  # 4 m in 1.25 s, so 1.2 m long
        ("1 W 1.375 - 2.26 E 2.75 -", 0),
        ("1 W 1.5 - 2.26 E 2.635 -", 0),
        ("1 W 1.375 - 2.25 W 2.625 -", 0),
        ("0.125 E 0.5 -", 0),
    ],
)
def test_a_shadow_is_doubted_if_it_is_long_or_passes_like_a_short_vehicle(script, doubts):
    assert Sensor("beam").play(script) == SensorState(doubts=doubts)


@pytest.mark.parametrize(
    ("keys", "doubts"),
    [({"signals": {}}, 1), ({}, 0), ({"signals": {}, "at_m": -12}, 0)],
)
def test_a_beam_that_blinks_alone_under_a_train_is_doubted_where_no_signal_guards(keys, doubts):
    sensor = Sensor("beam", **keys)
    assert sensor.play("1 W 1.25 WE 3 E 4 WE", at_s=4).doubts == 0
    assert sensor.play("5 E", at_s=5).doubts == doubts


@pytest.mark.parametrize(
    ("at_m", "front_s", "tail_s", "doubts"),
    [(-12, 4, 4, 1), (-12, 4, 0.5, 0), (-12, 0.5, 4, 0), (-900, 8, 8, 0)],
)
def test_what_crosses_an_inner_sensor_at_walking_pace_may_be_a_herd(at_m, front_s, tail_s, doubts):
    script = f"1 W {1 + front_s} WE 20 E {20 + tail_s} -"
    assert counted(Sensor("beam", at_m=at_m).play(script)) == (2, 0, doubts)


def test_beams_under_a_train_may_stay_dark_for_two_minutes_and_behind_it_for_a_second():
    sensor = Sensor("beam")
    assert not sensor.play("1 W 2 WE", at_s=121.9).unsure
    assert sensor.play("", at_s=122).unsure
    assert not sensor.play("123 E 124 - 124.5 W", at_s=125.4).unsure
    assert sensor.play("", at_s=125.5).unsure


@pytest.mark.parametrize(("side", "counts"), [("west", (2, 0)), ("east", (0, 2))])
def test_a_single_beam_counts_a_whole_train_and_is_unsure_until_the_gap_is_over(side, counts):
    sensor = Sensor("beam", heads=1, side=side)
    state = sensor.play("1 W 5 - 5.9 W 7 -", at_s=7.9)
    assert (*counted(state), state.occupied, state.unsure) == (*counts, 0, True, True)
    state = sensor.play("", at_s=8)
    assert (state.occupied, state.unsure, sensor.deadline_s) == (False, False, math.inf)
    assert counted(sensor.play("9 W")) == (*(2 * count for count in counts), 0)
    assert sensor.state.occupied


def test_a_single_beam_that_starts_dark_is_doubted_and_counts_no_more_of_that_train():
    sensor = Sensor("beam", heads=1, first="W")
    assert counted(sensor.play("1 - 1.5 W")) == (0, 0, 1)


@pytest.mark.parametrize(
    ("script", "trains"),
    [
        ("1 WE 3.9 -", 0),
        ("1 WE 4 -", 1),
        ("1 WE 2 WE 4 -", 1),
        ("1 W 10 -", 0),
        ("1 E 10 W", 0),
        ("1 WE 3 - 4 WE 6 -", 0),
        ("1 WE 10 - 29.9 WE 40 -", 1),
        ("1 WE 10 - 30 WE 40 -", 2),
        ("1 WE 10 - 20 WE 21 - 30 WE 40 -", 2),  # a thump does not stretch the first
        ("1 WE 10 - 20 WE 25 - 44 WE 50 -", 1),
    ],
)
def test_ground_that_shakes_for_long_enough_is_a_train_or_more_of_the_last(script, trains):
    assert Sensor("geophones").play(script) == SensorState(east=2 * trains)


def test_geophones_are_occupied_from_being_sure_until_the_gap_is_over():
    sensor = Sensor("geophones")
    assert not sensor.play("1 WE", at_s=3.9).occupied and sensor.deadline_s == 4
    for at_s in (4, 100):
        assert sensor.play("", at_s=at_s) == SensorState(east=2, occupied=True)
    assert sensor.play("100 -", at_s=119.9).occupied and sensor.deadline_s == 120
    assert not sensor.play("", at_s=120).occupied
    sensor.play("121 WE 122 -", at_s=122)
    assert sensor.deadline_s == math.inf


def test_geophones_that_change_over_at_one_moment_make_no_burst_between_them():
    assert Sensor("geophones", confirm_s=0).play("1 E 2 W").east == 0


def test_a_fast_wheels_edges_that_settle_together_are_taken_in_the_order_that_they_came():
    state = Sensor("axle-counter", debounce_s=BOUNCE_S).play(
        "1 W 2 WE 2.01 E 3 - 4 E 5 WE 5.01 W 6 -"
    )
    assert counted(state) == (1, 1, 0)


def test_the_first_of_two_opposite_edges_does_not_wait_for_the_second():
    sensor = Sensor("beam", debounce_s=BOUNCE_S)
    assert sensor.play("1 W 2 WE 2.03125 E", at_s=2.0625).east == 1


def test_heads_that_are_covered_at_once_are_one_doubt_however_often_it_is_asked():
    sensor = Sensor("axle-counter", debounce_s=BOUNCE_S)
    sensor.play("1 WE", at_s=1.5)
    assert counted(sensor.play("2 W 3 WE 4 E 5 -")) == (0, 0, 1) and sensor.state.speed_m_s is None
    assert Sensor("beam", debounce_s=BOUNCE_S).play("1 WE 2 -", at_s=2.5).doubts == 2


def test_a_tail_that_falls_due_between_two_edges_that_settle_together_is_counted():
    sensor = Sensor("beam", debounce_s=BOUNCE_S, gap_s=0)
    assert counted(sensor.play("1 W 2 WE 3 E 4 - 4.03 W 5 WE 7 E 8 -")) == (4, 0, 0)


def test_a_single_beam_and_geophones_count_a_train_that_comes_as_they_start():
    assert Sensor("beam", heads=1).state == SensorState()
    assert Sensor("beam", heads=1, first="?").state == SensorState(failed=True)
    assert Sensor("geophones", first="?").state == SensorState(failed=True)
    assert Sensor("geophones", first="WE").play("", at_s=3).east == 2


def test_a_tail_is_judged_by_the_speed_that_was_measured_however_slow():
    state = Sensor("beam").play("1 W 9 WE 20 E 36 -")
    assert state.speed_m_s == 0.5


def test_exactly_walking_pace_is_doubted():
    line = Line(speed_kmh=60)
    sensor = Sensor("beam", at_m=-12, spacing_m=line.walking_m_s)
    assert counted(sensor.play("1 W 2 WE 20 E 21 -")) == (2, 0, 1)


def turned(bench, first, second, after_s, each_s=0.01):
    """The doubts after a wheel each way. At 0.01 s for each state, a wheel runs at 20 m/s."""
    bench.show(*first, each_s=each_s)
    bench.show("", each_s=after_s - 4 * each_s)
    return bench.show(*second, each_s=each_s).doubts


@pytest.mark.parametrize(
    ("each_s", "after_s", "doubts"),
    [(0.01, 46.6, 1), (0.01, 46.7, 0), (0.002, 64.8, 1), (0.002, 64.9, 0)],
)
def test_a_wheel_that_goes_back_out_sooner_than_its_train_could_is_doubted(each_s, after_s, doubts):
    assert turned(Wheels("axle-counter"), EASTWARDS, WESTWARDS, after_s, each_s) == doubts


@pytest.mark.parametrize(("after_s", "doubts"), [(1.19, 1), (1.21, 0)])
def test_a_wheel_may_come_in_a_car_length_after_another_went_out(after_s, doubts):
    assert turned(Wheels("axle-counter"), WESTWARDS, EASTWARDS, after_s) == doubts


@pytest.mark.parametrize(("at_m", "doubts"), [(-0.5, 0), (0, 1), (900, 1)])
def test_east_of_the_road_outwards_is_eastwards(at_m, doubts):
    assert turned(Wheels("axle-counter", at_m=at_m), WESTWARDS, EASTWARDS, 10) == doubts


def test_wheels_that_follow_one_another_are_not_doubted():
    assert turned(Wheels("axle-counter"), WESTWARDS, WESTWARDS, 0.1) == 0


def test_one_stray_pulse_between_two_trains_is_no_doubt():
    bench = Wheels("axle-counter")
    bench.show(*WESTWARDS, "W", "", each_s=0.5)
    bench.show("", each_s=100)
    assert bench.show(*EASTWARDS).doubts == 0


def test_a_counter_that_is_given_no_line_takes_any_turn_on_trust():
    bench = Wheels("axle-counter")
    sensor = AxleCounter(type="axle-counter", at_m=-900)
    counter = bench.detector.counters["s"] = axle_plan("s", sensor, 1).counter()
    bench.detector.wiring = {pin: (counter, head) for head, pin in enumerate(bench.pins)}
    bench.show("")
    assert turned(bench, EASTWARDS, WESTWARDS, 1) == 0 and bench.counts == (1, 1)


@pytest.mark.parametrize(("after_s", "doubts"), [(13.2, 1), (13.5, 0)])
def test_a_wheel_that_comes_back_untimed_is_taken_to_have_only_just_started(after_s, doubts):
    rocking = "E", "WE", "E", "WE", "W", ""
    assert turned(Wheels("axle-counter"), EASTWARDS, rocking, after_s) == doubts
