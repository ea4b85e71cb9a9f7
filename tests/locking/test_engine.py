import copy
from random import Random

import pytest
from hypothesis import given, settings

from crossbuck_lever_frame.vital.engine import Locking
from crossbuck_lever_frame.vital.second_opinion import SecondOpinion
from tests.locking import oracle
from tests.locking.oracle import placed, random_sheet, seeds, sheet_of

FREE = None
RELEASE = ("2,,", ",,")
MUTUAL = (",2,", ",,")
BOTH_WAYS = (",,2", ",,")
WHEN_REVERSED = (",2w3R,", ",,", ",,")

CASES = {
    "a lever waits for its release": (RELEASE, [], [], 1, 2),
    "a reversed lever releases": (RELEASE, [2], [], 1, FREE),
    "a moving lever releases nothing": (RELEASE, [], [2], 1, 2),
    "a released lever back locks": (RELEASE, [1, 2], [], 2, 1),
    "back locking lasts through the stroke": (RELEASE, [2], [1], 2, 1),
    "a lever locks": (MUTUAL, [1], [], 2, 1),
    "locking is mutual": (MUTUAL, [2], [], 1, 2),
    "a lever locks as it starts to move": (MUTUAL, [], [1], 2, 1),
    "both ways holds a lever normal": (BOTH_WAYS, [1], [], 2, 1),
    "both ways holds a lever reversed": (BOTH_WAYS, [1, 2], [], 2, 1),
    "both ways takes a lever at either end": (BOTH_WAYS, [2], [], 1, FREE),
    "both ways cannot take a lever in mid-stroke": (BOTH_WAYS, [], [2], 1, 2),
    "a condition that fails locks nothing": (WHEN_REVERSED, [1], [], 2, FREE),
    "a condition that holds locks": (WHEN_REVERSED, [1, 3], [], 2, 1),
    "a moving condition locks": (WHEN_REVERSED, [1], [3], 2, 1),
    "a condition may not move into a breach": (WHEN_REVERSED, [1, 2], [], 3, 1),
    "a release may be conditional": (("2w3N,,", ",,", ",,"), [3], [], 1, FREE),
    "both ways may be conditional": ((",,2w3N", ",,", ",,"), [1], [], 2, 1),
    "every condition must hold": ((",2w3Rw4R,", ",,", ",,", ",,"), [1, 3], [], 2, FREE),
    "a one-way lock lets its lever in": ((",,2w2R", ",,"), [1], [], 2, FREE),
    "a one-way lock keeps its lever there": ((",,2w2R", ",,"), [1, 2], [], 2, 1),
    "a missing lever releases nothing": (("7,,",), [], [], 1, 7),
    "a forced move can be undone": (MUTUAL, [1, 2], [], 2, FREE),
    "a stroke must end first": (MUTUAL, [], [2], 2, 2),
}


@pytest.mark.parametrize(("rows", "reverse", "moving", "lever", "by"), CASES.values(), ids=CASES)
def test_each_kind_of_locking(rows, reverse, moving, lever, by):
    sheet = sheet_of(*rows)
    positions = placed(sheet, reverse, moving)
    refusal = Locking(sheet).refusal(positions, lever)
    assert (refusal and refusal.by) == by
    assert SecondOpinion(sheet).may_move(positions, lever) == (by is FREE)


def test_a_refusal_names_both_levers_and_the_entry():
    sheet = sheet_of(*WHEN_REVERSED)
    refusal = Locking(sheet).refusal(placed(sheet, [1, 3]), 2)
    assert refusal.text == "Lever 2 (L2) is locked by 1 (L1): 1 locks 2 when 3 is reversed."


def test_a_sheet_can_be_a_key_and_its_evaluations_can_be_copied():
    sheet = sheet_of(*MUTUAL)
    assert {sheet: 1}[copy.deepcopy(sheet)] == 1
    for evaluation in copy.deepcopy((Locking(sheet), SecondOpinion(sheet))):
        assert not evaluation.is_lawful(placed(sheet, [1, 2]))


def some_positions(random, sheet):
    for _ in range(12):
        weights = (random.choice((1, 4)), 2, 1)
        yield {
            n: random.choices(("normal", "reversed", "moving"), weights)[0] for n in sheet.levers
        }


@settings(max_examples=400)
@given(seeds)
def test_the_two_evaluations_agree_even_on_faulty_sheets_and_forced_levers(seed):
    random = Random(seed)
    sheet = random_sheet(random)
    engine, second = Locking(sheet), SecondOpinion(sheet)
    for positions in some_positions(random, sheet):
        assert engine.is_lawful(positions) == second.is_lawful(positions)
        for lever in sheet.levers:
            assert (engine.refusal(positions, lever) is None) == second.may_move(positions, lever)


@settings(max_examples=250)
@given(seeds)
def test_a_move_is_allowed_just_when_no_way_of_finishing_it_breaks_a_lock(seed):
    random = Random(seed)
    sheet = random_sheet(random, one_way=False)
    engine, second = Locking(sheet), SecondOpinion(sheet)
    for positions in some_positions(random, sheet):
        lawful = oracle.is_lawful(sheet, positions)
        assert engine.is_lawful(positions) == second.is_lawful(positions) == lawful
        for lever in (n for n in sheet.levers if lawful and positions[n] != "moving"):
            allowed = oracle.is_lawful(sheet, positions | {lever: "moving"})
            assert (engine.refusal(positions, lever) is None) == allowed
            assert second.may_move(positions, lever) == allowed


@given(seeds)
def test_overlapping_strokes_that_are_each_allowed_never_break_a_lock(seed):
    random = Random(seed)
    sheet = random_sheet(random)
    engine, positions, bound_for = Locking(sheet), placed(sheet), {}
    for lever in random.choices(list(sheet.levers), k=40):
        if lever in bound_for:
            positions[lever] = bound_for.pop(lever)
        elif engine.refusal(positions, lever) is None:
            bound_for[lever] = "normal" if positions[lever] == "reversed" else "reversed"
            positions[lever] = "moving"
        assert engine.is_lawful(positions)
        assert not any(oracle.breaks_a_lock(sheet, state) for state in oracle.endings(positions))
