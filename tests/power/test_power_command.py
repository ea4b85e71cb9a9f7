"""`crossbuck power`."""

import json

import pytest

from crossbuck.files.problems import BadInput
from crossbuck_cli.main import parse
from tests.power.blocks import block
from tests.support.command import crossbuck_json


def power(*words):
    args = parse(["power", *map(str, words)])
    outcome = args.run(args)
    return outcome.text, json.loads(json.dumps(outcome.data))


def test_the_published_budget_is_reproduced_and_found_too_small():
    found = crossbuck_json("power", "lora-camera")
    assert len(found["stations"]) == 3
    for station in found["stations"]:
        assert station["wh_per_day"] == pytest.approx(81, rel=0.01)
        assert station["battery_mah_minimum"] == pytest.approx(6750, rel=0.01)
        assert station["battery_ah_recommended"] == 68
        assert station["with_pi"]["wh_per_day"] == pytest.approx(station["wh_per_day"] + 84)
    assert "6.75 Ah battery covers 0.5 of the 5 days without sun" in found["notes"][0]


def test_a_site_with_no_supplies_is_budgeted_for_a_pi_and_told_so():
    text, found = power("rural")
    assert [(each["name"], each["wh_per_day"]) for each in found["stations"]] == [("rural", 84)]
    assert "rural has no power section" in text


def test_a_real_capture_is_summed_up(reference_data):
    text, found = power("--capture", reference_data / "power" / "bluesolar_1.23.dump")
    assert (found["blocks"], found["broken_blocks"], found["latest"]["PID"]) == (247, 1, "0xA042")
    assert "12.45 V  12.53 V  12.54 V" in text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the capture is empty"),
        (b"time,volts\n", "it holds no block"),
        (block(V=12000).replace(b"12", b"13"), "every block in it is damaged"),
        (None, "no such file"),
    ],
)
def test_a_bad_capture_is_refused_with_its_cause(tmp_path, content, cause):
    path = tmp_path / "charger.dump"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(BadInput, match=f"charger.dump: .*{cause}"):
        power("--capture", path)


@pytest.mark.parametrize("words", [(), ("rural", "--capture", "charger.dump")])
def test_it_takes_a_site_or_a_capture(words):
    with pytest.raises(BadInput, match="SITE"):
        power(*words)
