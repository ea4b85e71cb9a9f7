from typing import Annotated, Literal

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field

from crossbuck.files import yaml_file
from crossbuck.files.problems import BadInput, Problem
from crossbuck.site.fields import Settings
from crossbuck.site.load import BUNDLED
from crossbuck.site.model import Site
from crossbuck_simulator.scenario import load_scenario


class Train(Settings):
    side: Literal["west", "east"] = Field(alias="from")
    speed_kmh: float = Field(60, gt=0, le=200)
    then: Literal["reverse", "continue"] | None = None


class Loss(Settings):
    kind: Literal["loss"]
    loss: float


class Stuck(Settings):
    kind: Literal["stuck-on", "stuck-off"]


class Plan(Settings):
    version: Literal[1] = 1
    title: str = ""
    lit: bool = False
    markers_m: tuple[float, ...] = ()
    trains: tuple[Train, ...] = ()
    tracks: dict[int, Train] = {}
    faults: tuple[Annotated[Loss | Stuck, Field(discriminator="kind")], ...] = ()


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("yaml") / "plan.yaml"

    def load(text, check=lambda _: ()):
        path.write_text(text, encoding="utf-8")
        return yaml_file.load(path, Plan, check)

    return load


@pytest.fixture(scope="module")
def problems(load):
    def problems(*arguments):
        with pytest.raises(BadInput) as refused:
            load(*arguments)
        return [str(problem).split("plan.yaml:")[1] for problem in refused.value.problems]

    return problems


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_site_reads_as_any_yaml_parser_reads_it(name):
    assert yaml_file.load(BUNDLED[name], Site) == Site.model_validate(
        yaml.safe_load(BUNDLED[name].read_bytes())
    )


def test_keys_and_choices_may_be_in_any_letter_case(load):
    plan = load(
        "Title: Mill Lane\nTRAINS: [{From: WEST, Speed-KMH: 8, then: Reverse}]\n"
        "faults: [{Kind: Stuck_On}]"
    )
    assert plan.title == "Mill Lane"
    assert plan.trains[0].model_dump() == {"side": "west", "speed_kmh": 8, "then": "reverse"}
    assert plan.faults == (Stuck(kind="stuck-on"),)


@pytest.mark.parametrize("text", ["no", "on", "1:30", "010", "1.10", "2024-02-01", "0x1F"])
def test_text_stays_as_it_was_typed(load, text):
    assert load(f"title: {text}").title == text


@pytest.mark.parametrize(("text", "number"), [("010", 10), ("1e2", 100), ("'5'", 5), (".5", 0.5)])
def test_numbers_are_decimal(load, text, number):
    assert load(f"trains: [{{from: west, speed_kmh: {text}}}]").trains[0].speed_kmh == number


@pytest.mark.parametrize(("text", "truth"), [("Yes", True), ("ON", True), ("no", False)])
def test_a_switch_takes_everyday_words(load, text, truth):
    assert load(f"lit: {text}").lit is truth


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1:30", "write a plain number"),
        ("60 km/h", "write a plain number"),
        ("1,500", "could be 1.5 or 1500"),
        ("1.500,5", "no separator of thousands"),
        ("1 500", "no separator of thousands"),
        ("yes", "expected a number, but found 'yes'"),
        ("nan", "expected a finite number"),
        ("", "found nothing"),
        ("[1]", "found a list"),
        ("0", "it must be more than 0"),
    ],
)
def test_a_doubtful_number_is_refused(problems, text, cause):
    [problem] = problems(f"trains:\n- from: west\n  speed_kmh: {text}")
    assert problem.startswith("3: trains.0.speed_kmh: ")
    assert cause in problem


@pytest.mark.parametrize(
    "text",
    [
        "trains:\n- from: west\n  speed_kmh: 0,25",
        "trains: [{speed_kmh: 0,25, from: west}]",
        "trains: [{from: west,speed_kmh: 0,250}]",
        "{title: ทางข้าม 🚂 Đường, trains: [{from: west, speed_kmh: 0,25}]}",
        "trains: [{from: west, speed_kmh: '0,25'}]",
        "trains: [{from: \uff37est, speed_kmh: \u0e50.\u0e52\u0e55}]",
    ],
)
def test_a_number_may_have_a_decimal_comma_or_other_digits(load, text):
    assert load(text).trains[0].speed_kmh == 0.25


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("trains: [{from: west, speed_kmh: 1,500}]", "could be 1.5 or 1500"),
        ("trains: [{from: west, speed_kmh: 1, 5}]", "if it is the end of a number"),
        ("markers_m: [1,500, 900]", "a comma here could be in a number"),
        ("markers_m:\n- 0,5\n- 1.500", "could be 1.5 or 1500 in a file with decimal commas"),
    ],
)
def test_a_comma_or_point_that_could_mean_two_things_is_refused(problems, text, cause):
    [problem] = problems(text)
    assert cause in problem


@pytest.mark.parametrize("text", ["[-9,-5,1,2]", "[-9, -5, 1, 2]", "[-9,-5,\n 1,2]"])
def test_a_list_with_even_spacing_is_a_list(load, text):
    assert load(f"markers_m: {text}").markers_m == (-9, -5, 1, 2)


@pytest.mark.parametrize(
    "title",
    ["Mill Lane crossing\n", "Trains at Mill Lane, 10:30\n=====\n\n", "# a\nทางข้าม\n---\n"],
)
def test_a_title_above_the_settings_is_skipped_and_lines_keep_their_numbers(load, problems, title):
    assert load(title + "lit: yes") == Plan(lit=True)
    assert problems(title + "lit: dim")[0].startswith(f"{title.count(chr(10)) + 1}: lit:")


