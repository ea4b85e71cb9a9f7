"""Feet and miles an hour are converted as a file is read, and no advice changes a unit."""

import pytest

from crossbuck.files.problems import BadInput
from crossbuck.site.load import BUNDLED, load_site
from crossbuck_simulator.scenario import load_scenario


@pytest.fixture
def edited(tmp_path):
    def edited(old, new, site="rural"):
        text = BUNDLED[site].read_text()
        assert old in text
        (tmp_path / "site.yaml").write_text(text.replace(old, new, 1))
        return load_site("site.yaml", tmp_path)

    return edited


def refusal(edited, *change):
    with pytest.raises(BadInput) as raised:
        edited(*change)
    return raised.value.problems[0]


@pytest.mark.parametrize("written", ["speed_mph: 25", "Speed MPH: '25'", "speed-mph: 25,0"])
def test_miles_an_hour_are_converted(edited, written):
    assert edited("speed_kmh: 60", written).line.speed_kmh == 40.2336


def test_feet_are_converted_in_a_sensor_and_in_a_scenario(edited, tmp_path):
    assert edited("at_m: -950", "at_ft: -3500").sensors["west-strike-in"].at_m == -1066.8
    trains = "[{id: a, at_s: 1, speed_mph: 20, length_ft: 300, moves: [{at_ft: -100, stop_s: 5}]}]"
    (tmp_path / "run.yaml").write_text(f"site: rural\nduration_s: 9\ntrains: {trains}\n")
    [train] = load_scenario(tmp_path / "run.yaml")[0].trains
    assert (train.speed_kmh, train.length_m, train.moves[0].at_m) == (32.18688, 91.44, -30.48)


def test_a_list_of_distances_is_converted(edited):
    markers_m = load_site("train-stop").train_stop.markers_m
    old = f"markers_m: [{', '.join(f'{m:g}' for m in markers_m)}]"
    new = f"markers_ft: {[m / 0.3048 for m in markers_m]}"
    assert edited(old, new, "train-stop").train_stop.markers_m == markers_m


def test_giving_both_is_an_error(edited):
    problem = refusal(edited, "speed_kmh: 60", "speed_kmh: 60, speed_mph: 37")
    assert problem.message == f"this is already set on line {problem.line}"


def test_a_problem_names_the_key_as_it_was_written_and_the_unit_of_its_figures(edited):
    problem = refusal(edited, "speed_kmh: 60", "speed_mph: 250")
    assert problem.key == ("line", "speed_mph")
    assert problem.message == "402.336 is too large: the most is 200 (these figures are in km/h)"
    problem = refusal(edited, "at_m: -950", "at_ft: -1500")
    assert problem.key[-1] == "at_ft" and problem.message.endswith("in metres)")


@pytest.mark.parametrize(
    ("old", "new", "meant"),
    [
        ("speed_kmh", "speed_khm", "speed_kmh"),
        ("speed_kmh", "speed_kph", "speed_kmh"),
        ("speed_kmh", "speed_mhp", "speed_mph"),
        ("speed_kmh", "sped_mph", "speed_mph"),
        ("speed_kmh", "speed", "speed_kmh or speed_mph"),
        ("speed_kmh", "speed_knots", None),
        ("speed_kmh", "speed_m_s", None),
        ("warning_s", "warning_ms", None),
        ("warning_s", "warning_min", None),
        ("distance_m", "distance_yd", None),
        ("distance_m", "distance_km", None),
        ("braking_m_s2", "braking_ft_s2", None),
    ],
)
def test_no_key_with_another_unit_is_suggested(edited, old, new, meant):
    with pytest.raises(BadInput) as raised:
        edited(f"{old}:", f"{new}:")
    [advice] = (p.message for p in raised.value.problems if p.key[-1] == new)
    assert advice.endswith(f"did you mean {meant}?") if meant else "did you mean" not in advice
