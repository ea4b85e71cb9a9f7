"""Who hears whom, from docs/architecture.md, and the reaction times in docs/safety.md."""

import pytest
from pytest import approx

from crossbuck.site import links
from crossbuck.site.load import BUNDLED, load_site

SITES = {name: load_site(name) for name in BUNDLED}
ZIGBEE, LORA = SITES["zigbee-chain"], SITES["lora-camera"]


def with_node(site, name, **keys):
    nodes = site.nodes | {name: site.nodes[name].model_copy(update=keys)}
    return site.model_copy(update={"radio": site.radio.model_copy(update={"nodes": nodes})})


def with_signal(site, name, **keys):
    signals = site.signals | {name: site.signals[name].model_copy(update=keys)}
    return site.model_copy(update={"signals": signals})


def heard_by(site, station):
    return set(links.heard_by(site, station))


@pytest.mark.parametrize("name", BUNDLED)
def test_every_link_runs_both_ways_and_no_station_hears_itself(name):
    site = SITES[name]
    pairs = [(one, other) for one in site.stations for other in links.heard_by(site, one)]
    assert sorted(pairs) == sorted({(other, one) for one, other in pairs if one != other})


def test_the_coordinator_hears_all_but_the_camera_and_the_cabs():
    assert heard_by(LORA, "coordinator") == set(LORA.stations) - {"coordinator", "camera"}
    lineside = {"detector-west", "detector-island", "barrier", "train-warning"}
    assert heard_by(SITES["train-stop"], "coordinator") == lineside


@pytest.mark.parametrize(
    ("name", "station", "peers"),
    [
        ("lora-camera", "detector-island", {"coordinator", "barrier"}),
        ("lora-camera", "barrier", {"coordinator", "train-warning", "camera", "detector-island"}),
        ("rural", "train-warning", {"coordinator", "barrier"}),
        ("lora-camera", "camera", {"barrier"}),
        ("lora-camera", "detector-ground", {"coordinator"}),
        ("zigbee-chain", "lamp-far", {"coordinator", "barrier"}),
        ("lever-frame", "lever-frame", {"coordinator", "train-warning"}),
        ("train-stop", "cab-2", {"train-warning"}),
    ],
)
def test_a_station_hears_those_that_it_acts_on(name, station, peers):
    assert heard_by(SITES[name], station) == peers


def test_a_signal_with_no_lever_does_not_hear_the_frame_nor_a_distant_the_cabs():
    site = with_signal(SITES["lever-frame"], "distant", lever=None, station="far")
    assert heard_by(site, "far") == {"coordinator", "barrier"}
    assert heard_by(site, "lever-frame") == {"coordinator", "train-warning"}
    site = site.model_copy(update={"train_stop": SITES["train-stop"].train_stop})
    assert heard_by(site, "far") == {"coordinator", "barrier"}


@pytest.mark.parametrize(
    ("station", "node"),
    [
        ("lamp-far", "radio-far"),
        ("radio-near", "radio-near"),
        ("power-source", "radio-source"),
        ("barrier", "radio-gate"),  # it is not listed, so it stands with the coordinator
    ],
)
def test_a_station_a_bridge_and_a_supply_each_stand_at_a_node(station, node):
    assert links.node_of(ZIGBEE, station) == node


def test_a_supply_for_one_station_stands_with_it():
    supply = ZIGBEE.power["power-far"].model_copy(update={"stations": ("lamp-far",)})
    assert links.node_of(ZIGBEE.model_copy(update={"power": {"b": supply}}), "b") == "radio-far"


def test_the_hub_is_where_the_coordinator_stands_and_a_wired_site_has_none():
    assert (links.hub(LORA), links.hub(SITES["rural"])) == ("radio-signal", None)
    assert links.node_of(SITES["rural"], "barrier") is None
    assert links.stations_at(LORA, "radio-barrier") == ["detector-island", "barrier", "camera"]


def test_only_a_node_with_a_cab_rides_on_an_engine():
    assert links.cab_nodes(SITES["train-stop"]) == ["radio-cab-1", "radio-cab-2"]
    assert links.cab_nodes(LORA) == []


