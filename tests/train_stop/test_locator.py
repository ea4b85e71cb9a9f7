"""The locator alone. Markers lie 1000, 800, 500, 250 and 0 m before each of two homes."""

import pytest

from crossbuck.site.signals.keys import Signal
from crossbuck.site.train_stop import markers
from crossbuck_train_stop.plan import make_plan
from crossbuck_train_stop.vital.locator import Locator
from tests.train_stop.bench import SITE

EAST_HOME = Signal(side="east", distance_m=400)
TWO_HOMES = SITE.model_copy(update={"signals": SITE.signals | {"east-home": EAST_HOME}})
NUMBERS = {(tag.signal, tag.before_m): n for n, tag in markers.tags(TWO_HOMES).items()}


class Engine:
    def __init__(self, facing=1):
        self.locator = Locator(make_plan(TWO_HOMES, "cab-1"))
        self.facing, self.at_m = facing, 5000

    def run(self, metres):
        self.at_m += self.facing * metres
        self.locator.follow(self.at_m)

    def read(self, *befores_m, signal="home"):
        """Run on over tags that lie 4 m apart."""
        for index, before_m in enumerate(befores_m):
            self.run(4 if index else 0)
            self.locator.read_tag(NUMBERS[signal, before_m], self.at_m)

    @property
    def place(self):
        fix = self.locator.fix
        return fix and (fix.signal, fix.to_signal_m(self.at_m))


@pytest.fixture(params=[1, -1], ids=["forwards", "backwards"])
def engine(request):
    return Engine(request.param)


@pytest.mark.parametrize(("tags_m", "to_signal_m"), [((804, 800), 700), ((800, 804), 904)])
def test_the_order_of_a_markers_tags_tells_which_way_the_signal_lies(engine, tags_m, to_signal_m):
    engine.read(*tags_m)
    assert engine.place == ("home", tags_m[1])
    engine.run(100)
    assert engine.place == ("home", to_signal_m)


def test_a_tag_with_no_partner_within_12_m_is_taken_to_lead_to_its_signal(engine):
    engine.read(804)
    engine.run(12)
    assert engine.place is None
    engine.run(1)
    assert engine.place == ("home", 791)


def test_a_lone_tag_does_not_turn_round_an_engine_known_to_be_leaving_its_signal(engine):
    engine.read(500, 504)
    engine.run(296)
    engine.read(800)
    engine.run(20)
    assert (engine.place, engine.locator.contradictions) == (("home", 820), 0)


def test_a_lone_tag_of_another_signal_starts_afresh(engine):
    engine.read(500, 504)
    engine.run(100)
    engine.read(1000, signal="east-home")
    engine.run(20)
    assert (engine.place, engine.locator.contradictions) == (("east-home", 980), 0)


def test_tags_of_different_markers_are_not_a_pair(engine):
    engine.read(804)
    engine.run(4)
    engine.read(1000, signal="east-home")
    assert engine.place is None


def test_a_tag_that_the_site_does_not_have_is_ignored(engine):
    engine.read(804)
    engine.locator.read_tag(9999, engine.at_m)
    engine.run(4)
    engine.read(800)
    assert (engine.place, engine.locator.contradictions) == (("home", 800), 0)


def test_a_tag_that_is_read_twice_is_no_fault(engine):
    engine.read(804)
    engine.read(804, 800)
    assert (engine.place, engine.locator.contradictions) == (("home", 800), 0)


@pytest.mark.parametrize(("apart_m", "contradictions"), [(0, 1), (1.5, 1), (2, 0)])
def test_two_tags_within_half_their_spacing_mean_a_dead_odometer(engine, apart_m, contradictions):
    engine.read(804)
    engine.run(apart_m)
    engine.read(800)
    assert engine.locator.contradictions == contradictions


@pytest.mark.parametrize(("run_m", "contradictions"), [(172, 1), (173, 0), (233, 0), (234, 1)])
def test_the_odometer_may_be_out_by_10_m_and_a_tenth_between_markers(engine, run_m, contradictions):
    engine.read(1004, 1000)
    engine.run(run_m - 4)
    engine.read(804, 800)
    assert (engine.place, engine.locator.contradictions) == (("home", 800), contradictions)


def test_a_signal_is_forgotten_10_m_beyond_its_last_tag(engine):
    engine.read(1000, 1004)
    engine.run(10)
    assert engine.place == ("home", 1014)
    engine.run(1)
    assert engine.place is None


def test_two_missed_markers_count_once_when_the_odometer_is_surely_past_both(engine):
    engine.read(1004, 1000)
    engine.run(566)
    assert engine.locator.contradictions == 0
    engine.run(1)
    assert engine.locator.contradictions == 1
    engine.run(100)
    assert engine.locator.contradictions == 1
