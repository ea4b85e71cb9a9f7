"""An isolated track leaves the road open only because its homes hold the trains."""

import pytest

from crossbuck.vital.messages import TrainWarningState
from crossbuck.vital.reasons import Why
from tests.coordinator.bench import WEST, Bench, make_site

SITE = make_site(
    signals={
        "distant": {"type": "distant", "side": "west", "distance_m": 900},
        "west-home": {"side": "west", "distance_m": 250},
        "east-home": {"side": "east", "distance_m": 250},
    }
)


def slip(bench, name):
    """For a moment it shows proceed, against its station's will."""
    shown, meant = bench.shown | {name: "proceed"}, {name: bench.shown[name]}
    bench.says_instead = {"train-warning": TrainWarningState(aspects=shown, meant=meant)}
    bench.step()
    bench.says_instead = {}
    bench.step()


@pytest.mark.parametrize(
    ("name", "whys"),
    [("west-home", [Why.TRAIN_COMING]), ("east-home", [Why.TRAIN_COMING]), ("distant", [])],
)
def test_once_a_home_has_slipped_an_isolated_track_shuts_the_road_for_its_trains(name, whys):
    bench = Bench(SITE)
    bench.order("isolate")
    bench.count(*WEST[:2])
    slip(bench, name)
    bench.wait(300)
    assert (bench.whys, bench.aspect) == (whys, "stop")


def test_a_slip_is_not_held_against_the_next_isolation():
    bench = Bench(SITE)
    bench.order("isolate")
    slip(bench, "west-home")
    bench.order("restore")
    bench.order("isolate")
    bench.hush("train-warning")
    bench.hush()
    bench.count(*WEST[:2])
    assert bench.time_to_open() == 2
