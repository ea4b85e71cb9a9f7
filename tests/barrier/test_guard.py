"""The coordinator here lets the road open, whatever comes, unless a test says otherwise."""

import pytest

from tests.barrier.lineside import Lineside
from tests.coordinator.bench import EAST, WEST, make_site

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
