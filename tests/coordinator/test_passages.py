import pytest

from crossbuck.vital.messages import DetectorState
from tests.coordinator.bench import EAST, WEST, Bench, make_site


def test_a_new_coordinator_waits_the_clear_delay_before_opening():
    bench = Bench(settle_s=0)
    assert bench.whys == ["train-leaving"]
    assert bench.time_to_open() == 2
    assert bench.whys == bench.alarms == []


def test_signals_stay_at_stop_with_no_train():
    bench = Bench()
    assert bench.state.aspects == {"1-west": "stop", "1-east": "stop"}
    assert bench.held_because.why == "no-train"


@pytest.mark.parametrize(
    ("side", "heading", "other"), [("west", "east", "1-east"), ("east", "west", "1-west")]
)
def test_a_train_shuts_the_road_and_is_offered_only_its_own_signal(side, heading, other):
    bench = Bench()
    bench.count(f"{side}-strike-in", heading=heading, axles=1)
    assert not bench.is_open
    assert bench.state.shut_because == (("train-coming", f"track 1 from the {side}"),)
    assert bench.state.aspects == {f"1-{side}": "proceed", other: "stop"}
    assert list(bench.state.held_because) == [other]
    assert bench.alarms == []


def test_a_train_is_followed_through_every_section():
    bench = Bench()
    seen = []
    for name in WEST + EAST:
        bench.count(name, axles=1)
        seen.append((bench.sections, bench.state.island, bench.aspect))
    clear = ("clear",)
    assert seen == [
        (("approaching",) + clear * 4, "clear", "proceed"),
        (clear + ("approaching",) + clear * 3, "clear", "proceed"),
        (clear * 2 + ("occupied",) + clear * 2, "occupied", "stop"),
        (clear * 3 + ("departing",) + clear, "clear", "stop"),
        (clear * 4 + ("departing",), "clear", "stop"),
        (clear * 5, "clear", "stop"),
    ]


def test_a_train_from_the_east_is_shown_in_the_east():
    bench = Bench()
    bench.count("east-strike-in", heading="west")
    assert bench.sections == ("clear",) * 4 + ("approaching",)


def test_the_road_opens_only_after_the_last_axle_has_left_the_island():
    bench = Bench()
    bench.count(*WEST)
    bench.count("east-island", axles=3)
    bench.wait(60)
    assert bench.whys == ["train-on-crossing"]
    bench.count("east-island", axles=1)
    assert bench.time_to_open() == 2


def test_a_train_longer_than_the_island_holds_the_road_by_its_ends():
    bench = Bench(make_site(sensor={"type": "markers"}))
    for _ in range(3):
        bench.count(*WEST, "east-island", axles=1)
        assert bench.state.island == "occupied"
        bench.count(*WEST, "east-island", axles=1)
        assert bench.state.island == "clear"


def test_a_train_whose_front_is_beyond_the_island_is_not_on_it():
    bench = Bench(make_site(sensor={"type": "markers"}))
    bench.count(*WEST, "east-island", axles=2)
    bench.count("east-berth", axles=1)
    assert bench.time_to_open() == 2


@pytest.mark.parametrize("name", ["west-island", "east-island"])
def test_something_on_an_island_sensor_shuts_the_road(name):
    bench = Bench()
    bench.sense(name, occupied=True)
    assert (bench.state.island, bench.whys) == ("unknown", ["train-on-crossing"])


def test_arms_stay_down_for_a_second_train():
    bench = Bench()
    bench.count(*WEST, "west-strike-in")
    assert bench.aspect == "proceed"
    bench.count("east-island")
    bench.wait(60)
    assert bench.whys == ["train-coming"]


def test_the_signal_returns_to_stop_once_a_train_is_on_the_island():
    bench = Bench()
    bench.count("west-strike-in", "west-berth")
    bench.count("west-island", axles=1)
    assert bench.aspect == "stop"


def test_a_train_that_backs_out_frees_the_road():
    bench = Bench()
    bench.count("west-strike-in")
    bench.count("west-strike-in", heading="west")
    assert bench.time_to_open() == 2


def test_a_departing_train_that_sets_back_onto_the_island_shuts_the_road():
    bench = Bench()
    bench.count(*WEST, "east-island")
    bench.wait(10)
    bench.count("east-island", heading="west", axles=1)
    assert bench.whys == ["train-on-crossing"]


def test_a_site_without_signals_offers_no_aspects():
    bench = Bench(make_site(signals=False))
    bench.count("west-strike-in")
    assert (bench.is_open, bench.state.aspects) == (False, {})


