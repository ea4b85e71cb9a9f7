"""Sites that load, but could let a train go unseen."""

import re
import subprocess
from pathlib import Path

import pytest

from crossbuck.site.barrier import checks as barrier
from crossbuck.site.load import BUNDLED, findings_in, load_site
from crossbuck.site.sensors import checks as sensors
from tests.support.command import CROSSBUCK, crossbuck, crossbuck_json
from tests.support.scenarios import EXAMPLES, alarms, run, run_safely, train

RELEASED_FRAME = Path(__file__).parents[1] / "promises/fixtures/sites/lever-frame.yaml"
BEAMS = [("axle-counter", "beam"), (" measures_speed: true,", ""), ("at_m: 900", "at_m: 990")]
SLOW_GEOPHONES = "confirm_s: 3", "confirm_s: 15"


@pytest.fixture
def edited(tmp_path):
    def write(name, *changes):
        text = BUNDLED[name].read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "site.yaml").write_text(text)
        return str(tmp_path / "site.yaml")

    return write


def found(path):
    return findings_in(str(path), load_site(str(path)))


def gaps(path):
    stretches = (re.search(r"from (\S+) to (\S+) m", each.cause) for each in found(path))
    return [(float(stretch[1]), float(stretch[2])) for stretch in stretches]


@pytest.mark.parametrize("name", [*BUNDLED, EXAMPLES / "bench.yaml", EXAMPLES / "modbus.yaml"])
def test_no_bundled_site_or_example_has_a_finding(name):
    assert found(name) == []


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([("to_m: 50}", "to_m: 20}"), ("from_m: 50,", "from_m: 140,")], [(20, 140)]),
        ([("to_m: 50}", "to_m: 49}")], []),
        ([("to_m: 50}", "to_m: 48.9}")], [(48.9, 50)]),
        ([("from_m: -315", "from_m: -100")], [(-315, -100)]),
        ([("from_m: 190", "from_m: 220")], [(190, 220)]),
        ([("to_m: 190", "to_m: 180")], [(180, 190)]),
        ([("from_m: 265", "from_m: 300")], [(265, 300)]),
        ([("to_m: 50}", "to_m: 150}"), ("to_m: 160", "to_m: 130")], []),
        (
            [("to_m: 50}", "to_m: 150}"), ("m: 50,", "m: 150,"), ("to_m: 160", "to_m: 130")],
            [(130, 150), (130, 150)],
        ),
        ([("    platform", "    inner: {from_m: -200, to_m: -100}\n    platform")], []),
    ],
    ids=[
        *("before-points", "a-joint", "over-a-joint", "behind-the-home", "after-points"),
        *("told-once", "no-points", "overlapping", "each-way-on-the-crossover", "nested"),
    ],
)
def test_each_gap_in_a_route_is_found(edited, changes, expected):
    assert gaps(edited("lever-frame", *changes)) == expected


def test_a_frame_with_its_circuits_5_m_beyond_its_signals_loads_with_findings():
    assert gaps(RELEASED_FRAME) == [(-320, -315), (185, 190), (260, 265), (100, 105)]


def test_a_circuit_over_blades_must_be_longer_than_a_car_can_span(edited):
    def ending_at(to_m):
        return found(edited("lever-frame", ("to_m: 160", f"to_m: {to_m}")))

    [finding] = ending_at(128)
    assert finding.key[-1] == "siding-points" and "points 5 move under" in finding.cause
    assert ending_at(129) == []


@pytest.mark.parametrize(
    ("name", "old", "new", "wrong", "others"),
    [
        ("lora-camera", "confirm_s: 3", "confirm_s: {}", 15, []),
        ("lora-camera", "confirm_s: 3", "confirm_s: {}", 3, [("spacing_m: 10", "spacing_m: 60")]),
        ("lora-camera", "confirm_s: 3", "confirm_s: {}", 7, [("spacing_m: 10", "heads: 1")]),
        ("half-barrier", "at_m: -900", "at_m: -990, spacing_m: 6, debounce_s: {}", 0.1, BEAMS),
    ],
)
def test_a_sensor_too_slow_for_a_short_train_is_told_the_most_that_would_do(
    edited, name, old, new, wrong, others
):
    def set_to(value):
        return found(edited(name, (old, new.format(value)), *others))

    [finding] = set_to(wrong)
    most_s = float(re.search(r"to (\S+) or less", finding.remedy)[1])
    assert set_to(most_s) == [] and set_to(most_s * 1.05) != []


def test_a_module_s_delay_counts_against_a_geophone(edited):
    pins = """driver: mqtt
  modules: {adc: {type: iio, device: ads1015, timeout_s: 3}}
  addresses: {ground.west-mm-s: {channel: voltage0, least: 100}}"""
    further = ("1100", "1140"), ("1112", "1152")
    [finding] = found(edited("lora-camera", ("driver: mqtt", pins), *further))
    assert finding.remedy == "set confirm_s to 2.5 or less"


