"""Whether what the obstacle sensor sees can be the train that is in the island."""

import pytest

from tests.barrier.lineside import Lineside
from tests.coordinator.bench import make_site

ZONE = "road.zone-clear"
ENDS = WEST, EAST = "west-island", "east-island"


def shut(kind="beam", **settings):
    site = make_site(sensor={"type": kind}, barrier={"obstacle_sensor": True}, **settings)
    bench = Lineside.lowering(site)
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
