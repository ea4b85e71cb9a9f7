"""Each figure is worked by hand from docs/site.md and the reaction times in docs/safety.md.

60 km/h is 16.67 m/s, and needs 277.8 m to stop. 100 km/h is 27.78 m/s, and needs 551.1 m.
"""

import pytest
from pytest import approx

from crossbuck.site import margins
from crossbuck.site.load import BUNDLED, load_site
from crossbuck.site.pins.keys import Pins

SITES = {name: load_site(name).simulated() for name in BUNDLED}
"""Simulated pins add no delay."""
RURAL = SITES["rural"]


def altered(settings, **keys):
    return settings.model_copy(update=keys)


def needs_m(site):
    return [(".".join(margin.key[1:]), margin.needs_m) for margin in margins.margins(site)]


@pytest.mark.parametrize(
    ("name", "closing_s", "full_warning_s"),
    [
        ("rural", 3 + 4 + 8, 27 + 0.3),
        ("double-track", 3 + 4 + 8 + 8, 23 + 5 + 0.3),  # four arms outlast the 27 s
    ],
)
def test_the_warning_covers_the_closing_and_the_time_down(name, closing_s, full_warning_s):
    assert margins.closing_s(SITES[name]) == closing_s
    assert margins.full_warning_s(SITES[name]) == approx(full_warning_s)


@pytest.mark.parametrize(("homes_m", "least_s"), [((320, 104), 6), ((3, 320), 0), ((), 0)])
def test_the_nearest_home_gives_the_least_time_to_the_roads_edge(homes_m, least_s):
    homes = zip(RURAL.signals.items(), homes_m, strict=False)
    site = altered(RURAL, signals={name: altered(s, distance_m=m) for (name, s), m in homes})
    assert margins.home_to_road_s(site) == approx(least_s)


def test_only_a_home_holds_a_train_back_from_the_road():
    repeater = altered(RURAL.signals["west-home"], type="repeater", distance_m=50)
    site = altered(RURAL, signals=RURAL.signals | {"repeater": repeater})
    assert margins.home_to_road_s(site) == approx(18.96)
    narrow = altered(site, signals={}, road_width_m=1)
    assert margins.home_to_road_s(narrow) == 0


def test_a_signal_clears_once_the_arms_are_down_and_the_rest_of_the_warning_is_sure():
    assert margins.clearing_s(RURAL) == approx(15 + 0.3)
    near = altered(RURAL, signals={"home": altered(RURAL.signals["west-home"], distance_m=104)})
    assert margins.clearing_s(near) == approx(3 + 27.3 - 6 + 0.3)  # the amber is not proved


@pytest.mark.parametrize(
    ("name", "sensor", "blind_m", "counting_s"),
    [
        ("rural", "west-strike-in", 3 + 2, 0.01 + 1.9),
        ("double-track", "west-strike-in-1", 3 + 0.1, 0.001 + 1.9),
        ("zigbee-chain", "source", 3 + 2, 0.01 + 8.95),
        ("lora-camera", "ground", 3 + 5, 3 + 32),
    ],
)
def test_a_train_is_counted_a_little_past_its_sensor_and_two_leases_late(
    name, sensor, blind_m, counting_s
):
    site = SITES[name]
    assert margins.blind_m(site.sensors[sensor]) == approx(blind_m)
    assert margins.counting_s(site, site.sensors[sensor]) == approx(counting_s)


@pytest.mark.parametrize(
    ("name", "signal", "replacing_s"),
    [
        ("rural", "west-home", 1.9),
        ("zigbee-chain", "home", 1.9),
        ("zigbee-chain", "far-lamp", 8.95),
        ("lora-camera", "home", 18.25),
    ],
)
def test_a_signal_goes_back_in_the_documented_time(name, signal, replacing_s):
    site = SITES[name]
    assert margins.replacing_s(site, site.signals[signal]) == approx(replacing_s)


def test_slow_pins_add_to_both():
    site = altered(RURAL, pins=Pins(driver="mqtt", timeout_s=3))
    assert margins.counting_s(site, site.sensors["west-berth"]) == approx(0.01 + 3 + 1.9)
    assert margins.replacing_s(site, site.signals["west-home"]) == approx(3 + 0.95)