def test_a_one_way_track_needs_no_sensor_beyond_the_island():
    site = make_site(signals=False, tracks=1)
    sensors = {name: s for name, s in site.sensors.items() if name != "east-strike-in"}
    one_way = site.tracks[1].model_copy(update={"trains_from": ("west",)})
    bench = Bench(site.model_copy(update={"sensors": sensors, "tracks": {1: one_way}}))
    bench.count("west-strike-in", "west-island")
    bench.sense("east-island", unsure=True)
    assert bench.whys == ["train-on-crossing"]
    bench.count("east-island", unsure=False)
    assert bench.time_to_open() == 2


def test_the_road_stays_shut_until_every_signal_is_reported_at_stop():
    bench = Bench()
    bench.count("west-strike-in")
    bench.show("west-home", "proceed")
    assert bench.whys == ["train-coming"]
    bench.count("west-berth", "west-island", "east-island")
    bench.wait(30)
    assert bench.state.shut_because == (("signal-not-at-stop", "west-home"),)
    bench.show("west-home", "stop")
    assert bench.time_to_open() == 2


def test_a_station_that_speaks_in_another_role_does_not_prove_its_homes_at_stop():
    bench = Bench()
    bench.says_instead["train-warning"] = DetectorState(sensors={})
    bench.step()
    assert bench.whys == ["signal-not-at-stop"] * 2


def test_a_distant_at_caution_is_at_its_most_restrictive():
    signals = dict(make_site().signals)
    signals["distant"] = {"type": "distant", "side": "west", "distance_m": 600}
    bench = Bench(make_site(signals=signals))
    assert bench.is_open
    bench.show("distant", "proceed")
    assert bench.whys == ["signal-not-at-stop"]


@pytest.mark.parametrize("station", ["barrier", "train-warning", "detector-east"])
def test_a_silent_station_shuts_road_and_rail_until_it_is_heard_again(station):
    bench = Bench()
    bench.hush(station)
    assert bench.state.shut_because == bench.state.alarms == (("silent", station),)
    bench.hush()
    assert bench.time_to_open() == 2
    bench.count("west-strike-in")
    bench.hush(station)
    assert (bench.aspect, bench.held_because) == ("stop", ("silent", station))


def test_a_road_that_is_shut_for_long_raises_an_alarm():
    bench = Bench(make_site(signals=False))
    bench.wait(500)
    assert bench.alarms == []
    bench.count("west-strike-in")
    assert bench.time_until(lambda: bench.alarms == ["shut-too-long"]) == 180
    bench.hush("barrier")
    assert bench.alarms == ["silent"]


def test_either_track_occupies_the_island_and_both_must_prove_it_clear():
    bench = Bench(make_site(tracks=2))
    bench.sense("west-island-2", occupied=True)
    assert bench.state.island == "unknown"
    bench.count(*WEST)
    assert bench.state.island == "occupied"


def test_a_second_train_is_announced_until_it_reaches_the_road():
    bench = Bench(make_site(tracks=2))
    steps = [
        ("west-strike-in", False),
        ("west-strike-in-2", True),
        ("west-berth", True),
        ("west-island", True),
        ("east-island", True),
        ("west-berth-2", True),
        ("west-island-2", False),
        ("east-island-2", False),
    ]
    for name, announced in steps:
        bench.count(name)
        assert bench.state.second_train == announced, name
    bench.time_to_open()
    bench.count("west-strike-in")
    assert not bench.state.second_train


def test_a_track_that_cannot_be_counted_announces_no_second_train():
    bench = Bench(make_site(tracks=2))
    bench.count("west-strike-in", "west-strike-in-2")
    bench.sense("east-berth-2", failed=True)
    assert not bench.state.second_train


def with_a_distant_on_its_own_station():
    signals = dict(make_site().signals)
    signals["distant"] = {"type": "distant", "side": "west", "distance_m": 600, "station": "far"}
    return Bench(make_site(signals=signals))


def test_a_silent_station_with_no_home_raises_an_alarm_but_stops_nothing():
    bench = with_a_distant_on_its_own_station()
    assert bench.alarms == []
    bench.hush("far")
    assert (bench.is_open, bench.state.alarms) == (True, (("silent", "far"),))
    bench.count("west-strike-in")
    assert bench.aspect == "proceed"


def test_a_station_with_no_home_holds_the_road_while_it_reports_a_clear_signal():
    bench = with_a_distant_on_its_own_station()
    bench.show("distant", "proceed")
    assert bench.whys == ["signal-not-at-stop"]
