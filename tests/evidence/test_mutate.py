import subprocess
import sys
from types import ModuleType

import pytest

from evidence.mutate import trials, verdict
from evidence.mutate.mutants import mutants
from evidence.mutate.targets import ROOT, Target, targets

SOURCE = """
def may_open(trains, limit):
    if not trains and limit < 2:
        return min(limit, 0)
"""
KEYS = [("file.py", "function", f"change {number}") for number in range(20)]


def mutants_of(source):
    return {m.change: m for m in mutants(Target("module", "module.py", source, "tests"))}


def test_every_operator_and_condition_is_mutated():
    assert set(mutants_of(SOURCE)) >= {
        "not trains and limit < 2 => not trains or limit < 2",
        "not trains and limit < 2 => not trains",
        "not trains and limit < 2 => limit < 2",
        "not trains and limit < 2 => True",
        "not trains and limit < 2 => False",
        "not trains and limit < 2 => trains and limit < 2",
        "not trains and limit < 2 => not trains and limit <= 2",
        "not trains and limit < 2 => not trains and limit < 3",
        "min(limit, 0) => max(limit, 0)",
    }


def test_the_words_and_guards_in_a_table_are_mutated():
    assert set(mutants_of("ROWS = [('red', lambda f: f.reds_done)]")) == {
        "('red', lambda f: f.reds_done) => ('lowering', lambda f: f.reds_done)",
        "lambda f: f.reds_done => lambda f: True",
        "lambda f: f.reds_done => lambda f: False",
    }


def test_a_mutant_carries_its_own_change_and_no_other():
    found, results = mutants_of(SOURCE), []
    for change in ("min(limit, 0) => max(limit, 0)", "not trains and limit < 2 => limit < 2"):
        namespace = {}
        exec(found[change].code(), namespace)
        results.append((namespace["may_open"]([], 1), namespace["may_open"](["a"], 1)))
    assert results == [(1, None), (0, 0)]


def test_a_mutants_name_outlives_edits_elsewhere():
    assert set(mutants_of(SOURCE)) == set(mutants_of(f"import math\n\n{SOURCE}"))


def test_an_assignment_is_dropped_unless_it_defines_its_name():
    changes = mutants_of("def f(a):\n    first_value = a\n    first_value = a.other\n")
    assert list(changes) == ["first_value = a.other => pass"]


@pytest.mark.parametrize(
    ("tried", "survived", "explained", "complaint"),
    [
        (KEYS, KEYS[:1], [], "unexplained survivor"),
        (KEYS, [], KEYS[:1], "stale explanation, of a mutant that is caught"),
        (KEYS, [], [("gone.py", "f", "x")], "stale explanation, of no mutant"),
        (KEYS, KEYS[:3], KEYS[:3], "under 90% were caught"),
    ],
)
def test_a_run_fails_and_says_why(tried, survived, explained, complaint):
    (found,) = verdict.complaints(KEYS, tried, survived, dict.fromkeys(explained, "It is so."))
    assert found.startswith(complaint)


def test_a_sample_passes_with_its_own_survivors_explained():
    explained = dict.fromkeys([KEYS[0], KEYS[-1]], "It is so.")
    assert verdict.complaints(KEYS, KEYS[:2], KEYS[:1], explained) == []


def test_every_explanation_is_of_a_mutant_that_exists():
    existing = {mutant.key for target in targets() for mutant in mutants(target)}
    assert set(verdict.explanations()) - existing == set()


def test_a_mutant_of_a_base_class_reaches_its_heirs_in_other_files(monkeypatch):
    source = "class Base:\n    limit = 1\n"
    monkeypatch.setitem(sys.modules, "base", base := ModuleType("base"))
    exec(source, vars(base))

    class Heir(base.Base): ...

    trials._install("base", mutants_of(source)["limit = 1 => limit = 2"].code())
    assert Heir.limit == 2


def mutate_the_lamps(*preparation, sample=False):
    """In a process of its own, because the trials run pytest."""
    script = ["from evidence.mutate import __main__, verdict", *preparation]
    script.append("raise SystemExit(__main__.main())")
    command = [sys.executable, "-c", "\n".join(script), "--only", "barrier/vital/lamps.py"]
    command += ["--sample", "5"] * sample
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.slow
def test_a_sample_of_real_mutants_passes():
    done = mutate_the_lamps(sample=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "of 5 mutants were caught" in done.stdout


@pytest.mark.slow
def test_without_their_explanations_the_harmless_mutants_alone_fail_the_run():
    done = mutate_the_lamps("verdict.explanations = dict")
    assert done.returncode == 1
    harmless = [
        key for key in verdict.explanations() if key[0] == "crossbuck_barrier/vital/lamps.py"
    ]
    assert {line for line in done.stdout.splitlines() if "survivor" in line} == {
        f"unexplained survivor: {': '.join(key)}" for key in harmless
    }


@pytest.mark.slow
def test_no_mutant_is_counted_as_caught_by_tests_that_fail_anyway():
    done = mutate_the_lamps("import crossbuck_barrier.vital.logic as it", "del it.Barrier.step")
    assert done.returncode == 2
    assert "fails with crossbuck_barrier/vital/lamps.py unchanged" in done.stderr