def test_geophones_that_no_setting_can_mend_are_told_another_sensor(edited):
    pins = """driver: mqtt
  modules: {adc: {type: iio, device: ads1015}}
  addresses: {ground.west-mm-s: {channel: voltage0, least: 100}}"""
    path = edited("lora-camera", ("driver: mqtt", pins), ("spacing_m: 10", "spacing_m: 100"))
    assert [finding.remedy for finding in found(path)] == ["use an axle counter here"]


@pytest.mark.slow
@pytest.mark.parametrize(("confirm_s", "is_missed"), [(15, True), (5.5, False)])
def test_the_remedy_lets_geophones_count_a_short_train(edited, confirm_s, is_missed):
    path = edited("lora-camera", ("confirm_s: 3", f"confirm_s: {confirm_s}"))
    report = run_safely(load_site(path), 110, trains=[train(length_m=10)])
    assert ("disturbed" in alarms(report)) == bool(found(path)) == is_missed


@pytest.mark.parametrize(("spacing_m", "miscounts"), [(0.41, True), (0.39, False)])
def test_an_axle_counter_must_tell_a_short_vehicle_s_wheels_apart(edited, spacing_m, miscounts):
    path = edited("half-barrier", ("at_m: -900", f"at_m: -900, spacing_m: {spacing_m}"))
    report = run(load_site(path), 45, trains=[train(speed_kmh=100, length_m=2)])
    assert ("disturbed" in alarms(report)) == bool(found(path)) == miscounts


def test_check_prints_a_finding_with_its_place_and_exits_with_1(edited):
    path = edited("lora-camera", SLOW_GEOPHONES)
    checked = crossbuck_json("check", path, status=1)
    [finding] = checked["findings"]
    assert "confirm_s: 15" in Path(finding["file"]).read_text().splitlines()[finding["line"] - 1]
    assert finding["remedy"] == "set confirm_s to 5.5 or less" and checked["margins"]
    text = crossbuck("check", path).stdout
    assert f"UNSAFE: {path}:{finding['line']}: sensors.ground.confirm_s: {finding['cause']}" in text
    assert finding["remedy"] in text and "has no problems" not in text


@pytest.mark.slow
def test_deploy_writes_such_a_site_and_says_so(tmp_path):
    done = crossbuck("deploy", RELEASED_FRAME, tmp_path / "out", "--json")
    assert done.returncode == 0 and done.stderr.count("UNSAFE: ") == 4
    assert '"remedy": "extend this circuit to -320 m' in done.stdout


@pytest.mark.slow
def test_doctor_fails_such_a_site(broker, tmp_path):
    words = "--broker", broker.url, "--state", tmp_path, "--station", "coordinator"
    checks = crossbuck_json("doctor", RELEASED_FRAME, *words, status=1)["checks"]
    assert [c["result"] for c in checks if c["area"] == "site"] == ["failed"] * 4
    assert "-320 to -315 m" in checks[0]["detail"] and "extend" in checks[0]["mend"]


@pytest.mark.slow
def test_run_says_so_and_runs(broker, tmp_path):
    words = "--broker", broker.url, "--state", tmp_path, "--station", "lever-frame"
    command = [*CROSSBUCK, "run", RELEASED_FRAME, *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        lines = [process.stderr.readline() for _ in range(5)]
        process.terminate()
    assert ["UNSAFE: " in line for line in lines] == [True] * 4 + [False]
    assert "running lever-frame" in lines[-1]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("double-track", []),
        ("rural", ["has divided"]),
        ("four-sensor", ["carries no marker"]),
        ("zigbee-chain", ["flat wagons", "guard from counting track 1"]),
        ("lora-camera", ["a herd", "ground: Geophones can take two trains", "guard"]),
        (EXAMPLES / "modbus.yaml", ["Beams", "under 4 m can pass between two readings"]),
    ],
)
def test_each_kind_of_sensor_has_a_note_of_what_it_cannot_do(name, words):
    notes = [note for kind in (sensors, barrier) for note in kind.notes(load_site(str(name)))]
    assert len(notes) == len(words)
    assert all(any(word in note for note in notes) for word in words)


def test_a_note_names_the_sensor_that_can_and_is_no_failure(edited):
    path = edited("lever-frame", ("at_m: -1350", "at_m: -1350, heads: 1"))
    checked = crossbuck_json("check", path)
    [note] = (note for note in checked["notes"] if note.startswith("strike-in: A single beam"))
    assert "axle-counter" in note and checked["findings"] == []
