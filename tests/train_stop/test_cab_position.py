"""How the cab knows its signal, distance and speed."""

import pytest

from tests.train_stop.bench import Bench


@pytest.mark.parametrize("facing", [1, -1])
def test_it_finds_its_signal_distance_and_speed_whichever_way_round_the_engine_is(facing):
    bench = Bench(facing=facing)
    assert bench.state.signal is None
    bench.roll(900, 15)
    assert (bench.state.signal, bench.state.to_signal_m, bench.state.speed_kmh) == ("home", 900, 54)


def test_a_signal_for_the_other_direction_is_ignored_until_the_train_turns_round():
    bench = Bench(from_m=-20)
    bench.halt(240)
    assert (bench.state.mode, bench.state.signal) == ("running", None)
    bench.wait(10)
    bench.roll(160, 3)
    assert bench.state.mode == "slowing"


@pytest.mark.parametrize("missing_m", [(1000,), (1004,), (1000, 1004), (1004, 800)])
def test_a_missed_tag_or_marker_changes_nothing(missing_m):
    bench, whole = Bench(), Bench()
    for before_m in missing_m:
        del bench.tags[before_m]
    for each in (bench, whole):
        each.roll(500, step_every_m=1)
    assert bench.changes(lambda s: s.state.mode) == whole.changes(lambda s: s.state.mode)


def test_the_driver_is_shown_the_aspect_ahead_and_its_distance_to_the_nearest_10_m():
    bench = Bench()
    bench.show(home="caution")
    assert (bench.state.aspect, bench.state.to_signal_m) == (None, None)
    bench.roll(984)
    assert (bench.state.aspect, bench.state.to_signal_m) == ("caution", 980)
