"""`init`, `check`, `simulate` and `soak`, and what they say to bad input."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.support.command import crossbuck, crossbuck_json
from tests.support.scenarios import EXAMPLES


def test_init_writes_a_commented_site_that_passes_and_never_overwrites(tmp_path):
    path = tmp_path / "Mill Lane.yaml"
    assert crossbuck_json("init", path, "--from", "double-track")["name"] == "Mill-Lane"
    checked = crossbuck_json("check", path)
    assert checked["problems"] == [] and "# " in path.read_text()
    assert "crossbuck/Mill-Lane/pin/exit/lower" in [pin["topic"] for pin in checked["pins"]]
    assert crossbuck("init", path).returncode == 2
    assert "exit:" in path.read_text()


def test_check_lists_a_frames_routes_and_a_train_stops_tags():
    routes = {route["name"]: route for route in crossbuck_json("check", "lever-frame")["routes"]}
    assert routes["4 to 3"]["points"] == {"5": "reversed"}
    assert re.search(r"\n104 +home +254 m\n", crossbuck("check", "train-stop").stdout)


def test_check_gives_every_error_with_its_line(tmp_path):
    path = tmp_path / "site.yaml"
    crossbuck("init", path)
    text = path.read_text().replace("at_m: -950", "at_m: -400").replace("amber_s", "ambre_s")
    path.write_text(text.replace("west, distance_m: 320", "west, distance_m: 313"))
    lines = path.read_text().splitlines()
    problems = crossbuck_json("check", path, status=2)["problems"]
    assert len(problems) == 3
    for problem, wrong in zip(problems, ("-400", "313", "ambre_s"), strict=True):
        assert wrong in lines[problem["line"] - 1]


def test_simulate_reports_and_draws(tmp_path):
    report = crossbuck_json("simulate", EXAMPLES / "two-trains.yaml", "--plot", tmp_path / "a.svg")
    assert [passage["train"] for passage in report["passages"]] == ["a"]
    times = [event["t_s"] for event in report["events"]]
    assert times == sorted(times) and report["road_closed_s"] > 0
    assert len(ElementTree.parse(tmp_path / "a.svg").findall("{*}polygon")) == 2


def test_a_violation_exits_with_1(tmp_path):
    path = tmp_path / "jam.yaml"
    path.write_text(
        "site: half-barrier\nduration_s: 60\n"
        "trains: [{id: a, speed_kmh: 100, length_m: 50}]\n"
        "faults: [{at_s: 0, kind: jam, target: barrier}]\n"
    )
    assert crossbuck_json("simulate", path, status=1)["violations"][0]["rule"] == "warned"


def test_a_scenario_is_checked_against_its_site(tmp_path):
    crossbuck("init", tmp_path / "mine.yaml")
    path = tmp_path / "bad.yaml"
    path.write_text(
        "site: mine.yaml\nduration_s: 60\ntrains:\n"
        "  - {id: a, speed_kmh: 90, length_m: 50}\n"
        "  - {id: a, track: 2, speed_kmh: 50, length_m: 50}\n"
        "faults:\n  - {at_s: 0, kind: jam, target: coordinator}\n"
    )
    problems = crossbuck_json("simulate", path, status=2)["problems"]
    assert [problem["line"] for problem in problems] == [4, 5, 5, 7]


@pytest.mark.slow
def test_soak_gives_the_same_result_on_any_number_of_cores():
    one, two = (
        crossbuck_json("soak", "half-barrier", "--passages", 8, "--jobs", n) for n in (1, 2)
    )
    assert one == two and (one["passages"], one["violations"]) == (8, [])


@pytest.mark.parametrize(
    "words",
    [
        "check nowhere",
        "demo --speed 0",
        "demo nowhere",
        "run rural --speed 2",
        "run rural --station nobody",
        "run rural --broker http://127.0.0.1",
        "run rural --station monitor --listen eighty",
        "operate rural reset --state nowhere",
        "simulate nowhere.yaml",
        "soak rural --passages none",
    ],
)
def test_bad_input_exits_with_2_and_says_why(words, tmp_path):
    assert crossbuck_json(*words.split(), status=2, cwd=tmp_path)["problems"][0]["message"]


@pytest.mark.parametrize(
    ("site", "station", "package"),
    [
        ("rural", "barrier", "crossbuck_barrier"),
        ("rural", "coordinator", "crossbuck_coordinator"),
        ("rural", "detector", "crossbuck_detector"),
        ("lever-frame", "lever-frame", "crossbuck_lever_frame"),
        ("train-stop", "train-stop", "crossbuck_train_stop"),
    ],
)
def test_a_station_loads_only_its_own_service(site, station, package, tmp_path):
    probe = (
        "import sys; from crossbuck.runtime import serving; from crossbuck_cli.main import parse;"
        "serving.until_stopped = lambda work: work.close();"
        "args = parse(sys.argv[1:]); args.run(args); print(*sys.modules)"
    )
    words = ["run", site, "--station", station, "--state", str(tmp_path)]
    modules = subprocess.check_output([sys.executable, "-c", probe, *words], text=True).split()
    ours = {name.partition(".")[0] for name in modules if name.startswith("crossbuck_")}
    assert ours == {"crossbuck_cli", "crossbuck_compat", package}
    assert {"starlette", "amqtt"}.isdisjoint(modules)
