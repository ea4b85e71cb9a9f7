"""The odometer alone, with an edge every 0.25 m."""

import math

import pytest

from crossbuck.vital.logic import Now
from crossbuck_train_stop.vital.odometer import Odometer
from tests.train_stop.bench import PHASES

EDGE_M = 0.25
WEAKEST_M_S2 = 0.5
STANDING_S = 2
"""The weakest brakes take 1 s over their last edge, and 1 s more is allowed."""


class Wheel:
    def __init__(self):
        self.odometer = Odometer(EDGE_M, WEAKEST_M_S2)
        self.now_s, self.edges = 1000, 0
        self.odometer.sense(self.now_s, *PHASES[0])
        self.wait(0)

    def wait(self, for_s):
        self.now_s += for_s
        self.odometer.follow(Now(self.now_s))

    def turn(self, edges, every_s=0.125):
        for _ in range(abs(edges)):
            self.now_s += every_s
            self.edges += int(math.copysign(1, edges))
            self.odometer.sense(self.now_s, *PHASES[self.edges % 4])
            self.wait(0)


@pytest.mark.parametrize("way", [1, -1])
def test_it_measures_distance_from_the_first_edge_and_speed_from_the_second(way):
    wheel = Wheel()
    odometer = wheel.odometer
    assert (odometer.at_m, odometer.heading, odometer.speed_m_s) == (0, 0, 0)
    wheel.turn(way)
    assert (odometer.at_m, odometer.heading, odometer.speed_m_s) == (way * EDGE_M, way, 0)
    wheel.turn(way)
    assert (odometer.at_m, odometer.speed_m_s) == (way * 2 * EDGE_M, 2)


def test_speed_is_averaged_over_a_second():
    wheel = Wheel()
    wheel.turn(40, every_s=1 / 8)
    wheel.turn(8, every_s=1 / 16)
    assert wheel.odometer.speed_m_s == 3
    wheel.turn(8, every_s=1 / 16)
    assert wheel.odometer.speed_m_s == 4


def test_a_crawl_is_measured_over_its_last_two_edges():
    wheel = Wheel()
    wheel.turn(3, every_s=1.5)
    wheel.turn(1, every_s=1.25)
    assert wheel.odometer.speed_m_s == 0.2


@pytest.mark.parametrize("edges", [0, 8])
def test_it_stands_once_the_weakest_brakes_would_have_given_another_edge(edges):
    wheel = Wheel()
    wheel.turn(edges)
    wheel.wait(STANDING_S - 0.125)
    assert not wheel.odometer.is_standing
    wheel.wait(0.125)
    assert wheel.odometer.is_standing and wheel.odometer.speed_m_s == 0


def test_time_spent_standing_does_not_lower_the_next_speed():
    wheel = Wheel()
    wheel.turn(8)
    wheel.wait(60)
    wheel.turn(2)
    assert wheel.odometer.speed_m_s == 2


@pytest.mark.parametrize("way", [1, -1])
def test_rocking_over_one_edge_is_standing_but_two_edges_back_are_a_move(way):
    wheel = Wheel()
    wheel.turn(4 * way)
    for _ in range(10):
        wheel.turn(-way)
        wheel.turn(way)
    assert wheel.odometer.is_standing
    assert (wheel.odometer.at_m, wheel.odometer.heading) == (way, way)
    wheel.turn(-2 * way)
    assert (wheel.odometer.at_m, wheel.odometer.heading) == (way / 2, -way)


def test_a_reading_that_is_repeated_or_follows_a_failure_is_no_edge():
    wheel = Wheel()
    for levels in ((0, 0), (0, 0), (None, 0), (1, 0)):
        wheel.odometer.sense(wheel.now_s, *levels)
    assert wheel.odometer.at_m == 0


@pytest.mark.parametrize(("edges_a_second", "halts"), [(11.5, 0), (12.5, 1)])
@pytest.mark.parametrize("edges_back", [0, 2])
def test_no_train_stops_or_turns_round_at_once_from_over_3_m_s(edges_a_second, halts, edges_back):
    wheel = Wheel()
    wheel.turn(30, every_s=1 / edges_a_second)
    wheel.turn(-edges_back)
    wheel.wait(0 if edges_back else STANDING_S + 1)
    assert wheel.odometer.halts == halts