@pytest.mark.parametrize(
    ("name", "stopping_s"),
    [
        ("rural", 33.333 + 1.9),
        ("zigbee-chain", 33.333 + 16),
        ("train-stop", 41.667 + 12 + 1.9),  # weak brakes, and the cab's own lease
    ],
)
def test_a_train_stops_after_its_braking_time_and_every_time_out(name, stopping_s):
    assert margins.stopping_s(SITES[name]) == approx(stopping_s, abs=0.001)


def test_a_train_stop_with_no_radio_is_left_for_its_own_check_to_refuse():
    assert margins.stopping_s(altered(SITES["train-stop"], radio=None)) == approx(35.233, abs=0.001)


def test_only_a_train_stop_slows_a_train_before_its_driver_would():
    """To the middle of the band at 0.35 m/s², after four steps of 2 s."""
    assert margins.slows_from_m(SITES["train-stop"]) == approx(150 + 396.83 + 133.33, abs=0.01)
    assert margins.slows_from_m(RURAL) == 0


def test_a_radio_lets_a_train_mask_an_obstacle_for_longer_where_the_zone_is_watched():
    lora = SITES["lora-camera"]
    assert margins.masking_s(lora) == approx(32 - 1.9)
    assert margins.masking_s(altered(lora, camera=None)) == margins.masking_s(RURAL) == 0


def test_a_lone_home_must_be_seen_and_obeyed_before_the_road():
    """30.21 s is 503.5 m, and 9 m more for the road and the sensor. 1.9 s is 31.7 m."""
    west = [("west-strike-in.at_m", 513), ("west-home.distance_m", 314)]
    west += [("west-home.sighting_m", 278)]
    assert needs_m(RURAL) == west + [(key.replace("west", "east"), m) for key, m in west]
    assert [margin.spare_m for margin in margins.margins(RURAL)[:3]] == [437, 6, 22]


def test_a_site_with_no_signals_has_only_its_strike_ins():
    """30.201 s is 838.9 m, and 7.1 m more."""
    assert needs_m(SITES["half-barrier"]) == [
        ("west-strike-in.at_m", 847),
        ("east-strike-in.at_m", 847),
    ]


def test_a_distant_stands_a_stopping_distance_before_its_home():
    """31.201 s is 866.7 m. Stopping takes 603.9 m, and the home is seen from 300 m."""
    assert needs_m(SITES["double-track"])[:3] == [
        ("west-strike-in-1.at_m", 874),
        ("west-distant-1.distance_m", 350 + 604),
        ("west-home-1.distance_m", 604 + 4 - 300),
    ]


def test_the_farthest_repeater_allows_for_its_own_radio():
    """8.95 s is 149.2 m. The home is on wires."""
    site = SITES["zigbee-chain"]
    assert needs_m(site)[1:] == [("source-lamp.distance_m", 40 + 427), ("home.distance_m", 14)]
    assert [margin.has_m for margin in margins.margins(site)] == [700, 700, 40]
    in_view = site.signals | {"home": altered(site.signals["home"], sighting_m=400)}
    assert needs_m(altered(site, signals=in_view))[2] == ("home.distance_m", 0)


def test_a_home_allows_for_an_obstacle_that_a_train_masks():
    """18.25 s and 30.1 s are 805.8 m."""
    assert needs_m(SITES["lora-camera"])[1] == ("home.distance_m", 1088)


def test_a_train_stop_needs_room_to_trip_a_train_at_the_signal():
    """347.2 m with weak brakes, after 2 s."""
    assert needs_m(SITES["train-stop"])[1:3] == [("home.distance_m", 385), ("home.distance_m", 314)]


def test_each_margin_says_what_it_is_for():
    braking = "the braking distance of 551 m at 100 km/h after 1.9 s of time-outs"
    assert [margin.purpose for margin in margins.margins(SITES["double-track"])[:3]] == [
        "28.3 s of warning after 2.9 s of time-outs at 100 km/h",
        f"{braking}, before the home signal",
        f"{braking}, from first sight of it",
    ]
    assert "at 60 km/h after 1.9 s" in margins.margins(RURAL)[1].purpose
