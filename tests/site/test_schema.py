import json

import jsonschema
import pytest
import yaml

from crossbuck.files.problems import BadInput
from crossbuck.site import schema
from crossbuck.site.load import BUNDLED, load_site
from tests.support.command import crossbuck
from tests.support.scenarios import EXAMPLES, run_safely, times, train
from tools.reference import SCHEMA

VALIDATOR = jsonschema.Draft202012Validator(schema.whole())


def errors(text):
    return list(VALIDATOR.iter_errors(json.loads(json.dumps(yaml.safe_load(text)))))


def test_the_shipped_schema_is_valid_and_up_to_date():
    VALIDATOR.check_schema(VALIDATOR.schema)
    assert SCHEMA.read_text() == schema.text(), "run `make reference`"


@pytest.mark.parametrize(
    "path", [*BUNDLED.values(), EXAMPLES / "bench.yaml", EXAMPLES / "modbus.yaml"]
)
def test_every_site_of_ours_fits_it(path):
    assert errors(path.read_text()) == []


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("[west, east]", "west", True),
        ("[west, east]", "north", False),
        ("warning_s: 27", "warning_s: 19", False),
        ("warning_s", "warnings", False),
        ("type: beam", "type: bean", False),
        ("speed_kmh: 60", "speed_mph: 37", True),
        ("speed_kmh: 60", "speed_kmh: 60, speed_mph: 37", False),
    ],
)
def test_it_agrees_with_the_reader(old, new, fits):
    assert (not errors(BUNDLED["rural"].read_text().replace(old, new))) == fits


@pytest.mark.parametrize(("preset", "lights_s", "least_s"), [("us", 3, 20), ("uk", 8, 27)])
def test_a_preset_gives_its_practice(tmp_path, preset, lights_s, least_s):
    path = tmp_path / "lane.yaml"
    assert crossbuck("init", path, "--from", "half-barrier", "--preset", preset).returncode == 0
    report = run_safely(load_site(str(path)), 50, trains=[train(speed_kmh=100)])
    warned_s = times(report, "road", "warning")[0]
    assert times(report, "entry", "lowering")[0] - warned_s == pytest.approx(lights_s, abs=0.11)
    assert least_s <= report.passages[0].warning_s < least_s + 4


def test_a_key_takes_the_place_of_its_preset_and_uk_arms_are_checked(tmp_path):
    text = BUNDLED["rural"].read_text().replace("  amber_s: 3", "  preset: US")
    (tmp_path / "a.yaml").write_text(text)
    timing = load_site("a.yaml", tmp_path).timing
    assert (timing.warning_s, timing.amber_s) == (27, 0)
    (tmp_path / "a.yaml").write_text(text.replace("US", "uk").replace("lower_s: 8", "lower_s: 12"))
    with pytest.raises(BadInput, match="6 to 10 s"):
        load_site("a.yaml", tmp_path)
