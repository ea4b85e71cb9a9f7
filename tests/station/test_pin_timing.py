"""Stations work together only if their site files give the pins the same timing."""

import pytest

from crossbuck.site.agreement import pin_timing
from crossbuck.site.pins.keys import Pins
from tests.station.bench import SITE, Bench, message

ALARM = ("pins-differ", "coordinator and train-warning")


def timing(**pins):
    return pin_timing(SITE.model_copy(update={"pins": Pins.model_validate(pins)}))


def gpio(line=1, **chip):
    modules = {"pi": {"type": "gpio", "chip": "gpiochip0"} | chip}
    return timing(driver="gpio", modules=modules, addresses={"home.proceed": {"line": line}})


@pytest.mark.parametrize("pins", [timing(timeout_s=2), timing(timeout_s=0.5), timing(driver="sim")])
def test_a_peer_whose_pins_are_timed_otherwise_is_ignored_and_named(pins):
    bench = Bench()
    bench.receive(message(10, pins=pins))
    assert not bench.peers and bench.station.ignored == {"other-site": 1}
    bench.wait(0.25)
    assert bench.said[-1].faults == (ALARM,)


def test_the_alarm_lasts_a_lease_from_the_last_such_message():
    bench = Bench()
    for _ in range(2):
        bench.receive(message(10, pins=timing(timeout_s=2)))
        bench.wait(0.5)
    bench.wait(0.25)
    assert bench.said[-1].faults == (ALARM,) and len(bench.logic.steps) == 2
    bench.wait(0.25)
    assert not bench.said[-1].faults
    bench.receive(message(10, pins=timing(timeout_s=2)))
    bench.wait(0.25)
    assert bench.said[-1].faults == (ALARM,)


def test_a_stranger_raises_no_alarm():
    bench = Bench()
    bench.receive(message(10, pins=timing(timeout_s=2), station="elsewhere"))
    bench.wait(0.25)
    assert not bench.said[-1].faults and len(bench.logic.steps) == 1


@pytest.mark.parametrize("pins", [None, timing(broker="mqtt://127.0.0.1:1884", topics={"a": "b"})])
def test_the_first_release_and_a_host_with_its_own_topics_are_heard(pins):
    bench = Bench()
    bench.receive(message(10, pins=pins))
    assert list(bench.peers) == ["train-warning"]


def test_a_station_states_its_own_timing():
    assert Bench().said[-1].pins.model_dump() == {"delay_ms": 1000, "times_edges": False}


def test_timed_edges_count_and_the_choice_of_line_does_not():
    assert gpio() == gpio(line=2, chip="gpiochip4")
    assert gpio().delay_ms == timing(timeout_s=gpio().delay_ms / 1000).delay_ms
    assert gpio() != timing(timeout_s=gpio().delay_ms / 1000)