@pytest.mark.parametrize("line", ["lit yes", "Lit=yes", "lit:yes", "markers m 5", "titel Mill"])
def test_a_setting_that_lost_its_colon_is_not_taken_for_a_title(problems, line):
    [problem] = problems(f"{line}\nversion: 1")
    assert problem.startswith("1: this could be a setting or a title")


def test_a_heading_with_nothing_under_it_is_empty(load):
    assert load("title:\ntrains:\n# - {from: west}\ntracks:\n") == Plan()


def test_a_merged_section_gives_way_to_its_own_keys(load):
    plan = load("tracks:\n  1: &slow {from: west, speed_kmh: 5}\n  2: {<<: *slow, FROM: east}")
    assert (plan.tracks[2].side, plan.tracks[2].speed_kmh) == ("east", 5)


def test_every_error_comes_at_once_with_its_line(problems):
    text = """\
titel: Mill Lane
trains:
  - {speed_kmh: 300}
  - {from: wset}
tracks:
  1: {from: west}
  01: {from: east}
  two: {from: east}
faults:
  - kind: loss
    loss: some
  - {loss: 1}
  - {kind: los, loss: 1}
  - {kind: stuck-on, loss: 1}
"""
    assert problems(text) == [
        "1: titel: unknown key: did you mean title?",
        "3: trains.0.from: this is missing",
        "3: trains.0.speed_kmh: 300 is too large: the most is 200",
        "4: trains.1.from: expected 'west' or 'east', but found 'wset': did you mean west?",
        "7: tracks.1: this is already set on line 6",
        "8: tracks.two: expected a whole number, but found 'two'",
        "11: faults.0.loss: expected a number, but found 'some'",
        "12: faults.1.kind: this is missing",
        "13: faults.2.kind: expected 'loss', 'stuck-on', 'stuck-off', but found 'los':"
        " did you mean loss?",
        "14: faults.3.loss: unknown key: the keys here are kind",
    ]


def test_a_misspelt_key_is_one_problem_and_the_check_still_runs(problems):
    def check(plan):
        yield Problem(f"too fast from the {plan.trains[0].side}", key=("trains", 0, "speed_kmh"))

    assert problems("title: a\ntrains:\n  - form: east\n", check) == [
        "3: trains.0.form: unknown key: did you mean from?",
        "3: trains.0.speed_kmh: too fast from the east",
    ]


def test_a_newer_version_is_the_only_problem_named(problems):
    [problem] = problems("novelty: 1\nversion: 2")
    assert problem.startswith("2: this file is in version 2")


def test_a_flood_of_errors_is_cut_short(problems):
    found = problems("".join(f"key{n}: 1\n" for n in range(500)))
    assert len(found) == 101
    assert "only the first 100" in found[-1]


ALIAS_BOMB = "a0: &a0 [x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(15)
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("trains:\n\t- from: west", "2: this line is indented with a tab"),
        ("lit: no\ntrains: [{from: west\ntitle: a\n", "2: this is not valid YAML: a ',' or the"),
        ("title: 'open\nlit: no\n", "1: this is not valid YAML: a closing quote"),
        ("lit: no\n  title: a\n", "2: this is not valid YAML: check the indentation"),
        ("lit: no\nLIT: yes", "2: lit: this is already set on line 1"),
        ("lit: no\n---\nlit: yes", "3: a second document"),
        ("title: !!python/name:os.name a", "1: the tag"),
        ("trains: &a [*a]", "1: the alias 'a' needs a finished anchor"),
        ("[a]: 1", "1: a key is a single word"),
        ("<<: 1", "1: << takes the alias of a section"),
        ("- a", "1: expected a section"),
        ("# nothing", " the file holds no settings"),
        pytest.param(ALIAS_BOMB, "6: the file is over the limit of 50,000 values", id="aliases"),
        pytest.param("#" * 1_000_001, " the file is over the limit of 1 MB", id="large"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(problems, text, expected):
    [problem] = problems(text)
    assert problem.startswith(expected)


@pytest.mark.parametrize("depth", [25, 100_000])
def test_deep_nesting_is_refused(problems, depth):
    [problem] = problems("a: " + "[" * depth + "]" * depth)
    assert "nested over the limit of 20 levels" in problem


WORDS = st.sampled_from(
    [*Plan.model_fields, "from", "kind", "loss", "west", "<<", "1", "1e999", "", "~", "é"]
)
TREES = st.recursive(WORDS, lambda inner: st.lists(inner) | st.dictionaries(WORDS, inner))
SYNTAX = st.sampled_from([*"[]{},\n\t '\"#|!?%\\", ": ", "- ", "&a ", "*a ", "---\n"])


@given(TREES.map(yaml.safe_dump) | st.lists(WORDS | SYNTAX).map("".join) | st.text())
def test_any_text_gives_a_model_or_problems_that_name_the_file(load, text):
    try:
        assert isinstance(load(text), Plan)
    except BadInput as error:
        assert error.problems
        assert all(problem.file.endswith("plan.yaml") for problem in error.problems)


def test_a_faults_target_may_be_in_another_letter_case(tmp_path):
    path = tmp_path / "jam.yaml"
    path.write_text("site: Rural\nduration_s: 9\nfaults: [{at_s: 0, kind: JAM, target: Entry}]\n")
    [fault] = load_scenario(path)[0].faults
    assert (fault.kind, fault.target) == ("jam", "entry")
