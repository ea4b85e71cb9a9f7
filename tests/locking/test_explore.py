import csv
import re
from random import Random

import pytest
from hypothesis import given, settings

from crossbuck.site.lever_frame import sheet_faults
from crossbuck.site.lever_frame.sheet_reading import read_sheet
from crossbuck.site.load import load_site
from crossbuck_lever_frame.analysis import explore as exploring
from crossbuck_lever_frame.analysis.explore import explore
from tests.locking import oracle
from tests.locking.oracle import random_sheet, seeds, sheet_of


def listed(found):
    return {frozenset(state.reversed): state.free for state in found.states}


def never_pulled(found):
    return {int(p.message.split()[1]) for p in found.problems if "never be pulled" in p.message}


def dead_ends(found):
    traps = (re.search(r"with ([\d ]+) reversed", problem.message) for problem in found.problems)
    return {frozenset(map(int, trap[1].split())) for trap in traps if trap}


def test_the_bundled_frame_is_locked_as_the_published_one(reference_data):
    published = read_sheet(reference_data / "lever-frames" / "station.csv")
    ours = load_site("lever-frame").lever_frame.levers
    assert {n: (lever.kind, lever.terms) for n, lever in published.levers.items()} == {
        n: (lever.kind, lever.terms) for n, lever in ours.items()
    }


def test_the_published_station_has_20_states_and_three_wrong_rows(reference_data):
    folder = reference_data / "lever-frames"
    found = explore(read_sheet(folder / "station.csv"))
    assert (found.count, found.complete, found.problems) == (20, True, [])
    rows = list(csv.DictReader((folder / "station-published-states.csv").read_text().splitlines()))
    differing = {}
    for row in rows:
        free = listed(found).get(frozenset(map(int, row["reversed"].split())))
        ours = "impossible" if free is None else " ".join(map(str, free))
        if ours != row["free"]:
            differing[row["reversed"]] = ours
    assert differing == {"4 5": "3 4", "3 5 6": "3 6", "3 4 5": "3 4"}
    assert set(differing) == {row["reversed"] for row in rows if row["note"]}


def test_the_published_junction_sets_one_route_at_a_time(reference_data):
    found = explore(read_sheet(reference_data / "lever-frames" / "junction.csv"))
    assert found.problems == []
    assert found.states == [
        ([], [1, 3, 5]),
        ([1], [1]),
        ([3], [3]),
        ([5], [2, 4, 5]),
        ([2, 5], [2]),
        ([4, 5], [4]),
    ]


@settings(max_examples=300)
@given(seeds)
def test_a_full_search_finds_every_state_and_every_fault(seed):
    sheet = random_sheet(Random(seed))
    free, found = oracle.free_levers(sheet), explore(sheet)
    assert listed(found) == free
    assert (found.count, found.complete, found.unchecked) == (len(free), True, [])
    assert never_pulled(found) == set(sheet.levers).difference(*free)
    assert dead_ends(found) <= oracle.dead_ends(free)
    assert bool(dead_ends(found)) == bool(oracle.dead_ends(free))


@settings(max_examples=200)
@given(seeds)
def test_past_the_limit_a_fault_is_either_proved_or_owned_to_be_unchecked(seed):
    sheet = random_sheet(Random(seed))
    free = oracle.free_levers(sheet)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exploring, "ROUND_STEPS", (30, 600))
        found = explore(sheet, most_states=1)
    assert listed(found).items() <= free.items()
    stuck = set(sheet.levers).difference(*free)
    doubts = {
        int(n) for doubt in found.unchecked if "pulled" in doubt for n in re.findall(r"\d+", doubt)
    }
    assert never_pulled(found) <= stuck <= never_pulled(found) | doubts
    assert dead_ends(found) <= oracle.dead_ends(free)
    if oracle.dead_ends(free):
        assert dead_ends(found) or any("way back" in doubt for doubt in found.unchecked)


def test_independent_groups_are_counted_and_checked_exactly():
    pairs = [row for n in range(2, 200, 2) for row in (f",{n},", ",,")]
    found = explore(sheet_of(*pairs, "200,,", "199,,"))
    assert (found.count, found.complete, found.unchecked) == (3**99, False, [])
    assert never_pulled(found) == {199, 200}


def test_a_long_chain_of_releases_is_listed_whole():
    found = explore(sheet_of(",,", *(f"{n},," for n in range(1, 200))))
    assert (found.count, found.complete, found.problems) == (201, True, [])


def test_faults_are_proved_inside_one_great_interlocked_frame():
    random, points = Random(1), range(1, 61)
    signals = ["{} {},{} {},{}".format(*random.sample(points, 5)) for _ in range(61, 195)]
    many = " ".join(map(str, points[:30]))
    faulty = ["196,1,", "195,,", ",2,197", ",,199", ",,198", f"{many} 198 199,,"]
    found = explore(sheet_of(*[",,"] * 60, *signals, *faulty), most_states=2000)
    assert (found.count, found.complete, found.unchecked) == (None, False, [])
    assert never_pulled(found) == {195, 196, 200}
    assert dead_ends(found) == {frozenset({197})}


def test_what_the_work_did_not_reach_is_said_and_not_called_a_fault(monkeypatch):
    monkeypatch.setattr(exploring, "TRIAL_STEPS", 0)
    found = explore(sheet_of("2,,", "1,3,", ",,3"), most_states=1)
    assert found.problems == []
    pulled, back = found.unchecked
    assert pulled.endswith("pulled: 1 2 3")
    assert back.endswith("one end only: 3")


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ("9,,", "released_by", "refers to lever 9, which is missing"),
        (",2w9R,", "locks", "refers to lever 9, which is missing"),
        (",,1", "locks_both_ways", "refers to itself"),
        (",2w2N,", "locks", "has 2w2N, which can never apply"),
        ("2w1N,,", "released_by", "has 2w1N, which can never apply"),
    ],
)
def test_a_faulty_entry_is_found_without_a_search(cells, column, cause):
    [problem] = sheet_faults.problems(sheet_of(cells, ",,"))
    assert str(problem).startswith(f"sheet.csv:2: {column}: lever 1 (L1) {cause}")