def test_a_station_uses_its_nodes_broker_if_that_has_one():
    site = with_node(LORA, "radio-ground", broker="mqtt://far:1883")
    assert links.broker_of(site, "detector-ground") == "mqtt://far:1883"
    assert links.broker_of(site, "barrier") == site.broker
    assert links.broker_of(SITES["rural"], "barrier") == SITES["rural"].broker


@pytest.mark.parametrize(
    ("name", "one", "other", "lease_s"),
    [
        ("rural", "coordinator", "barrier", 0.95),
        ("zigbee-chain", "coordinator", "barrier", 0.95),
        ("zigbee-chain", "lamp-far", "barrier", 8),
        ("lora-camera", "coordinator", "barrier", 16),
        ("lora-camera", "camera", "barrier", 0.95),
        ("train-stop", "cab-1", "train-warning", 12),
    ],
)
def test_a_lease_is_the_radios_only_between_two_nodes(name, one, other, lease_s):
    assert links.lease_s(SITES[name], one, other) == lease_s


@pytest.mark.parametrize(
    ("name", "detector", "signals", "to_road_s", "to_home_s"),
    [
        ("rural", "detector-west", "train-warning", 1.9, 1.9),
        ("zigbee-chain", "detector-source", "lamp-gate", 8.95, 8.95),
        ("lora-camera", "detector-ground", "train-warning", 32, 16.95),
    ],
)
def test_a_detectors_news_takes_two_leases_in_turn(name, detector, signals, to_road_s, to_home_s):
    assert links.reaction_s(SITES[name], detector, "barrier") == approx(to_road_s)
    assert links.reaction_s(SITES[name], detector, signals) == approx(to_home_s)


@pytest.mark.parametrize(
    ("name", "longest_s", "island_s"),
    [
        ("rural", 1.9, 1.9),
        ("zigbee-chain", 16, 1.9),
        ("lora-camera", 32, 32),
        ("train-stop", 1.9, 1.9),  # its radio is only for the cabs
    ],
)
def test_the_longest_reaction_and_the_islands_own(name, longest_s, island_s):
    assert links.longest_reaction_s(SITES[name]) == approx(longest_s)
    assert links.island_news_s(SITES[name]) == approx(island_s)


def test_one_outpost_is_enough_to_make_the_longest_reaction_the_radios():
    nodes = {name: LORA.nodes[name] for name in ("radio-ground", "radio-signal")}
    site = LORA.model_copy(update={"radio": LORA.radio.model_copy(update={"nodes": nodes})})
    assert links.longest_reaction_s(site) == 32


def test_a_far_berth_does_not_slow_the_islands_news():
    berth = ZIGBEE.sensors["berth"].model_copy(update={"station": "detector-source"})
    site = ZIGBEE.model_copy(update={"sensors": ZIGBEE.sensors | {"berth": berth}})
    assert links.island_news_s(site) == approx(1.9)


def test_a_node_with_only_repeaters_can_be_done_without():
    assert links.home_stations(ZIGBEE) == ["lamp-gate"]
    assert links.advisers(ZIGBEE) == ["lamp-source", "lamp-far", "lamp-near"]
    spare = [node for node in ZIGBEE.nodes if links.is_dispensable(ZIGBEE, node)]
    assert spare == ["radio-far", "radio-near"]
    homes = with_signal(with_signal(ZIGBEE, "near-lamp", type="home"), "source-lamp", type="home")
    assert links.is_dispensable(homes, "radio-far")  # the only adviser that is left


@pytest.mark.parametrize(
    ("name", "tracks"), [("double-track", [1, 2]), ("train-stop", [1]), ("zigbee-chain", [])]
)
def test_the_guard_counts_a_track_only_if_no_radio_stands_in_the_way(name, tracks):
    assert links.guarded_tracks(SITES[name]) == tracks


def test_a_far_coordinator_leaves_no_track_guarded():
    detectors = ("barrier", *LORA.stations_in("detector"))
    site = with_node(LORA, "radio-ground", stations=())
    assert links.guarded_tracks(with_node(site, "radio-barrier", stations=detectors)) == []
