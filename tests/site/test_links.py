import pytest

from crossbuck.site import links
from crossbuck.site.load import load_site
from tests.site.test_checks import changed


@pytest.mark.parametrize(
    ("name", "tracks"),
    [("double-track", [1, 2]), ("train-stop", [1]), ("zigbee-chain", []), ("lora-camera", [])],
)
def test_the_guard_counts_a_track_whose_detectors_stand_with_it(name, tracks):
    assert links.guarded_tracks(load_site(name)) == tracks


def test_the_guard_counts_no_track_if_the_coordinator_is_far_away():
    beside = ["barrier", "camera", "detector-ground", "detector-berth", "detector-island"]
    nodes = {
        "radio.nodes.radio-ground.stations": [],
        "radio.nodes.radio-barrier.stations": beside,
    }
    assert links.guarded_tracks(changed("lora-camera", nodes)) == []
