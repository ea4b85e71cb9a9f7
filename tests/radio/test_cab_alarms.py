"""A cab's alarms on their way to the crossing."""

import pytest

from crossbuck.site.load import load_site
from crossbuck.site.radio.bits import Reader, Writer
from crossbuck.site.radio.packing import Packer
from crossbuck.vital.messages import CabState

SITE = load_site("train-stop")
PROVED = SITE.model_copy(update={"train_stop": SITE.train_stop.model_copy(update={"proved": True})})
LOST_IN_VERSION_1 = bytes.fromhex("3c45432748")
ALARMS = [
    ("cab-lost", "cab-1"),
    ("brake-failed", "cab-1.brake-off"),
    ("button-stuck", "cab-1"),
    ("not-storing", "cab-1"),
]
READ_BACK = [
    ("output-stuck-on", "cab-1.brake-off-dropped"),
    ("output-dead", "cab-1.power-2-dropped"),
]


def packed(site, alarm):
    state = CabState(mode="emergency", signal="home", to_signal_m=210, speed_kmh=40, alarms=[alarm])
    Packer(site, "cab-1").write(out := Writer(), state)
    return out.finish()


@pytest.mark.parametrize("alarm", ALARMS)
def test_without_proved_each_goes_in_version_1s_bits_as_cab_lost(alarm):
    assert packed(SITE, alarm) == LOST_IN_VERSION_1


@pytest.mark.parametrize("alarm", [*ALARMS, *READ_BACK, ("too-late-to-stop", "home")])
def test_with_proved_each_arrives_as_itself(alarm):
    assert Packer(PROVED, "cab-1").read(Reader(packed(PROVED, alarm))).alarms == (alarm,)
